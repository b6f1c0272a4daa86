import type { Catalog } from '../../catalog/catalog.js';
import type { FormIdentity, IndexForm } from '../../storage/indexes/heap-index.js';
import { SortedIndex, type Entry, type EntryOrder } from '../../storage/indexes/sorted.js';
import type { SortKey } from '../../tree/query.js';
import type { Comparator } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { CompiledExpression } from '../evaluate.js';
import { rankersFor, type Ranker } from '../runtime/ranks.js';
import { sortRows } from '../runtime/sort.js';
import { compileEntryOrder } from './key-order.js';
import { entryReader, type CompiledKey, type KeyReader } from './key-readers.js';

/** An index in the order of some keys. With no keys, it is a list of the rows that it covers. */
export class SortedForm implements IndexForm<ExecutionContext, Value[]>, EntryOrder {
  readonly keyOf: KeyReader<Value[]>;
  readonly compare: Comparator<Entry>;
  private readonly rankers: readonly Ranker[];

  constructor(
    catalog: Catalog,
    readonly identity: FormIdentity,
    readonly keys: readonly (CompiledKey & SortKey)[],
    covers: CompiledExpression | undefined,
  ) {
    this.keyOf = entryReader(keys, covers);
    this.compare = compileEntryOrder(catalog, keys);
    this.rankers = rankersFor(catalog, keys);
  }

  newIndex(): SortedIndex {
    return new SortedIndex(this.identity, this);
  }

  sort(entries: Entry[]): Entry[] {
    return this.keys.length > 0 ? sortRows(entries, this.compare, this.rankers) : entries;
  }
}
