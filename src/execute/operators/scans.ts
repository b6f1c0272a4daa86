import type { Index, Relation, Sequence, SystemView, Table } from '../../catalog/relations.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { sqlError } from '../../errors/sql-error.js';
import { isSingle } from '../../plan/access/restrictions.js';
import type { KeyAccess, KeySearch, Scan, Search } from '../../plan/access/scan.js';
import { locationOfRow } from '../../plan/plan.js';
import { Heap } from '../../storage/heap.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Emitter } from '../emitter.js';
import { emit, emitRow } from '../expressions/emit.js';
import { batchesOf, compileFinder, lookupFor } from '../indexes/finders.js';
import { formsOf } from '../indexes/forms.js';
import { partitionsLoop } from './partitions.js';
import { batchLoop, heapLoop, listLoop, type Loop } from './scan-loops.js';
import { ScanValues } from './scan-values.js';

/** The owner of the statement variable for the catalog that system views show. */
const STATEMENT_CATALOG = {};

export function produceScan(e: Emitter, scan: Scan, body: Code): Code {
  const relation = e.catalog.get('relation', scan.relation);
  const row = e.row(scan.id);
  e.describeRow(scan.id, relation);
  if (relation.variant === 'systemView' || relation.variant === 'sequence') {
    const location =
      scan.located &&
      js`const ${e.row(locationOfRow(scan.id))} = ${constant([0, new Heap(0, relation.oid)])};`;
    const rows =
      relation.variant === 'systemView'
        ? emitViewRows(e, relation, scan.key)
        : js`${sequenceRows}(${e.context}, ${constant(relation)})`;
    return forEachIn(row, rows, js`${e.tick()} ${location} ${body}`);
  }
  if (relation.variant === 'materializedView' && !relation.populated) {
    e.refusal ??= js`${refuseUnpopulated}(${constant(relation)});`;
    return e.refusal;
  }
  const heap = name('heap');
  const position = name('position');
  const located = js`${scan.located && js`const ${e.row(locationOfRow(scan.id))} = ${e.array([position, heap])};`} ${body}`;
  const loop = { heap, position, row, body: located };
  if (scan.partitions) return partitionsLoop(e, relation as Table, scan.partitions, loop);
  const reading = scan.search ? searchLoop(e, scan.search, loop) : heapLoop(e, loop);
  return js`{ const ${heap} = ${e.context}.transaction.store.heap(${constant(relation)}); ${reading} }`;
}

/**
 * All the system views of a statement show the catalog as the first of them found it. So a loop
 * that drops what a query lists does not change what the query's later searches find.
 */
function emitViewRows(e: Emitter, view: SystemView, key: KeyAccess | undefined): Code {
  const catalog = js`${e.statementVariable(STATEMENT_CATALOG)} ??= ${e.context}.catalog`;
  if (!key) return js`${constant(view)}.rows(${e.context}, ${catalog})`;
  const values = [
    ...key.values.map((value) => emit(e, value).code),
    ...key.lists.map((list) => js`...((${emit(e, list).code})?.elements ?? [])`),
  ];
  const search = js`{ column: ${constant(key.column)}, values: [${join(values)}] }`;
  return js`${constant(view)}.rows(${e.context}, ${catalog}, ${search})`;
}

function sequenceRows(cx: ExecutionContext, sequence: Sequence): readonly Row[] {
  const { last, called } = cx.transaction.store.counter(sequence);
  return [[last, 0, called]];
}

function refuseUnpopulated({ name }: Relation): never {
  const hint = 'Use the REFRESH MATERIALIZED VIEW command.';
  throw sqlError(
    'object_not_in_prerequisite_state',
    `materialized view "${name}" has not been populated`,
    { hint },
  );
}

function searchLoop(e: Emitter, search: Search, loop: Loop): Code {
  const { heap } = loop;
  const lookup = search.by === 'keys' ? emitLookup(e, search, heap) : undefined;
  if (lookup) return listLoop(e, loop, lookup);
  const values = new ScanValues(e);
  const find = compileFinder(
    values.scopeFor((oid) => e.catalog.get('relation', oid) as Index),
    search,
  );
  const reader = name('reader');
  return js`const ${reader} = ${batchesOf}(${find}(${e.context}, ${heap}, ${e.snapshot}, ${values.code()}), ${heap});
    ${batchLoop(e, loop, reader)}`;
}

/** The commonest search, for one value of each key, needs no finder. */
function emitLookup(e: Emitter, search: KeySearch, heap: Code): Code | undefined {
  const { matches } = search.test;
  if (!matches.every((match) => isSingle(match) && !match.orNull)) return undefined;
  const rules = lookupFor(
    e.cx,
    formsOf(e.cx, e.catalog.get('relation', search.index) as Index),
    search,
  );
  if (!rules) return undefined;
  const values = matches.map((match) => match.values[0]);
  const key = values.length === 1 ? emit(e, values[0]).code : emitRow(e, values);
  return js`${constant(rules)}.find(${e.context}, ${heap}, ${key})`;
}
