import { Duplex } from 'node:stream';
import type { Engine } from '../session/engine.js';
import { Backend } from './backend.js';
import { setImmediate } from './timers.js';

type Done = (error?: Error | null) => void;

/** A connection to a database in this process, with as much of `net.Socket` as drivers use. */
export class InProcessSocket extends Duplex {
  private readonly backend: Backend;

  constructor(engine: Engine) {
    super({ allowHalfOpen: false });
    this.backend = new Backend(engine, (bytes) => this.reply(bytes), { end: () => this.reply(null), isLenient: true });
  }

  /** The address is ignored. */
  connect(...args: unknown[]): this {
    const listener = args.at(-1);
    if (typeof listener === 'function') this.once('connect', listener as () => void);
    setImmediate(() => this.destroyed || this.emit('connect'));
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

  /** Each write takes a turn of the event loop, as over a network, so that a busy client cannot starve timers. */
  override _writev(writes: { chunk: Buffer }[], done: Done): void {
    const bytes = Buffer.concat(writes.map(({ chunk }) => chunk));
    setImmediate(() => {
      this.backend.receive(bytes);
      done();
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

  /** Later, so that none of the client's code runs inside the engine. */
  private reply(bytes: Buffer | null): void {
    void Promise.resolve().then(() => this.push(bytes));
  }
}
