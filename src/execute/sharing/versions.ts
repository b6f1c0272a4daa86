import type { ExecutionContext } from '../context.js';
import { Guard } from './guard.js';

/** One result of some work, with all that the work looked at. */
export interface Version<T> {
  readonly guard: Guard;
  readonly value: T;
}

/** Enough for the roles and search paths that a suite switches among. */
const MOST_VERSIONS = 8;

/**
 * PostgreSQL plans once for a session, so a plan keeps what it read of that session: the time in a
 * literal 'now', or the time zone that a date was read in. These are the versions that one
 * connection stays with for that reason.
 */
class KeptVersions {
  byOwner = new WeakMap<object, { readonly version: Version<unknown>; readonly path: string }>();
}

/** For DISCARD PLANS. */
export function forgetKeptVersions(cx: ExecutionContext): void {
  cx.state(KeptVersions).byOwner = new WeakMap();
}

export function deriveVersion<T>(cx: ExecutionContext, work: (guard: Guard) => T): Version<T> {
  const guard = new Guard(cx);
  try {
    return { guard, value: guard.watch(cx, () => work(guard)) };
  } catch (error) {
    // Enclosing work may catch the error, and its result then depends on what led to the error.
    cx.catalog.noteReads(guard.reads);
    throw error;
  }
}

/**
 * The results of one piece of work, such as compiling a statement, for the catalogs, roles and
 * settings that it has been done under. A connection is given only a version that it would have
 * made itself, so it cannot tell who else has run.
 */
export class Versions<T> {
  /** The most recently used come first. */
  readonly shared: Version<T>[] = [];
  private isKeptAnywhere = false;

  /** A version that doing the work now would give again. */
  find(cx: ExecutionContext, fits?: (value: T) => boolean): Version<T> | undefined {
    const { shared } = this;
    for (let i = 0; i < shared.length; i++) {
      const version = shared[i];
      if (!version.guard.isRepeatedBy(cx) || fits?.(version.value) === false) continue;
      if (i > 0) {
        shared.copyWithin(1, 0, i);
        shared[0] = version;
      }
      return version;
    }
    return undefined;
  }

  add(version: Version<T>): Version<T> {
    if (version.guard.reads.isUnrepeatable) return version;
    this.shared.unshift(version);
    if (this.shared.length > MOST_VERSIONS) this.shared.pop();
    return version;
  }

  /**
   * The connection stays with this version until its search path, or something that the version
   * names, changes.
   */
  keep(cx: ExecutionContext, version: Version<T>): void {
    this.isKeptAnywhere = true;
    cx.state(KeptVersions).byOwner.set(this, { version, path: cx.viewpoint.path });
  }

  kept(cx: ExecutionContext): Version<T> | undefined {
    const kept = this.isKeptAnywhere ? cx.state(KeptVersions).byOwner.get(this) : undefined;
    return kept?.path === cx.viewpoint.path && kept.version.guard.holds(cx)
      ? (kept.version as Version<T>)
      : undefined;
  }

  /** Forgets the version that the connection kept. Returns whether there was one. */
  release(cx: ExecutionContext): boolean {
    if (!this.isKeptAnywhere) return false;
    return cx.state(KeptVersions).byOwner.delete(this);
  }

  /** The version that the connection has kept, or one that it may share, or else a new one. */
  choose(cx: ExecutionContext, work: (guard: Guard) => T): Version<T> {
    const kept = this.kept(cx);
    if (kept) return kept;
    const version = this.find(cx) ?? this.add(deriveVersion(cx, work));
    if (version.guard.readsSession) this.keep(cx, version);
    else this.release(cx);
    return version;
  }
}
