import { Mailbox, type Notification } from '../builtins/system/notifications.js';
import { SqlError, unsupported } from '../errors/sql-error.js';
import type { Session } from '../session/session.js';
import type { Channel, Steps } from './channel.js';
import { ExtendedQueries } from './extended-query.js';
import { Fatal, violation, type Message } from './message-reader.js';
import { SessionTimeouts } from './session-timeouts.js';
import { simpleQuery } from './simple-query.js';
import { sync } from './waiting.js';

/** The settings that a client is told of, as it connects and whenever they change. */
const REPORTED = (
  'application_name client_encoding DateStyle default_transaction_read_only in_hot_standby integer_datetimes ' +
  'IntervalStyle is_superuser search_path server_encoding server_version session_authorization ' +
  'standard_conforming_strings TimeZone'
).split(' ');

/** Query, Sync and FunctionCall are each followed by ReadyForQuery. */
const ENDS_A_REQUEST = 'QSF';
const STATUS_LETTERS = { idle: 'I', open: 'T', failed: 'E' } as const;

/** A connection once it has logged in. */
export class Conversation {
  private readonly extended: ExtendedQueries;
  private readonly reported = new Map<string, string | undefined>();
  private reportedVersion = -1;
  /** Notifications wait here until the connection is between transactions. */
  private readonly notifications: Notification[] = [];
  private isReady = false;
  /** After an error in an extended query, everything up to the next Sync is skipped. */
  private isSkipping = false;
  private readonly timeouts: SessionTimeouts;

  constructor(
    private readonly channel: Channel,
    private readonly session: Session,
    terminate: (error: SqlError) => void,
  ) {
    this.extended = new ExtendedQueries(channel, session);
    this.timeouts = new SessionTimeouts(session, terminate);
    session.cx.onNotice = (notice) => channel.notice(notice);
    session.cx.state(Mailbox).deliver = (notification) => {
      this.notifications.push(notification);
      if (this.notifications.length === 1) channel.wake();
    };
  }

  /** Answers messages until the client sends Terminate. */
  *run(secret: number): Steps {
    const { channel, session } = this;
    this.reportSettings();
    channel.out.begin('K').int32(session.cx.processId).int32(secret).end();
    this.ready();
    try {
      for (;;) {
        const message = channel.input.next(true);
        if (message?.type === 'X') return;
        if (!message) {
          if (this.isReady) this.sendNotifications();
          yield;
        } else if (needsAnswer(message, this.isSkipping)) {
          this.isReady = false;
          this.timeouts.busy();
          try {
            const rest = this.answer(message);
            if (rest) yield* rest;
          } catch (thrown) {
            this.refuse(thrown);
          }
          if (ENDS_A_REQUEST.includes(message.type)) this.ready();
        }
      }
    } finally {
      this.timeouts.stop();
    }
  }

  /** Whether it is between queries, when there is nothing to cancel. */
  get isResting(): boolean {
    return this.isReady;
  }

  /**
   * Answers a message at once if it cannot have to wait, and otherwise returns the steps to take.
   */
  private answer({ type, fields }: Message): Steps | undefined {
    const { channel, session, extended } = this;
    switch (type) {
      case 'Q':
        extended.dropUnnamed();
        return simpleQuery(channel, session, fields);
      case 'S':
        return sync(channel, session);
      case 'E':
        return extended.execute(fields);
      case 'F':
        throw session.fail(unsupported('the function call protocol'));
      default:
        session.attempt(() => extended.prepare(type, fields));
        return undefined;
    }
  }

  private refuse(thrown: unknown): void {
    if (!(thrown instanceof SqlError)) throw thrown;
    if (thrown.is('admin_shutdown') && thrown.message.startsWith('terminating connection'))
      throw new Fatal(thrown);
    this.channel.error(thrown);
    this.isSkipping = true;
  }

  private ready(): void {
    const { channel, session } = this;
    this.isSkipping = false;
    this.extended.inPipeline = false;
    channel.cancelKey.isRequested = false;
    this.sendNotifications();
    this.reportSettings();
    channel.out.begin('Z').text(STATUS_LETTERS[session.status]).end();
    this.isReady = true;
    this.timeouts.idle();
  }

  private sendNotifications(): void {
    if (this.notifications.length === 0 || this.session.status !== 'idle') return;
    for (const { processId, channel, payload } of this.notifications.splice(0))
      this.channel.out.begin('A').int32(processId).string(channel).string(payload).end();
  }

  private reportSettings(): void {
    const { settings } = this.session.cx;
    if (this.reportedVersion === settings.version) return;
    this.reportedVersion = settings.version;
    for (const name of REPORTED) {
      const value = settings.find(name)!;
      if (this.reported.get(name) !== value)
        this.channel.out.begin('S').string(name).string(value).end();
      this.reported.set(name, value);
    }
  }
}

function needsAnswer({ type }: Message, isSkipping: boolean): boolean {
  if (type === 'p')
    throw new Fatal(violation(`invalid frontend message type ${type.charCodeAt(0)}`));
  // CopyData, CopyDone and CopyFail are the rest of a COPY that has failed. Flush needs nothing, as
  // output is flushed whenever input runs out.
  if ('dcfH'.includes(type)) return false;
  return !isSkipping || type === 'S';
}
