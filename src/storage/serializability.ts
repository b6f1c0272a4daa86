import { sqlError } from '../errors/sql-error.js';
import type { Oid } from '../types/value.js';
import { NEVER, type Stamp } from './snapshot.js';

/** The tables that one SERIALIZABLE transaction used, and when. */
export interface Footprint {
  readonly reads: ReadonlySet<Oid>;
  readonly writes: ReadonlySet<Oid>;
  readonly started: Stamp;
  readonly committed: Stamp;
}

interface Committed extends Footprint {
  /** The first commit, before its own, of a write that it missed. */
  readonly firstMissed: Stamp;
}

/**
 * Serializable snapshot isolation (Cahill, Röhm and Fekete), by table. A transaction misses
 * another's write if it reads that table with a snapshot from before the other's commit. Every
 * anomaly that snapshots allow has a reader that misses a write of a pivot, which misses a write of
 * the first of them to commit. Of the reader and the pivot, whichever commits later is refused.
 */
export class SerializableHistory {
  private recent: Committed[] = [];

  /** `horizon` is the time of the oldest snapshot in use. */
  admit(own: Footprint, horizon: Stamp): void {
    this.recent = this.recent.filter(({ committed }) => committed > horizon);
    const concurrent = this.recent.filter(({ committed }) => committed > own.started);
    const missed = concurrent.filter((other) => misses(own, other));
    const candidate = { ...own, firstMissed: missed[0]?.committed ?? NEVER };
    if (concurrent.some((reader) => misses(reader, own) && closesCycle(reader, candidate)))
      refuse('Canceled on identification as a pivot, during commit attempt.');
    if (missed.some((pivot) => closesCycle(own, pivot)))
      refuse('Canceled on conflict out to a committed pivot.');
    this.recent.push(candidate);
  }
}

function misses(reader: Footprint, writer: Footprint): boolean {
  for (const table of writer.writes) if (reader.reads.has(table)) return true;
  return false;
}

/**
 * A reader that wrote nothing can be put at its snapshot in the serial order, unless it saw what
 * the pivot missed.
 */
function closesCycle(reader: Footprint, pivot: Committed): boolean {
  return pivot.firstMissed <= (reader.writes.size > 0 ? reader.committed : reader.started);
}

function refuse(reason: string): never {
  throw sqlError(
    'serialization_failure',
    'could not serialize access due to read/write dependencies among transactions',
    {
      detail: `Reason code: ${reason}`,
      hint: 'The transaction might succeed if retried.',
    },
  );
}
