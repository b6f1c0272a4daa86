import { requireMemory } from '../errors/memory.js';
import type { Heap, Position } from './heap.js';
import { NEVER } from './snapshot.js';

/** Capacities are in entries. */
const FIRST_CAPACITY = 8;
/** A log that has grown beyond this shrinks again when its transaction ends. */
const KEPT_CAPACITY = 2 ** 17;

/** Only the latest so many of `heaps` are searched. A heap further back is listed again. */
const HEAPS_SEARCHED = 16;

const GROWTH = 4;
const ACTION = -1;

/**
 * What a transaction has done, in order: the row versions that it made and removed, and how to undo
 * anything else.
 */
export class UndoLog {
  length = 0;
  /** Two numbers an entry: an index into `heaps` (or ACTION), and a `Change`. */
  private entries = new Int32Array(2 * FIRST_CAPACITY);
  private readonly heaps: Heap[] = [];
  private readonly actions: (() => void)[] = [];

  addChange(heap: Heap, change: Change): void {
    const { heaps } = this;
    const oldest = heaps.length - HEAPS_SEARCHED;
    for (let number = heaps.length - 1; number >= 0 && number >= oldest; number--)
      if (heaps[number] === heap) return this.add(number, change);
    heaps.push(heap);
    this.add(heaps.length - 1, change);
  }

  addAction(undo: () => void): void {
    this.actions.push(undo);
    this.add(ACTION, 0);
  }

  /** `undefined` for an action, or past the end. */
  heapAt(entry: number): Heap | undefined {
    const number = entry < this.length ? this.entries[2 * entry] : ACTION;
    return number === ACTION ? undefined : this.heaps[number];
  }

  changeAt(entry: number): Change {
    return this.entries[2 * entry + 1];
  }

  undoTo(length: number): void {
    while (this.length > length) {
      const heap = this.heapAt(this.length - 1);
      this.length--;
      if (heap) undoChange(heap, this.changeAt(this.length));
      else this.actions.pop()!();
    }
  }

  clear(): void {
    this.length = 0;
    empty(this.heaps);
    empty(this.actions);
    if (this.entries.length > 2 * KEPT_CAPACITY) this.entries = new Int32Array(2 * FIRST_CAPACITY);
  }

  private add(target: number, change: Change): void {
    const at = 2 * this.length;
    if (at === this.entries.length) {
      const larger = new Int32Array(GROWTH * at);
      larger.set(this.entries);
      this.entries = larger;
    }
    this.entries[at] = target;
    this.entries[at + 1] = change;
    this.length++;
    // A typed array is outside V8's heap, but is held to the same limit. The check comes after the
    // entry that fills the log, so that if it fails that entry can still be undone.
    if (at + 2 === this.entries.length) requireMemory(GROWTH * this.entries.byteLength);
  }
}

/** A position that was written, or the complement of one that was removed. */
export type Change = Position;

export function undoChange(heap: Heap, change: Change): void {
  if (change >= 0) heap.free(change);
  else heap.setRemoved(~change, NEVER);
}

/**
 * Empties a short array by popping. Setting `length` is slow, and frees room that the next small
 * transaction would allocate again.
 */
export function empty(list: unknown[]): void {
  if (list.length > 16) list.length = 0;
  while (list.length > 0) list.pop();
}
