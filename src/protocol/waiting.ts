import { CopyInputNeeded } from '../commands/copy/copy-from.js';
import { sqlError, type Notice } from '../errors/sql-error.js';
import { isSuspension } from '../session/attempts.js';
import { cancelled, monotonicNow, Pause } from '../session/interrupts.js';
import type { Session } from '../session/session.js';
import type { LockWait } from '../storage/locks.js';
import type { Channel, Steps } from './channel.js';
import { decodeText, Fatal, violation } from './message-reader.js';
import { announceCopy } from './results.js';
import { clearTimeout, setTimeout } from './timers.js';

/** The data of one COPY becomes one string, which JavaScript keeps below 512 MB. */
const LONGEST_COPY = 500 * 2 ** 20;
const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Calls a session's method until it is no longer suspended, waiting out a lock or a sleep, or
 * fetching COPY's data, between attempts. Only the last attempt's notices reach the client.
 */
export function* patiently<T>(
  channel: Channel,
  session: Session,
  attempt: (copyInput: string | undefined) => T,
): Steps<T> {
  const { cx } = session;
  const { onNotice } = cx;
  const held: Notice[] = [];
  let copyInput: string | undefined;
  cx.onNotice = (notice) => held.push(notice);
  try {
    for (; ; held.length = 0) {
      try {
        return attempt(copyInput);
      } catch (thrown) {
        if (!isSuspension(thrown)) throw thrown;
        if (thrown instanceof CopyInputNeeded)
          copyInput = yield* receiveCopyData(channel, session, thrown);
        else if (thrown instanceof Pause) yield* sleep(channel, session, thrown);
        else yield* waitForLock(channel, session, thrown);
      }
    }
  } finally {
    cx.onNotice = onNotice;
    for (const notice of held) channel.notice(notice);
  }
}

/** Ends a request. Gives steps only if there is anything that it might wait for. */
export function sync(channel: Channel, session: Session): Steps | undefined {
  if (session.mayWaitToSync) return patiently(channel, session, () => session.sync());
  session.sync();
  return undefined;
}

/** True if `isOver` came true within the time. A cancel request ends it with an error. */
function* waitUntil(
  channel: Channel,
  session: Session,
  milliseconds: number,
  isOver: () => boolean,
): Steps<boolean> {
  const end = monotonicNow() + milliseconds;
  while (!isOver()) {
    const now = monotonicNow();
    if (channel.cancelKey.isRequested) throw session.fail(cancelled('user request'));
    if (now >= end) return false;
    const left = end - now;
    const timer =
      left === Infinity ? undefined : setTimeout(channel.wake, Math.min(left, LONGEST_TIMER));
    try {
      yield;
    } finally {
      clearTimeout(timer);
    }
  }
  return true;
}

function* sleep(channel: Channel, session: Session, { milliseconds }: Pause): Steps {
  session.cx.activity = 'sleeping';
  yield* waitUntil(channel, session, milliseconds, () => false);
  session.cx.activity = 'active';
}

function* waitForLock(channel: Channel, session: Session, wait: LockWait): Steps {
  const { transaction, settings, interrupts } = session.cx;
  let isWoken = false;
  transaction.store.waits.add(transaction, wait, () => {
    isWoken = true;
    channel.wake();
  });
  try {
    const patience = settings.milliseconds('lock_timeout') || Infinity;
    const timeLeft = interrupts.deadline - monotonicNow();
    if (yield* waitUntil(channel, session, Math.min(patience, timeLeft), () => isWoken)) return;
    if (timeLeft <= patience) throw session.fail(cancelled('statement timeout'));
    session.giveUpOn(wait);
  } finally {
    transaction.store.waits.remove(transaction);
  }
}

function* receiveCopyData(
  channel: Channel,
  session: Session,
  { columnCount }: CopyInputNeeded,
): Steps<string> {
  announceCopy(channel, 'G', columnCount);
  const chunks: Buffer[] = [];
  for (let size = 0; size <= LONGEST_COPY;) {
    const { type, fields } = yield* channel.message();
    if (type === 'c') return session.attempt(() => decodeText(Buffer.concat(chunks)));
    if (type === 'f')
      throw session.fail(
        sqlError(
          'query_canceled',
          `COPY from stdin failed: ${session.attempt(() => fields.string())}`,
        ),
      );
    if (type === 'd') {
      size += fields.remaining;
      chunks.push(fields.bytes());
    } else if (type !== 'H' && type !== 'S') {
      const code = type.charCodeAt(0).toString(16).toUpperCase();
      throw new Fatal(violation(`unexpected message type 0x${code} during COPY from stdin`));
    }
  }
  throw session.fail(
    sqlError('program_limit_exceeded', 'the data of one COPY cannot exceed 500 MB'),
  );
}
