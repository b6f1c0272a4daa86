/*
 * PostgreSQL's wire protocol, over any byte stream: a TCP connection of `serve`, or the in-process
 * `socket.ts`. This layer drives a `Session` and reads the layers below it. It is the lowest that
 * may use Node.js and timers, so this is where a statement waits while other connections run.
 *
 * A `Backend` is one connection, written as a generator that is resumed whenever bytes arrive or a
 * wait ends. It reads the opening packet (`negotiation.ts`), logs in (`startup.ts`, `scram.ts`),
 * and then `conversation.ts` answers each message through `simple-query.ts`, or `extended-query.ts`
 * and `portal.ts`. Those run a statement inside `waiting.ts`, which waits out locks, sleeps and
 * COPY's data between attempts. `results.ts` and `binary/` write the rows to the `Channel`
 * (`channel.ts`), which holds the connection's bytes in both directions.
 */

import type { Endpoints } from '../builtins/context.js';
import { terminated } from '../builtins/system/activity.js';
import { sqlError, SqlError } from '../errors/sql-error.js';
import type { Engine } from '../session/engine.js';
import type { Session } from '../session/session.js';
import { CancelKey, Channel, type Steps } from './channel.js';
import { Conversation } from './conversation.js';
import { Fatal } from './message-reader.js';
import { readOpening, type Opening } from './negotiation.js';
import { logIn, type Admission } from './startup.js';

export interface BackendOptions extends Admission {
  /** Called when the server ends the connection, after its last bytes. */
  readonly end?: () => void;
  readonly cancelKey?: CancelKey;
  readonly endpoints?: Endpoints;
  /** For cancel requests. Where strangers can connect, it must be one that they cannot guess. */
  readonly secret?: number;
}

/**
 * A database's backends. A cancel request comes on a connection of its own, and finds its target
 * here.
 */
class Backends extends Set<Backend> {}

/** PostgreSQL's wire protocol for one connection, over any byte stream. */
export class Backend {
  private readonly channel: Channel;
  private readonly steps: Steps;
  private session: Session | undefined = undefined;
  private conversation: Conversation | undefined = undefined;
  private isClosed = false;
  private isWaking = false;

  constructor(
    private readonly engine: Engine,
    write: (bytes: Buffer) => void,
    private readonly options: BackendOptions = {},
  ) {
    this.channel = new Channel(write, () => this.wake(), options.cancelKey ?? new CancelKey());
    this.steps = this.serve();
    engine.store.shared(Backends).add(this);
  }

  /**
   * Ends every connection that was made through a database. No error is sent, as the clients may be
   * leaving already.
   */
  static endAll(engine: Engine): void {
    for (const backend of engine.store.shared(Backends)) backend.terminate();
  }

  /** Whether the database has no other connection that speaks the protocol. */
  get isAlone(): boolean {
    return this.engine.store.shared(Backends).size === 1;
  }

  /**
   * Takes bytes from the client. The chunk is kept, so the caller must not change it afterwards.
   */
  receive(chunk: Buffer): void {
    if (this.isClosed) return;
    this.channel.input.push(chunk);
    this.advance();
  }

  /** Call this after the connection's `CancelKey` has been set, by this thread or another. */
  noticeCancelRequest(): void {
    if (this.conversation?.isResting) this.channel.cancelKey.isRequested = false;
    else this.wake();
  }

  /** Call this when the client has gone. Its transaction is rolled back and its locks are freed. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.steps.return();
    this.session?.close();
    this.engine.store.shared(Backends).delete(this);
  }

  private *serve(): Steps {
    const { channel, engine } = this;
    const opening = yield* this.awaitOpening();
    if (opening.kind === 'cancel') {
      for (const backend of engine.store.shared(Backends))
        if (backend.channel.cancelKey.matches(opening.processId, opening.secret)) backend.cancel();
      return;
    }
    this.session = yield* logIn(channel, engine, opening.version, opening.fields, this.options);
    const { cx } = this.session;
    cx.endpoints = this.options.endpoints;
    const secret = this.options.secret ?? Math.floor(Math.random() * 2 ** 31);
    channel.cancelKey.assign(cx.processId, secret);
    cx.interrupts.isCancelled = () => channel.cancelKey.isRequested;
    cx.signal = (signal) => (signal === 'cancel' ? this.cancel() : this.terminate(terminated()));
    this.conversation = new Conversation(channel, this.session, (error) => this.terminate(error));
    yield* this.conversation.run(secret);
  }

  private *awaitOpening(): Steps<Opening> {
    const { input, out } = this.channel;
    for (;;) {
      const opening = readOpening(input, (bytes) => out.bytes(bytes));
      if (opening) return opening;
      yield;
    }
  }

  private cancel(): void {
    this.channel.cancelKey.isRequested = true;
    this.noticeCancelRequest();
  }

  private wake(): void {
    if (this.isWaking) return;
    this.isWaking = true;
    // Not `queueMicrotask`, which fake timers replace.
    void Promise.resolve().then(() => {
      this.isWaking = false;
      if (!this.isClosed) this.advance();
    });
  }

  private advance(): void {
    try {
      if (this.steps.next().done) return this.terminate();
    } catch (thrown) {
      const error = thrown instanceof Fatal ? thrown.error : thrown;
      return this.terminate(
        error instanceof SqlError
          ? error
          : sqlError('internal_error', `internal error in pgplume: ${String(error)}`),
      );
    }
    this.channel.flush();
  }

  private terminate(error?: SqlError): void {
    if (this.isClosed) return;
    this.close();
    if (error) this.channel.error(error, 'FATAL');
    this.channel.flush();
    this.options.end?.();
  }
}
