/*
 * Compiled code is never invalidated. Each result is kept with a `Guard` (`guard.ts`) that lists
 * what went into it, among a few other versions (`versions.ts`), and a connection takes one only if
 * it would have made the same itself.
 */

import type { ExecutionContext } from '../context.js';
import { Versions, type Version } from './versions.js';

/** A value derived from the catalog, and derived again only when something that it read differs. */
export class Guarded<T> {
  private readonly versions = new Versions<T>();
  /** The version that was last chosen, and in which epoch. */
  private latest: Version<T> | undefined = undefined;
  private epoch = -1;

  constructor(private readonly derive: (cx: ExecutionContext) => T) {}

  get(cx: ExecutionContext): T {
    const { latest } = this;
    const { guard, value } =
      latest !== undefined && this.epoch === cx.epoch ? latest : this.choose(cx);
    cx.catalog.noteReads(guard.reads);
    return value;
  }

  /**
   * Drops the version that this connection kept, so that its next `get` reads the settings and the
   * clock afresh. `renewPart` does the same for any `Guarded` inside a value.
   */
  renew(cx: ExecutionContext, renewPart?: (value: T) => void): void {
    if (this.versions.release(cx)) this.epoch = -1;
    if (renewPart) for (const { value } of this.versions.shared) renewPart(value);
  }

  /** Makes the next `get` check the sizes of tables, which can change within an epoch. */
  reconsider(cx: ExecutionContext): void {
    if (!this.latest || this.latest.guard.suitsSizes(cx)) return;
    this.versions.release(cx);
    this.epoch = -1;
  }

  private choose(cx: ExecutionContext): Version<T> {
    const { epoch } = cx;
    const version = this.versions.choose(cx, () => this.derive(cx));
    this.latest = version;
    this.epoch = epoch;
    return version;
  }
}

/**
 * A `Guarded` for each catalog object, shared by every database that has the object and freed with
 * it.
 */
export function guardedBy<Key extends object, T>(
  derive: (cx: ExecutionContext, key: Key) => T,
): (cx: ExecutionContext, key: Key) => T {
  const cache = new WeakMap<Key, Guarded<T>>();
  return (cx, key) => {
    let guarded = cache.get(key);
    if (!guarded) {
      guarded = new Guarded((current) => derive(current, key));
      cache.set(key, guarded);
    }
    return guarded.get(cx);
  };
}
