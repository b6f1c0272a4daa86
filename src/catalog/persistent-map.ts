type Key = number | string;

/** The entries that share a hash, laid out flat: key, item, key, item. */
type Bucket = readonly unknown[];
type Branch<Child> = readonly (Child | undefined)[];

const BITS = 5;
const WIDTH = 1 << BITS;
const MASK = WIDTH - 1;
const EMPTY_BRANCH: Branch<never> = Array.from({ length: WIDTH }, () => undefined);
const EMPTY_BUCKET: Bucket = [];

function hashOf(key: Key): number {
  if (typeof key === 'number') return key;
  let hash = 0;
  for (let i = 0; i < key.length; i++) hash = (hash * 33 + key.charCodeAt(i)) & 0xffffff;
  return hash ^ (hash >>> 15);
}

function positionIn(bucket: Bucket, key: Key): number {
  let at = 0;
  while (at < bucket.length && bucket[at] !== key) at += 2;
  return at;
}

/**
 * An immutable hash map: three levels of branches above 32,768 buckets, so that a change copies
 * four short arrays. Compiled code looks its dependencies up here after every change to the
 * catalog, where a B-tree's comparisons were most of the cost.
 */
export class PersistentMap<Item extends object> {
  constructor(private readonly root: Branch<Branch<Branch<Bucket>>> = EMPTY_BRANCH) {}

  get(key: Key): Item | undefined {
    const hash = hashOf(key);
    const bucket = this.root[hash & MASK]?.[(hash >>> BITS) & MASK]?.[(hash >>> (2 * BITS)) & MASK];
    if (bucket === undefined) return undefined;
    const at = positionIn(bucket, key);
    return at < bucket.length ? (bucket[at + 1] as Item) : undefined;
  }

  /** A copy of the map in which `key` has `item`. An `undefined` item removes the key. */
  with(key: Key, item: Item | undefined): PersistentMap<Item> {
    const hash = hashOf(key);
    const [first, second, third] = [
      hash & MASK,
      (hash >>> BITS) & MASK,
      (hash >>> (2 * BITS)) & MASK,
    ];
    const root = this.root.slice();
    const middle = (root[first] ?? EMPTY_BRANCH).slice();
    const last = (middle[second] ?? EMPTY_BRANCH).slice();
    const bucket = last[third] ?? EMPTY_BUCKET;
    const at = positionIn(bucket, key);
    last[third] = item === undefined ? bucket.toSpliced(at, 2) : bucket.toSpliced(at, 2, key, item);
    middle[second] = last;
    root[first] = middle;
    return new PersistentMap(root);
  }

  /** The keys whose items differ in another map. Branches that the two share are not entered. */
  keysChangedIn(other: PersistentMap<Item>): Key[] {
    const keys = new Set<Key>();
    const noteKeys = (bucket: Bucket = EMPTY_BUCKET): void => {
      for (let at = 0; at < bucket.length; at += 2) keys.add(bucket[at] as Key);
    };
    forDifferences(this.root, other.root, (middle, otherMiddle) =>
      forDifferences(middle, otherMiddle, (last, otherLast) =>
        forDifferences(last, otherLast, (bucket, otherBucket) => {
          noteKeys(bucket);
          noteKeys(otherBucket);
        }),
      ),
    );
    return [...keys].filter((key) => this.get(key) !== other.get(key));
  }
}

function forDifferences<Child>(
  a: Branch<Child> = EMPTY_BRANCH,
  b: Branch<Child> = EMPTY_BRANCH,
  visit: (a: Child | undefined, b: Child | undefined) => void,
): void {
  for (let i = 0; i < WIDTH; i++) if (a[i] !== b[i]) visit(a[i], b[i]);
}
