/*
 * A cursor reads a `RowStream`, as a rule a suspended generator (`query-stream.ts`), and keeps the
 * rows if it may scroll. `registry.ts` holds a connection's cursors by name, and ends them with
 * their transaction.
 */

import { sqlError } from '../../errors/sql-error.js';
import type { ColumnType } from '../../tree/expression.js';
import type { Int8, Oid, Row } from '../../types/value.js';
import type { RowStream } from '../executable.js';

export type FetchDirection = 'forward' | 'backward' | 'absolute' | 'relative';

export interface CursorDefinition {
  readonly columns: readonly ColumnType[];
  /** The text of its query. */
  readonly statement: string;
  readonly scrollable: boolean;
  readonly holdable?: boolean;
  readonly binary?: boolean;
  /** Whether its query is something other than a plain SELECT. */
  readonly hasEffects?: boolean;
  /** The table whose rows it gives, if it is a plain scan. */
  readonly table?: Oid;
}

type Sink = (row: Row) => void;
type TablePosition = ReturnType<RowStream['currentPosition']>;

let lastSerial = 0;

/** A position in the rows of a query, which runs only as far as it has been asked to. */
export class Cursor {
  /** Tells this cursor from an earlier one of the same name. */
  readonly serial = ++lastSerial;
  /** Set while a FOR loop reads the cursor, which cannot be closed meanwhile. */
  pinned = false;
  /** Whether it has outlived the transaction that opened it. */
  held = false;
  /** How often it has been fetched from or moved. */
  moves = 0;
  state: 'ready' | 'running' | 'failed' = 'ready';
  /** 0 before the first row, and one more than the number of rows after the last. */
  private position = 0;
  /**
   * The rows read so far, after the first `forgotten`. Only a scrollable cursor keeps those it has
   * passed.
   */
  private rows: Row[] = [];
  private forgotten = 0;
  private exhausted = false;
  private closed = false;
  /** For a scrollable scan: where each row is in the table. */
  private readonly origins: TablePosition[] = [];

  constructor(
    readonly name: string,
    readonly definition: CursorDefinition,
    readonly createdAt: Int8,
    private readonly stream: RowStream,
  ) {}

  get isOnRow(): boolean {
    return this.position > 0 && this.position <= this.known;
  }

  /** Where the row that the cursor is on came from, for WHERE CURRENT OF. */
  currentPosition(relation: Oid): TablePosition {
    const newest = this.stream.currentPosition(relation);
    return newest === undefined ? undefined : (this.origins[this.position - 1] ?? newest);
  }

  /**
   * FETCH, or MOVE if there is no `sink`. Returns the number of rows. ALL is a count of Infinity.
   */
  fetch(direction: FetchDirection, count: number, sink?: Sink): number {
    return this.running(() => {
      if (direction === 'absolute')
        return this.jumpTo(count < 0 ? this.fromEnd(count) : count, sink);
      if (count === 0)
        return sink && this.isOnRow ? this.jumpTo(this.position, sink) : Number(this.isOnRow);
      if (direction === 'relative') return this.jumpTo(this.position + count, sink);
      const isForward = direction === 'forward' ? count > 0 : count < 0;
      return isForward ? this.advance(Math.abs(count), sink) : this.retreat(Math.abs(count), sink);
    });
  }

  /** As FETCH FORWARD, for a loop that wants the rows themselves. */
  take(count: number): readonly Row[] {
    if (this.definition.scrollable || this.rows.length > 0 || this.exhausted)
      return this.takeByFetching(count);
    const rows: Row[] = [];
    // As `running`, whose frames would lessen the depth of recursion through a loop's query.
    this.beginMove();
    try {
      this.stream.read(count, rows);
      this.state = 'ready';
    } catch (error) {
      this.state = 'failed';
      throw error;
    }
    this.exhausted = rows.length < count;
    this.forgotten += rows.length;
    this.position = this.forgotten + Number(this.exhausted);
    return rows;
  }

  /** Reads the rest of the query now, so that the cursor no longer needs its transaction. */
  hold(): void {
    this.running(() => this.readUpTo(Infinity));
    this.close();
    this.held = true;
  }

  close(): void {
    if (!this.closed) this.stream.close();
    this.closed = true;
    this.exhausted = true;
  }

  /** How many rows have been read from the stream. */
  private get known(): number {
    return this.forgotten + this.rows.length;
  }

  private takeByFetching(count: number): Row[] {
    const rows: Row[] = [];
    this.fetch('forward', count, (row) => rows.push(row));
    return rows;
  }

  private beginMove(): void {
    if (this.state !== 'ready')
      throw sqlError('object_not_in_prerequisite_state', `portal "${this.name}" cannot be run`);
    this.state = 'running';
    this.moves++;
  }

  private running<T>(work: () => T): T {
    this.beginMove();
    try {
      const result = work();
      this.state = 'ready';
      return result;
    } catch (error) {
      this.state = 'failed';
      throw error;
    }
  }

  private readUpTo(position: number): void {
    const { scrollable, table } = this.definition;
    const notesOrigins = scrollable && table !== undefined;
    while (this.known < position && !this.exhausted) {
      const wanted = notesOrigins ? this.known + 1 : position;
      this.stream.read(wanted - this.known, this.rows);
      if (this.known < wanted) this.exhausted = true;
      else if (notesOrigins) this.origins.push(this.stream.currentPosition(table));
    }
  }

  private advance(count: number, sink: Sink | undefined): number {
    const from = this.position;
    this.readUpTo(from + count);
    const last = Math.min(from + count, this.known);
    if (sink) for (let i = from; i < last; i++) sink(this.rows[i - this.forgotten]);
    this.position = Math.min(from + count, this.known + 1);
    if (!this.definition.scrollable && last === this.known) {
      this.forgotten = last;
      this.rows = [];
    }
    return Math.max(0, last - from);
  }

  private retreat(count: number, sink: Sink | undefined): number {
    const from = this.position;
    if (from > 0 || sink || count !== Infinity) this.requireScrollable();
    this.position = Math.max(0, from - count);
    const last = Math.max(1, this.position);
    if (sink) for (let at = from - 1; at >= last; at--) sink(this.rows[at - 1]);
    return Math.max(0, from - last);
  }

  private fromEnd(count: number): number {
    this.advance(Infinity, undefined);
    return this.position + count;
  }

  private jumpTo(position: number, sink: Sink | undefined): number {
    if (position > this.position) {
      this.advance(position - this.position - 1, undefined);
      return this.advance(1, sink);
    }
    if (this.position > 0 || position < 0) this.requireScrollable();
    this.position = Math.max(0, position);
    if (this.isOnRow) sink?.(this.rows[position - 1]);
    return Number(this.isOnRow);
  }

  private requireScrollable(): void {
    if (this.definition.scrollable) return;
    throw sqlError('object_not_in_prerequisite_state', 'cursor can only scan forward', {
      hint: 'Declare it with SCROLL option to enable backward scan.',
    });
  }
}
