import { Duplex } from 'node:stream';
import type { Engine } from '../session/engine.js';
import { monotonicNow } from '../session/interrupts.js';
import { Backend } from './backend.js';
import { setImmediate } from './timers.js';

const LONGEST_WITHOUT_TURN_MS = 4;

type Done = (error?: Error | null) => void;

/** A connection to a database in this process, with as much of `net.Socket` as drivers use. */
export class InProcessSocket extends Duplex {
  private readonly backend: Backend;
  private lastTurn = -Infinity;

  constructor(engine: Engine) {
    super({ allowHalfOpen: false });
    this.backend = new Backend(engine, (bytes) => this.reply(bytes), {
      end: () => this.reply(null),
      isLenient: true,
    });
  }

  /** The address is ignored. */
  connect(...args: unknown[]): this {
    const listener = args.at(-1);
    if (typeof listener === 'function') this.once('connect', listener as () => void);
    setImmediate(() => {
      if (!this.destroyed) this.emit('connect');
    });
    return this;
  }

  get readyState(): string {
    return this.destroyed ? 'closed' : 'open';
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  override _read(): void {}

  /**
   * A write takes a turn of the event loop, as over a network, so that connections take turns and a
   * busy client cannot starve timers. A turn costs as much as a small query, so a database's only
   * client takes one just now and then.
   */
  override _writev(writes: { chunk: Buffer }[], done: Done): void {
    const bytes =
      writes.length === 1
        ? Buffer.from(writes[0].chunk)
        : Buffer.concat(writes.map(({ chunk }) => chunk));
    const deliver = (): void => {
      this.backend.receive(bytes);
      done();
    };
    if (this.backend.isAlone && monotonicNow() - this.lastTurn < LONGEST_WITHOUT_TURN_MS) {
      void Promise.resolve().then(deliver);
      return;
    }
    setImmediate(() => {
      this.lastTurn = monotonicNow();
      deliver();
    });
  }

  override _final(done: Done): void {
    this.backend.close();
    this.reply(null);
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    void Promise.resolve().then(() => {
      this.backend.close();
      done(error);
    });
  }

  /** Replies in a later microtask, so that none of the client's code runs inside the engine. */
  private reply(bytes: Buffer | null): void {
    void Promise.resolve().then(() => this.push(bytes));
  }
}
