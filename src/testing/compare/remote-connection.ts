import type { Client, Connection, DatabaseError, FieldDef, Submittable } from 'pg';
import { copiedRows, type Answer, type AnswerResult } from './answers.js';

/** The parts of the driver's connection that its types leave out. */
type Wire = Connection & { sendCopyFromChunk(chunk: Buffer): void; endCopyFrom(): void };

/**
 * One simple query, whose answer is kept as text just as the server sent it. The driver calls the
 * `handle` methods.
 */
class Exchange implements Submittable {
  private readonly results: AnswerResult[] = [];
  private columns: AnswerResult['columns'] = undefined;
  private rows: AnswerResult['rows'][number][] = [];

  constructor(
    private readonly sql: string,
    private readonly data: string,
    private readonly settle: (outcome: AnswerResult[] | Error) => void,
  ) {}

  submit(wire: Connection): void {
    wire.query(this.sql);
  }

  handleRowDescription({ fields }: { fields: FieldDef[] }): void {
    this.columns = fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    this.rows.push(fields);
  }

  handleCopyInResponse(wire: Wire): void {
    wire.sendCopyFromChunk(Buffer.from(this.data));
    wire.endCopyFrom();
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    this.rows.push(...copiedRows(chunk.toString()));
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.results.push({ tag: text, columns: this.columns, rows: this.rows });
    this.columns = undefined;
    this.rows = [];
  }

  handleEmptyQuery(): void {}

  handleError(error: Error): void {
    this.settle(error);
  }

  handleReadyForQuery(): void {
    this.settle(this.results);
  }
}

/**
 * Sends a statement. An SQL error is part of the answer, and only the loss of the connection is
 * thrown.
 */
export async function ask(client: Client, sql: string, data = ''): Promise<Answer> {
  const notices: string[] = [];
  const listener = ({ severity, message }: { severity?: string; message?: string }): number =>
    notices.push(`${severity}: ${message}`);
  client.on('notice', listener);
  const outcome = await new Promise<AnswerResult[] | Error>((settle) =>
    client.query(new Exchange(sql, data, settle)),
  );
  client.off('notice', listener);
  if (Array.isArray(outcome)) return { results: outcome, notices };
  const { severity, code = '', message, detail, hint, where } = outcome as DatabaseError;
  if (severity === undefined || severity === 'FATAL') throw outcome;
  return { results: [], notices, error: { code, message, detail, hint, where } };
}
