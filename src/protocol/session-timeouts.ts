import type { Condition } from '../errors/conditions.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { Session } from '../session/session.js';
import { clearTimeout, setTimeout } from './timers.js';

type Timer = ReturnType<typeof setTimeout> | undefined;

const SETTINGS = [
  'idle_session_timeout',
  'idle_in_transaction_session_timeout',
  'transaction_timeout',
];

/**
 * The timeouts that end a connection: for idling, in or out of a transaction, and for a
 * transaction's whole length.
 */
export class SessionTimeouts {
  private idleTimer: Timer = undefined;
  private transactionTimer: Timer = undefined;
  private timedTransaction = -1;
  private settingsVersion = -1;
  private isAnySet = false;

  constructor(
    private readonly session: Session,
    private readonly terminate: (error: SqlError) => void,
  ) {}

  busy(): void {
    if (this.isOff) return;
    clearTimeout(this.idleTimer);
    this.idleTimer = undefined;
    this.timeTransaction();
  }

  idle(): void {
    if (this.isOff) return;
    if (this.session.status === 'idle') {
      this.stop();
      this.idleTimer = this.start('idle_session_timeout', 'idle-session');
    } else {
      this.timeTransaction();
      this.idleTimer = this.start('idle_in_transaction_session_timeout', 'idle-in-transaction');
    }
  }

  stop(): void {
    clearTimeout(this.idleTimer);
    clearTimeout(this.transactionTimer);
    this.idleTimer = undefined;
    this.transactionTimer = undefined;
  }

  /** Whether there is no timer to stop or to start, as for nearly every message. */
  private get isOff(): boolean {
    const { settings } = this.session.cx;
    if (this.settingsVersion !== settings.version) {
      this.settingsVersion = settings.version;
      this.isAnySet = SETTINGS.some((name) => settings.milliseconds(name) > 0);
    }
    return !this.isAnySet && !this.idleTimer && !this.transactionTimer;
  }

  private timeTransaction(): void {
    const { transactionCount } = this.session.cx;
    if (this.transactionTimer && this.timedTransaction === transactionCount) return;
    clearTimeout(this.transactionTimer);
    this.transactionTimer = this.start('transaction_timeout', 'transaction');
    this.timedTransaction = transactionCount;
  }

  /** Each of these settings shares its name with the condition that it raises. */
  private start(setting: Condition, cause: string): Timer {
    const milliseconds = this.session.cx.settings.milliseconds(setting);
    if (milliseconds === 0) return undefined;
    const expire = (): void =>
      this.terminate(sqlError(setting, `terminating connection due to ${cause} timeout`));
    return setTimeout(expire, milliseconds).unref();
  }
}
