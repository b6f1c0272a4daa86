import type { Client, Connection, DatabaseError, FieldDef, Submittable } from 'pg';
import { copiedRows, type AnswerResult } from '../compare/answers.js';

/** The parts of the driver's connection that its types leave out. */
type Wire = Connection & { sendCopyFromChunk(chunk: Buffer): void; endCopyFrom(): void };

/** Whether the server refused a statement, as opposed to the connection having been lost. */
export function isRefusal(error: unknown): error is DatabaseError {
  const { severity, code = '' } = error as Partial<DatabaseError>;
  // The severity may be translated, so the codes of an ended session are looked at too.
  return severity !== undefined && severity !== 'FATAL' && !code.startsWith('57P');
}

/**
 * All that is said to a server until it is next ready for a query. Answers are kept as text, just
 * as they were sent. The driver calls `submit` and the `handle` methods.
 *
 * Outside a transaction block, the server commits only at `end`. So a statement runs just as it
 * would alone, and may yet be inspected and undone.
 */
export class Conversation implements Submittable {
  private readonly wire: Wire;
  private state: 'extended' | 'simple' | 'over' = 'extended';
  private columns: AnswerResult['columns'] = undefined;
  private rows: AnswerResult['rows'][number][] = [];
  private results: AnswerResult[] = [];
  private failure: Error | undefined = undefined;
  private wake = (): void => undefined;

  private constructor(
    client: Client,
    private readonly copyData: string,
  ) {
    this.wire = client.connection as Wire;
  }

  /** `copyData` is for COPY FROM STDIN. */
  static async start(client: Client, copyData: string): Promise<Conversation> {
    const conversation = new Conversation(client, copyData);
    await conversation.reply(() => client.query(conversation));
    return conversation;
  }

  /** Runs one statement, and leaves its transaction open. */
  run(sql: string): Promise<AnswerResult[]> {
    const { wire } = this;
    return this.reply(() => {
      wire.stream.cork();
      wire.parse({ name: '', text: sql, types: [] }, false);
      wire.bind({}, false);
      wire.describe({ type: 'P', name: '' }, false);
      wire.execute({}, false);
      wire.flush();
      wire.stream.uncork();
    });
  }

  /** Sends a simple query, as psql does. That is the whole conversation. */
  runAlone(sql: string): Promise<AnswerResult[]> {
    this.state = 'simple';
    return this.reply(() => this.wire.query(sql));
  }

  async end(): Promise<void> {
    if (this.state !== 'extended') return;
    this.state = 'over';
    await this.reply(() => this.wire.sync());
  }

  private async reply(ask: () => void): Promise<AnswerResult[]> {
    this.results = [];
    if (!this.failure)
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        ask();
      });
    if (this.failure) throw this.failure;
    return this.results;
  }

  submit(): void {
    this.wake();
  }

  handleRowDescription({ fields }: { fields: FieldDef[] }): void {
    this.columns = fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    this.rows.push(fields);
  }

  handleCopyInResponse(): void {
    this.wire.sendCopyFromChunk(Buffer.from(this.copyData));
    this.wire.endCopyFrom();
    if (this.state === 'extended') this.wire.flush();
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    this.rows.push(...copiedRows(chunk.toString()));
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.results.push({ tag: text, columns: this.columns, rows: this.rows });
    this.columns = undefined;
    this.rows = [];
    if (this.state === 'extended') this.wake();
  }

  handleEmptyQuery(): void {
    if (this.state === 'extended') this.wake();
  }

  handleError(error: Error): void {
    if (this.state === 'extended' && isRefusal(error)) this.wire.sync();
    this.state = 'over';
    this.failure = error;
    this.wake();
  }

  handleReadyForQuery(): void {
    this.wake();
  }
}
