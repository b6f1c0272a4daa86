import type { Index, Relation, Sequence, SystemView } from '../../catalog/relations.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn, forEachOf } from '../../codegen/loops.js';
import { sqlError } from '../../errors/sql-error.js';
import type { IndexAccess, KeyAccess, Scan } from '../../plan/access/scan.js';
import { locationOfRow, rowsOfScan } from '../../plan/plan.js';
import { Heap } from '../../storage/heap.js';
import { PageScan } from '../../storage/page-scan.js';
import type { Expression } from '../../tree/expression.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Emitter } from '../emitter.js';
import { emit, emitRow } from '../expressions/emit.js';
import { rowMapper } from '../writes/partitions.js';
import { indexRules, mergePositions } from './index-rules.js';
import { generator, pack, unpack } from './tuples.js';

/** A page of rows costs this much fuel. */
const PAGE_FUEL = 64;
/** The owner of the statement variable for the catalog that system views show. */
const STATEMENT_CATALOG = {};

export function produceScan(e: Emitter, scan: Scan, body: Code): Code {
  const relation = e.catalog.get('relation', scan.relation);
  const row = e.row(scan.id);
  e.describeRow(scan.id, relation);
  if (scan.partitions) return producePartitions(e, scan, scan.partitions, body);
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
  if (relation.variant === 'materializedView' && !relation.populated)
    return js`${refuseUnpopulated}(${constant(relation)});`;
  const heap = name('heap');
  const position = name('position');
  const located = js`${scan.located && js`const ${e.row(locationOfRow(scan.id))} = ${e.array([position, heap])};`} ${body}`;
  const loop =
    scan.searches.length > 0
      ? indexLoop(e, scan.searches, heap, position, row, located)
      : heapLoop(e, heap, position, row, located);
  return js`{ const ${heap} = ${e.context}.transaction.store.heap(${constant(relation)}); ${loop} }`;
}

function producePartitions(e: Emitter, scan: Scan, partitions: readonly Scan[], body: Code): Code {
  const parent = e.catalog.get('relation', scan.relation);
  const tuple = name('tuple');
  const yields = (partition: Scan): Code => {
    const toParent = rowMapper(e.catalog.get('relation', partition.relation), parent);
    const row = e.row(partition.id);
    const tuple = pack(e, rowsOfScan(partition));
    return produceScan(
      e,
      partition,
      js`{ const found = ${toParent}(${row}); { const ${row} = found; yield ${tuple}; } }`,
    );
  };
  const tuples = generator(e, () => js`${partitions.map(yields)}`);
  return forEachOf(tuple, tuples, js`${unpack(e, rowsOfScan(scan), tuple)} ${body}`);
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

/** One loop, and not one inside another, since V8 would optimise the query once for each. */
function heapLoop(e: Emitter, heap: Code, position: Code, row: Code, body: Code): Code {
  const pages = name('pages');
  const rows = name('rows');
  const slot = name('slot');
  const end = name('end');
  return js`for (let ${pages} = new ${constant(PageScan)}(${heap}, ${e.snapshot}), ${rows}, ${slot} = 0, ${end} = 0; ; ${slot}++) {
      if (${slot} === ${end}) {
        if (!${pages}.advance()) break;
        ${e.context}.fuel -= ${PAGE_FUEL}; ${e.tick()}
        ${rows} = ${pages}.rows; ${slot} = ${pages}.start; ${end} = ${pages}.end;
      }
      const ${row} = ${rows}[${slot}];
      if (${row} === null) continue;
      const ${position} = ${pages}.base + ${slot};
      ${body}
    }`;
}

function emitSearch(e: Emitter, access: IndexAccess, heap: Code): Code {
  const { equal, anyOf, low, high, order } = access;
  const whole = indexRules(e.cx, e.catalog.get('relation', access.index) as Index);
  const index = low || high || order ? whole : whole.leading(e.cx, equal.length + (anyOf ? 1 : 0));
  const bound = (expression: Expression | undefined): Code =>
    expression ? emit(e, expression).code : js`undefined`;
  const target = js`${e.context}, ${heap}`;
  if (equal.length === index.width) {
    const key = equal.length === 1 ? bound(equal[0]) : emitRow(e, equal);
    return js`${constant(index)}.find(${target}, ${key})`;
  }
  const prefix = emitRow(e, equal);
  if (anyOf) return js`${constant(index)}.findAny(${target}, ${prefix}, ${bound(anyOf)})`;
  return js`${constant(index)}.findRange(${target}, ${e.snapshot}, ${prefix}, ${bound(low)}, ${bound(high)}, ${constant(order)})`;
}

function indexLoop(
  e: Emitter,
  searches: readonly IndexAccess[],
  heap: Code,
  position: Code,
  row: Code,
  body: Code,
): Code {
  const found = searches.map((search) => emitSearch(e, search, heap));
  const loop = searches[0].order ? forEachOf : forEachIn;
  return loop(
    position,
    found.length === 1 ? found[0] : js`${mergePositions}([${join(found)}])`,
    js`const ${row} = ${heap}.visibleRow(${position}, ${e.snapshot});
    if (${row} !== null) { ${e.tick()} ${body} }`,
  );
}
