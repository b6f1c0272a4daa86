/**
 * A row version carries two stamps: when it was made and when it was removed. A stamp is
 *
 * - the database's clock at the commit, once its transaction has committed;
 * - until then, that transaction's slot times SLOT_SPAN plus a command number, which is above any
 *   clock value;
 * - NEVER, for a version that has not been removed, or for the making of one that has been freed.
 *
 * A slot is a connection's position in `Store.transactions`. A rollback erases its stamps and a
 * commit rewrites them, so visibility needs no table of transactions.
 */
export type Stamp = number;

export const SLOT_SPAN = 2 ** 40;
export const NEVER = Infinity;

export class Snapshot {
  constructor(
    /** Commits up to this time are seen. */
    readonly time: Stamp,
    /** The transaction's own commands are seen from `first` up to, but not including, `command`. */
    readonly first: Stamp,
    /** What a statement that has this snapshot stamps its writes with. */
    readonly command: Stamp,
  ) {}

  sees(stamp: Stamp): boolean {
    return stamp <= this.time || (stamp >= this.first && stamp < this.command);
  }

  /** Whether it sees every stamp from `oldest` to `newest`. */
  seesAll(oldest: Stamp, newest: Stamp): boolean {
    return newest <= this.time || (oldest >= this.first && newest < this.command);
  }
}

export function isCommitted(stamp: Stamp): boolean {
  return stamp < SLOT_SPAN;
}
