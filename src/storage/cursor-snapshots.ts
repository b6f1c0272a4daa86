import type { Oid } from '../types/value.js';
import type { Heap, Position } from './heap.js';
import { NEVER, type Snapshot, type Stamp } from './snapshot.js';

/** The snapshots of one transaction's open cursors, which outlive the statements that took them. */
export class CursorSnapshots {
  /** No cursor can see a version that the transaction made at or after this stamp. */
  floor: Stamp = 0;
  /** With the relations that each cursor reads. */
  private readonly held = new Map<Snapshot, readonly Oid[]>();
  /** The next version of each row that was updated while a cursor was open. */
  private readonly successors = new Map<Heap, Map<Position, Position>>();

  /** Keeps the versions that a cursor sees, until `drop` or the end of the transaction. */
  hold(snapshot: Snapshot, relations: readonly Oid[]): void {
    this.held.set(snapshot, relations);
    this.floor = Math.max(this.floor, snapshot.command);
  }

  drop(snapshot: Snapshot): void {
    this.held.delete(snapshot);
    this.floor = 0;
    for (const { command } of this.held.keys()) this.floor = Math.max(this.floor, command);
  }

  clear(): void {
    this.floor = 0;
    if (this.held.size > 0) this.held.clear();
    if (this.successors.size > 0) this.successors.clear();
  }

  get isEmpty(): boolean {
    return this.held.size === 0;
  }

  isReading(relation: Oid): boolean {
    return [...this.held.values()].some((relations) => relations.includes(relation));
  }

  /** NEVER if no cursor is open. */
  oldestTime(): Stamp {
    let oldest = NEVER;
    for (const { time } of this.held.keys()) oldest = Math.min(oldest, time);
    return oldest;
  }

  noteUpdate(heap: Heap, position: Position, successor: Position): void {
    let successors = this.successors.get(heap);
    if (!successors) {
      successors = new Map();
      this.successors.set(heap, successors);
    }
    successors.set(position, successor);
  }

  /** The newest version of a row that a cursor fetched, for WHERE CURRENT OF. */
  latestVersion(heap: Heap, fetched: Position): Position {
    const successors = this.successors.get(heap);
    let position = fetched;
    while (heap.row(position) === null || heap.removedAt(position) !== NEVER) {
      const next = successors?.get(position);
      if (next === undefined) break;
      position = next;
    }
    return position;
  }
}
