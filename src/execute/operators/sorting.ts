import { Catalog } from '../../catalog/catalog.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import { forEachIn } from '../../codegen/loops.js';
import { tupleOf, type LimitPlan, type SortPlan } from '../../plan/plan.js';
import type { Expression } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';
import { ascending, hashKeyOf, valueOrder } from '../comparing.js';
import { Emitter } from '../emitter.js';
import { emit, emitList } from '../expressions/emit.js';
import { rowCount } from '../runtime/rows.js';
import { sortRows, type SortColumn } from '../runtime/sort.js';
import { consumeAll, produce } from './produce.js';
import { unpackFrom } from './tuples.js';

/** Below this, keeping only the best rows so far saves nothing. */
const LEAST_TRIMMED_BATCH = 256;

/** Compares arrays that hold the keys. */
export function compileRowOrder(
  catalog: Catalog,
  keys: readonly SortKey[],
  slotOf = (key: number): number => key,
): Comparator<Row> {
  const steps = keys.map(({ expression, descending, nullsFirst }, i) => {
    const nullOrder = nullsFirst ? -1 : 1;
    return js`x = a[${slotOf(i)}]; y = b[${slotOf(i)}];
      if (x !== y) {
        if (x === null) return ${nullOrder};
        if (y === null) return ${-nullOrder};
        const order = ${valueOrder(catalog, expression)}(${descending ? js`y, x` : js`x, y`});
        if (order !== 0) return order;
      }`;
  });
  return compile(js`(a, b) => { let x, y; ${steps} return 0; }`);
}

export function sortColumns(
  catalog: Catalog,
  keys: readonly SortKey[],
  slotOf = (key: number): number => key,
): SortColumn[] {
  return keys.map(({ expression, descending, nullsFirst }, i) => {
    const { category, primitive } = catalog.type(expression.type);
    const isOwnKey = primitive && !hashKeyOf(catalog, [expression]);
    const numeric = primitive === true && ['N', 'D', 'E'].includes(category);
    return {
      slot: slotOf(i),
      descending,
      nullsFirst,
      numeric,
      primitiveOrder: isOwnKey ? valueOrder(catalog, expression) : undefined,
    };
  });
}

/** Each sorted item is the keys followed by the input's rows, or just the input's row if that has the keys in it. */
export function produceSorted(e: Emitter, { id, input, keys, bound }: SortPlan, body: Code): Code {
  const sources = tupleOf(input);
  const columns = keys.flatMap(({ expression: key }) =>
    key.kind === 'column' && key.source === sources[0] && key.index >= 0 ? [key.index] : [],
  );
  const sortsRows = sources.length === 1 && columns.length === keys.length;
  const slotOf = (position: number): number => (sortsRows ? columns[position] : position);
  const [items, cutoff, item] = [name(), name(), e.row(sortsRows ? sources[0] : id)];
  const compare = compileRowOrder(e.catalog, keys, slotOf);
  const made = (): Code | false =>
    !sortsRows &&
    js`const ${item} = [${join([
      emitList(
        e,
        keys.map(({ expression }) => expression),
      ),
      ...sources.map((source) => e.row(source)),
    ])}];`;
  const keep =
    bound === undefined || bound <= 0
      ? js`${items}.push(${item});`
      : js`if ((${cutoff} === undefined || ${compare}(${item}, ${cutoff}) < 0) && ${items}.push(${item}) >= ${Math.max(2 * bound, LEAST_TRIMMED_BATCH)}) {
          ${items}.sort(${compare}).length = ${bound};
          ${cutoff} = ${items}[${bound - 1}];
        }`;
  return js`{ const ${items} = []; let ${cutoff};
    ${consumeAll(e, input, () => js`${made()} ${keep}`)}
    ${forEachIn(item, js`${sortRows}(${items}, ${compare}, ${constant(sortColumns(e.catalog, keys, slotOf))})`, js`${e.tick()} ${sortsRows ? js`const ${e.row(id)} = null;` : unpackFrom(e, sources, item, keys.length)} ${body}`)} }`;
}

export function produceLimited(e: Emitter, { input, offset, limit, ties }: LimitPlan, body: Code): Code {
  const [skipped, wanted, done, last, keys] = [name(), name(), name(), name(), name()];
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
