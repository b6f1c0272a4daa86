import type { Notice, SqlError } from '../errors/sql-error.js';
import { MessageReader, type Message } from './message-reader.js';
import { MessageWriter } from './message-writer.js';

/**
 * The protocol is written as generators, which read like blocking code. One yields whenever it can
 * go no further, and must look again at what it was waiting for each time it is resumed.
 */
export type Steps<T = void> = Generator<void, T, void>;

/**
 * The process ID and secret that cancel a connection's statement, and a flag that says whether a
 * client has asked to. The three words may be shared with another thread.
 */
export class CancelKey {
  constructor(readonly words: Int32Array = new Int32Array(3)) {}

  get isRequested(): boolean {
    return Atomics.load(this.words, 2) === 1;
  }

  set isRequested(value: boolean) {
    Atomics.store(this.words, 2, Number(value));
  }

  assign(processId: number, secret: number): void {
    Atomics.store(this.words, 1, secret);
    Atomics.store(this.words, 0, processId);
  }

  matches(processId: number, secret: number): boolean {
    return (
      processId !== 0 &&
      Atomics.load(this.words, 0) === processId &&
      Atomics.load(this.words, 1) === secret
    );
  }
}

/** Output is passed on once this much has gathered, so that a large result is not kept twice. */
const FLUSH_AT = 32 * 1024;

/** The two directions of one connection. */
export class Channel {
  readonly input = new MessageReader();
  readonly out = new MessageWriter();

  constructor(
    private readonly write: (bytes: Buffer) => void,
    /** Resumes the connection's generator, once whatever is running now has finished. */
    readonly wake: () => void,
    readonly cancelKey: CancelKey,
  ) {}

  *message(isTrusted = true): Steps<Message> {
    for (;;) {
      const message = this.input.next(isTrusted);
      if (message) return message;
      yield;
    }
  }

  flush(): void {
    if (this.out.length > 0) this.write(this.out.take());
  }

  flushIfFull(): void {
    if (this.out.length >= FLUSH_AT) this.flush();
  }

  /** Sends a message that has no body. */
  signal(type: string): void {
    this.out.begin(type).end();
  }

  notice(notice: Notice): void {
    this.report('N', notice);
    this.flushIfFull();
  }

  error({ code, message, fields, context }: SqlError, severity: 'ERROR' | 'FATAL' = 'ERROR'): void {
    this.report('E', { ...fields, severity, code, message, context });
  }

  private report(type: string, report: Omit<Notice, 'severity'> & { severity: string }): void {
    const parts = {
      S: report.severity,
      V: report.severity,
      C: report.code,
      M: report.message,
      D: report.detail,
      H: report.hint,
      P: report.position,
      p: report.internalPosition,
      q: report.internalQuery,
      W: report.context?.map(({ text }) => text).join('\n') || undefined,
      s: report.schema,
      t: report.table,
      c: report.column,
      d: report.dataType,
      n: report.constraint,
    };
    this.out.begin(type);
    for (const [key, value] of Object.entries(parts))
      if (value !== undefined) this.out.string(key + value);
    this.out.byte(0).end();
  }
}
