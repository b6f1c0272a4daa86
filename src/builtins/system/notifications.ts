import { MAX_IDENTIFIER_BYTES } from '../../syntax/identifiers.js';
import { byteLength } from '../../syntax/positions.js';
import { invalidParameter } from '../../types/data-errors.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

const LONGEST_PAYLOAD = 7999;

export interface Notification {
  readonly processId: number;
  readonly channel: string;
  readonly payload: string;
}

/** The connections that listen to anything. */
class Listeners {
  readonly all = new Set<Mailbox>();
}

/** One connection's part in LISTEN and NOTIFY, both of which take effect at commit. */
export class Mailbox {
  readonly channels = new Set<string>();
  deliver: ((notification: Notification) => void) | undefined = undefined;
  private readonly outgoing = new Map<string, Notification>();
  private readonly changes: (() => void)[] = [];

  /** Queues a LISTEN or an UNLISTEN for the commit. An undefined channel means UNLISTEN *. */
  listen(cx: Context, channel: string | undefined, isListening: boolean): void {
    this.changes.push(() => {
      if (channel === undefined) this.channels.clear();
      else if (isListening) this.channels.add(channel);
      else this.channels.delete(channel);
    });
    cx.transaction.onRollback(() => this.changes.pop());
  }

  notify(cx: Context, channel: string, payload: string): void {
    if (channel === '') throw invalidParameter('channel name cannot be empty');
    if (byteLength(channel) > MAX_IDENTIFIER_BYTES) throw invalidParameter('channel name too long');
    if (byteLength(payload) > LONGEST_PAYLOAD) throw invalidParameter('payload string too long');
    const key = `${channel}\0${payload}`;
    if (this.outgoing.has(key)) return;
    this.outgoing.set(key, { processId: cx.processId, channel, payload });
    cx.transaction.onRollback(() => this.outgoing.delete(key));
  }

  committed(cx: Context): void {
    if (this.changes.length + this.outgoing.size === 0) return;
    const { all } = cx.transaction.store.shared(Listeners);
    for (const change of this.changes.splice(0)) change();
    if (this.channels.size > 0) all.add(this);
    else all.delete(this);
    const outgoing = [...this.outgoing.values()];
    this.outgoing.clear();
    for (const notification of outgoing)
      for (const mailbox of all)
        if (mailbox.channels.has(notification.channel)) mailbox.deliver?.(notification);
  }
}

export const notifications: Family = () => [
  fn(
    'pg_notify(text, text) void volatile nonstrict',
    contextual((cx, channel: string | null, payload: string | null) => {
      cx.state(Mailbox).notify(cx, channel ?? '', payload ?? '');
      return '';
    }),
  ),
  fn(
    'pg_listening_channels() setof text stable',
    contextual((cx) => [...cx.state(Mailbox).channels]),
  ),
  fn('pg_notification_queue_usage() float8 volatile', () => 0),
];
