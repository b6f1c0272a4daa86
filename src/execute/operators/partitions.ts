import { hasSameLayout, rowMapper } from '../../catalog/partitions.js';
import type { Index, Table } from '../../catalog/relations.js';
import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { topmostIndex } from '../../plan/access/partitions.js';
import type { Partitions, Search } from '../../plan/access/scan.js';
import type { SortKey } from '../../tree/query.js';
import type { Oid } from '../../types/value.js';
import { compileRowOrder } from '../comparing.js';
import type { Emitter } from '../emitter.js';
import { emitRow } from '../expressions/emit.js';
import { compileFinder } from '../indexes/finders.js';
import { Concatenation, readInOrder, type Leaf } from '../indexes/partition-reader.js';
import { Pruner } from '../indexes/pruning.js';
import { batchLoop, heapLoop, type Loop } from './scan-loops.js';
import { ScanValues } from './scan-values.js';

/** One loop reads all the partitions, so the code is no longer for a hundred than for one. */
export function partitionsLoop(
  e: Emitter,
  table: Table,
  partitions: Partitions,
  outer: Loop,
): Code {
  const { groups, pruning, order, boundsRun } = partitions;
  const scanValues = new ScanValues(e);
  const searches = new Map(
    groups.flatMap(({ leaves, search }) => leaves.map((oid) => [oid, search])),
  );
  let isAnyRearranged = false;
  const pruner = new Pruner(e.cx, table, pruning, scanValues.slotOf, (leaf) => {
    if (!searches.has(leaf.oid)) return undefined;
    isAnyRearranged ||= !hasSameLayout(leaf, table);
    return compileLeaf(e, scanValues, table, leaf, searches.get(leaf.oid));
  });
  const { heap, row, body } = outer;
  const values = name('values');
  const toParent = name('toParent');
  const stored = name('stored');
  const loop = isAnyRearranged
    ? { ...outer, row: stored, body: js`const ${row} = ${toParent}(${stored}); ${body}` }
    : outer;
  const start = js`const ${values} = ${scanValues.code()};`;
  const leaves = js`${constant(pruner)}.leaves(${e.context}, ${values})`;
  if (groups.every(({ search }) => !search)) {
    const leaf = name('leaf');
    const open = js`const ${heap} = ${e.context}.transaction.store.heap(${leaf}.table), ${toParent} = ${leaf}.toParent;`;
    return js`{ ${start} ${forEachIn(leaf, leaves, js`${open} ${heapLoop(e, loop)}`)} }`;
  }
  const reader = name('reader');
  const reading = js`{ cx: ${e.context}, snapshot: ${e.snapshot}, values: ${values} }`;
  const batches = order
    ? js`${readInOrder}(${reading}, ${leaves}, ${constant(boundsRun)}, ${emitMergeOrder(e, order, row)})`
    : js`new ${constant(Concatenation)}(${reading}, ${leaves})`;
  const eachBatch = js`const ${heap} = ${reader}.heap, ${toParent} = ${reader}.toParent;`;
  return js`{ ${start} const ${reader} = ${batches}; ${batchLoop(e, loop, reader, eachBatch)} }`;
}

function compileLeaf(
  e: Emitter,
  values: ScanValues,
  parent: Table,
  table: Table,
  search: Search | undefined,
): Leaf {
  const indexOf = (oid: Oid): Index => {
    const own = e.catalog
      .indexesOn(table.oid)
      .find((each) => topmostIndex(e.catalog, each, parent).oid === oid);
    if (!own) throw new Error('a partition lacks the index that its scan was planned with');
    return own;
  };
  const find = search && compileFinder(values.scopeFor(indexOf), search);
  return { table, toParent: rowMapper(table, parent), find };
}

function emitMergeOrder(e: Emitter, order: readonly SortKey[], row: Code): Code {
  const keys = e.nested(
    () =>
      js`return ${emitRow(
        e,
        order.map(({ expression }) => expression),
      )};`,
  );
  return js`{ keysOf: (${row}) => { ${keys} }, compare: ${compileRowOrder(e.catalog, order)} }`;
}
