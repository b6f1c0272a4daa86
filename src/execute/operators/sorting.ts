import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { tupleOf, type LimitPlan, type SortPlan } from '../../plan/plan.js';
import { ascending } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { compileRowOrder } from '../comparing.js';
import type { Emitter } from '../emitter.js';
import { emit, emitList } from '../expressions/emit.js';
import { prefetch } from '../runtime/prefetch.js';
import { rankersFor } from '../runtime/ranks.js';
import { RowList } from '../runtime/row-list.js';
import { rowCount } from '../runtime/rows.js';
import { sortRows } from '../runtime/sort.js';
import { consumeAll, produce } from './produce.js';
import { unpackFrom } from './tuples.js';

/** Below this, keeping only the best rows so far saves nothing. */
const LEAST_TRIMMED_BATCH = 256;

/**
 * The items that are sorted are the input's own rows, if every key is a column of its one source.
 * Otherwise each is an array of the keys and then the tuple's rows. With a `bound`, only the best
 * so many are kept.
 */
export function produceSorted(e: Emitter, { id, input, keys, bound }: SortPlan, body: Code): Code {
  const sources = tupleOf(input);
  const columns = keys.flatMap(({ expression: key }) =>
    key.kind === 'column' && key.source === sources[0] && key.index >= 0 ? [key.index] : [],
  );
  const sortsRows = sources.length === 1 && columns.length === keys.length;
  const slotOf = (position: number): number => (sortsRows ? columns[position] : position);
  const items = name('items');
  const cutoff = name('cutoff');
  const ordered = name('sorted');
  const i = name('i');
  const item = e.row(sortsRows ? sources[0] : id);
  const compare = compileRowOrder(e.catalog, keys, slotOf);
  const makeItem = (): Code | undefined => {
    if (sortsRows) return undefined;
    const expressions = keys.map(({ expression }) => expression);
    const cells = [emitList(e, expressions), ...sources.map((source) => e.row(source))];
    return js`const ${item} = [${join(cells)}];`;
  };
  const isBounded = bound !== undefined && bound > 0;
  const keep = isBounded
    ? js`if ((${cutoff} === undefined || ${compare}(${item}, ${cutoff}) < 0) && ${items}.push(${item}) >= ${Math.max(2 * bound, LEAST_TRIMMED_BATCH)}) {
          ${items}.sort(${compare}).length = ${bound};
          ${cutoff} = ${items}[${bound - 1}];
        }`
    : js`${items}.push(${item});`;
  const rankers = constant(rankersFor(e.catalog, keys, slotOf));
  const sorted = js`${sortRows}(${items}${!isBounded && js`.toArray()`}, ${compare}, ${rankers})`;
  const unpacked = sortsRows
    ? js`const ${e.row(id)} = null;`
    : unpackFrom(e, sources, item, keys.length);
  return js`{ const ${items} = ${isBounded ? js`[]` : js`new ${constant(RowList)}()`}; let ${cutoff};
    ${consumeAll(e, input, () => js`${makeItem()} ${keep}`)}
    for (let ${ordered} = ${sorted}, ${i} = 0; ${i} < ${ordered}.length; ${i}++) {
      const ${item} = ${ordered}[${i}];
      ${prefetch}(${ordered}, ${i}); ${e.tick()} ${unpacked} ${body}
    } }`;
}

export function produceLimited(
  e: Emitter,
  { input, offset, limit, ties }: LimitPlan,
  body: Code,
): Code {
  const skipped = name('skipped');
  const wanted = name('wanted');
  const done = name('done');
  const last = name('last');
  const keys = name('keys');
  const count = (expression: Expression | undefined, clause: string): Code =>
    js`${rowCount}(${expression ? emit(e, expression).code : js`null`}, ${constant(clause)})`;
  const pass = ties
    ? js`const ${keys} = [${emitList(e, ties)}];
        if (${wanted}-- <= 0 && ${compileRowOrder(e.catalog, ties.map(ascending))}(${keys}, ${last}) !== 0) break ${done};
        ${last} = ${keys}; ${body}`
    : js`${body} if (--${wanted} <= 0) break ${done};`;
  return js`{ let ${skipped} = ${count(offset, 'OFFSET')}, ${wanted} = ${count(limit, 'LIMIT')}, ${last};
    if (${wanted} > 0) ${done}: { ${produce(e, input, js`if (${skipped} > 0) ${skipped}--; else { ${pass} }`)} } }`;
}
