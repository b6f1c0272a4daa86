import type { Extent } from '../../types/indexing.js';
import type { Comparator } from '../../types/type.js';
import type { Datum } from '../../types/value.js';
import type { Heap, Position } from '../heap.js';
import { HeapIndex, type FormIdentity } from './heap-index.js';

interface Entry extends Extent {
  readonly position: Position;
}

/**
 * Entries sorted by their lower ends, and read as a binary tree: the root of any stretch is its
 * middle entry. `reach` has, for each entry, the greatest upper end in the stretch that it is the
 * root of. A run never changes, so forks share it.
 */
interface Run {
  readonly entries: readonly Entry[];
  readonly reach: readonly Datum[];
}

/** Up to this many of the newest entries are in no run. */
const MOST_LOOSE = 8;

/**
 * Finds the versions whose extents touch another, as a GiST index does. Each run is at least twice
 * as long as the next, so there are few of them, and an entry is merged into a new one only a few
 * times.
 */
export class ExtentIndex extends HeapIndex<Extent> {
  constructor(
    identity: FormIdentity,
    private readonly compare: Comparator,
    private runs: Run[] = [],
    private loose: Entry[] = [],
  ) {
    super(identity);
  }

  /** Adds the versions that touch `wanted` to `found`, in no order. Some may have been freed. */
  find(wanted: Extent, found: Position[]): void {
    const { runs, loose, compare } = this;
    for (let i = 0; i < runs.length; i++)
      this.search(runs[i], 0, runs[i].entries.length, wanted, found);
    for (let i = 0; i < loose.length; i++) {
      const { lower, upper, position } = loose[i];
      if (compare(upper, wanted.lower) >= 0 && compare(lower, wanted.upper) <= 0)
        found.push(position);
    }
  }

  protected add(_heap: Heap, { lower, upper }: Extent, position: Position): void {
    this.loose.push({ lower, upper, position });
  }

  protected settle(heap: Heap): void {
    if (this.loose.length <= MOST_LOOSE) return;
    let entries: readonly Entry[] = this.loose;
    this.loose = [];
    for (let last = this.runs.at(-1); last; last = this.runs.at(-1)) {
      if (last.entries.length >= 2 * entries.length) break;
      entries = last.entries.concat(entries);
      this.runs.pop();
    }
    this.runs.push(this.runOf(heap, entries));
  }

  protected sweep(heap: Heap): void {
    const all = this.runs.flatMap(({ entries }) => entries);
    this.runs = [this.runOf(heap, all)];
  }

  protected copy(): ExtentIndex {
    return new ExtentIndex(this.identity, this.compare, this.runs.slice(), this.loose.slice());
  }

  private search(run: Run, from: number, to: number, wanted: Extent, found: Position[]): void {
    const { compare } = this;
    let start = from;
    let end = to;
    while (start < end) {
      const middle = (start + end) >>> 1;
      const { lower, upper, position } = run.entries[middle];
      if (compare(run.reach[middle], wanted.lower) < 0) return;
      if (compare(lower, wanted.upper) > 0) {
        end = middle;
        continue;
      }
      if (start < middle) this.search(run, start, middle, wanted, found);
      if (compare(upper, wanted.lower) >= 0) found.push(position);
      start = middle + 1;
    }
  }

  private runOf(heap: Heap, unsorted: readonly Entry[]): Run {
    const { compare } = this;
    const entries = unsorted.filter(({ position }) => heap.row(position) !== null);
    entries.sort((a, b) => compare(a.lower, b.lower));
    const reach = entries.map(({ upper }) => upper);
    if (entries.length > 0) extendReach(reach, 0, entries.length, compare);
    return { entries, reach };
  }
}

/** Turns a stretch of upper ends into reaches, and returns the greatest. */
function extendReach(reach: Datum[], start: number, end: number, compare: Comparator): Datum {
  const middle = (start + end) >>> 1;
  if (middle + 1 < end) {
    const right = extendReach(reach, middle + 1, end, compare);
    if (compare(right, reach[middle]) > 0) reach[middle] = right;
  }
  if (start < middle) {
    const left = extendReach(reach, start, middle, compare);
    if (compare(left, reach[middle]) > 0) reach[middle] = left;
  }
  return reach[middle];
}
