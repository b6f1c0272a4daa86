import { isPlannable } from '../analyze/statement.js';
import { sqlError } from '../errors/sql-error.js';
import type { Outcome } from '../execute/context.js';
import { hasEffects } from '../execute/cursors/queries.js';
import type { RowStream } from '../execute/executable.js';
import type { PreparedStatement } from '../execute/statements/prepared.js';
import type { ProtocolStatement } from '../session/client-statement.js';
import type { Session } from '../session/session.js';
import type { ColumnType } from '../tree/expression.js';
import type { Row } from '../types/value.js';
import type { Channel, Steps } from './channel.js';
import { sendCopyOutput, sendRows, type Formats } from './results.js';
import { patiently } from './waiting.js';

/** A statement with its parameters bound, whose rows may be fetched a few at a time. */
export class Portal {
  /**
   * A plain query that is fetched in parts runs only as far as it is asked to. Anything else runs
   * at once.
   */
  private stream: RowStream | undefined = undefined;
  private outcome: Outcome | undefined = undefined;
  private sent = 0;

  constructor(
    private readonly name: string,
    readonly statement: ProtocolStatement,
    private readonly parameters: Row,
    readonly columns: readonly ColumnType[] | undefined,
    readonly formats: Formats,
  ) {}

  /** Answers an Execute message, with at most `limit` rows. */
  *execute(channel: Channel, session: Session, limit: number, inBatch: boolean): Steps {
    const { prepared, parameterTypes } = this.statement;
    if (!prepared) return channel.signal('I');
    session.attempt(() => session.requireUsable(prepared));
    const mayStream = !this.outcome && limit < Infinity;
    const isStreamed =
      this.stream || (mayStream && session.attempt(() => isPlainQuery(session, prepared)));
    let rows: readonly Row[];
    if (isStreamed) {
      rows = yield* patiently(channel, session, () =>
        session.perform(() => this.fetch(session, prepared, limit), !this.stream),
      );
    } else {
      if (this.outcome && !this.outcome.rows)
        throw session.fail(
          sqlError('object_not_in_prerequisite_state', `portal "${this.name}" cannot be run`),
        );
      const options = { parameters: this.parameters, parameterTypes, inBatch };
      this.outcome ??= yield* patiently(channel, session, (copyInput) =>
        session.execute(prepared, { ...options, copyInput }),
      );
      if (this.outcome.copyOutput) sendCopyOutput(channel, this.outcome.copyOutput);
      rows = this.outcome.rows?.slice(this.sent, this.sent + limit) ?? [];
      this.sent += rows.length;
    }
    session.attempt(() => this.send(channel, session, rows));
    if (rows.length === limit) return channel.signal('s');
    const tag = this.outcome?.tag ?? 'SELECT 0';
    // A result that came in parts is tagged with the count of its last part.
    const cameInParts = this.sent > rows.length || this.stream;
    const lastTag = cameInParts ? tag.replace(/\d+$/, String(rows.length)) : tag;
    channel.out.begin('C').string(lastTag).end();
  }

  close(): void {
    this.stream?.close();
  }

  private send(channel: Channel, session: Session, rows: readonly Row[]): void {
    // Between Bind and Execute, another connection may have changed what the statement reads.
    if (this.outcome) requireSameColumns(this.outcome.columns, this.columns);
    if (this.columns) sendRows(channel, session.cx, this.columns, rows, this.formats);
  }

  private fetch({ cx }: Session, prepared: PreparedStatement, limit: number): Row[] {
    if (!this.stream) requireSameColumns(prepared.plan(cx).columns, this.columns);
    const stream = this.stream ?? prepared.plan(cx).open(cx, this.parameters);
    const rows: Row[] = [];
    try {
      stream.read(limit, rows);
    } catch (error) {
      stream.close();
      throw error;
    }
    this.stream = stream;
    return rows;
  }
}

function isPlainQuery({ cx }: Session, prepared: PreparedStatement): boolean {
  if (!isPlannable(prepared.parsed.node)) return false;
  const { statement } = prepared.plan(cx);
  return statement.kind === 'select' && statement.locks.length === 0 && !hasEffects(statement);
}

export function requireSameColumns(
  now: readonly ColumnType[] = [],
  promised: readonly ColumnType[] = [],
): void {
  const isSame = ({ name, type, typmod }: ColumnType, i: number): boolean =>
    name === promised[i].name && type === promised[i].type && typmod === promised[i].typmod;
  if (now !== promised && (now.length !== promised.length || !now.every(isSame)))
    throw sqlError('feature_not_supported', 'cached plan must not change result type');
}
