import { CopyInputNeeded } from '../commands/copy/copy-from.js';
import type { ContextLine } from '../errors/frame.js';
import { SqlError, type ReportFields } from '../errors/sql-error.js';
import type { Outcome } from '../execute/context.js';
import { Engine } from '../session/engine.js';
import { lockNotAvailable, Session } from '../session/session.js';
import { LockWait } from '../storage/locks.js';
import { baseOf } from '../types/type.js';

/** The simple query protocol, over any byte stream. */
export class Backend {
  private buffered = Buffer.alloc(0);
  private session: Session | undefined = undefined;
  private output: Buffer[] = [];
  private copy: { chunks: Buffer[]; resume: (input: string) => void } | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly write: (bytes: Buffer) => void,
  ) {}

  receive(chunk: Buffer): void {
    this.buffered = Buffer.concat([this.buffered, chunk]);
    for (let start; this.buffered.length >= (start = this.session ? 1 : 0) + 4;) {
      const end = start + this.buffered.readInt32BE(start);
      if (this.buffered.length < end) break;
      const [type, body] = [String.fromCharCode(this.buffered[0]), this.buffered.subarray(start + 4, end)];
      this.buffered = this.buffered.subarray(end);
      if (!this.session) this.start(body);
      else if (type === 'Q') this.query(body.toString('utf8', 0, body.length - 1));
      else if (type === 'd') this.copy?.chunks.push(body);
      else if (type === 'c') this.copy?.resume(Buffer.concat(this.copy.chunks).toString());
    }
    this.write(Buffer.concat(this.output.splice(0)));
  }

  close(): void {
    this.session?.close();
  }

  private start(body: Buffer): void {
    if (body.readInt32BE(0) >> 16 !== 3) return void this.output.push(Buffer.from('N'));
    this.session = new Session(this.engine);
    this.session.cx.onNotice = (notice) =>
      this.report('N', notice.severity, notice.code, notice.message, notice, notice.context);
    this.send('R', int32(0));
    for (const name of ['server_version', 'client_encoding', 'standard_conforming_strings'])
      this.send('S', string(name), string(this.session.cx.setting(name)));
    this.ready();
  }

  private query(sql: string, copyInput?: string): void {
    const session = this.session!;
    this.copy = undefined;
    try {
      session.startQuery(sql);
      const statements = session.parse(sql);
      if (statements.length === 0) this.send('I');
      statements.forEach((statement, i) => {
        const outcome = session.execute(statement, { inBatch: statements.length > 1, copyInput });
        session.attempt(() => this.sendRows(outcome));
        if (i === statements.length - 1) session.sync();
        this.send('C', string(outcome.tag));
      });
    } catch (thrown) {
      if (thrown instanceof CopyInputNeeded) {
        this.copy = { chunks: [], resume: (input) => this.query(sql, input) };
        return this.send('G', Buffer.alloc(1), int16(thrown.columnCount), Buffer.alloc(2 * thrown.columnCount));
      }
      const error = thrown instanceof LockWait ? session.fail(lockNotAvailable(thrown)) : (thrown as SqlError);
      this.report('E', 'ERROR', error.code, error.message, error.fields, error.context);
    }
    this.ready();
  }

  private sendRows({ columns, rows = [], copyOutput }: Outcome): void {
    const { cx } = this.session!;
    if (copyOutput) {
      this.send('H', Buffer.alloc(1), int16(copyOutput.width), Buffer.alloc(2 * copyOutput.width));
      for (const line of copyOutput.lines) this.send('d', Buffer.from(line));
      this.send('c');
    }
    if (!columns) return;
    const types = columns.map(({ type }) => baseOf(cx.type(type)));
    this.send(
      'T',
      int16(columns.length),
      ...columns.flatMap(({ name, typmod }, i) => [
        string(name),
        int32(0),
        int16(0),
        int32(types[i].oid),
        int16(types[i].length),
        int32(typmod),
        int16(0),
      ]),
    );
    for (const row of rows) {
      const cells = types.map((type, i) => (row[i] === null ? undefined : Buffer.from(type.format(row[i], cx))));
      this.send(
        'D',
        int16(cells.length),
        ...cells.flatMap((cell) => (cell ? [int32(cell.length), cell] : [int32(-1)])),
      );
    }
  }

  private report(
    type: string,
    severity: string,
    code: string,
    message: string,
    fields: ReportFields,
    context: readonly ContextLine[] = [],
  ): void {
    const where = context.map(({ text }) => text).join('\n') || undefined;
    const parts = {
      S: severity,
      V: severity,
      C: code,
      M: message,
      D: fields.detail,
      H: fields.hint,
      P: fields.position,
      p: fields.internalPosition,
      q: fields.internalQuery,
      W: where,
    };
    this.send(
      type,
      ...Object.entries(parts).flatMap(([key, value]) => (value === undefined ? [] : [string(key + value)])),
      string(''),
    );
  }

  private ready(): void {
    this.send('Z', Buffer.from({ idle: 'I', open: 'T', failed: 'E' }[this.session!.status]));
  }

  private send(type: string, ...parts: Buffer[]): void {
    const body = Buffer.concat(parts);
    this.output.push(Buffer.from(type), int32(body.length + 4), body);
  }
}

function string(text: string): Buffer {
  return Buffer.from(`${text}\0`);
}

function int16(value: number): Buffer {
  return Buffer.from([value >> 8, value]);
}

function int32(value: number): Buffer {
  return Buffer.from([value >> 24, value >> 16, value >> 8, value]);
}
