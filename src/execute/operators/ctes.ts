import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { locationOfRow, type CtePlan, type QueryPlan } from '../../plan/plan.js';
import type { CteSource, SourceId } from '../../tree/query.js';
import type { Emitter } from '../emitter.js';
import { emitAll } from '../expressions/emit.js';
import { RowBuffer } from '../runtime/rows.js';
import { produce, produceRows } from './produce.js';
import { columnsOfSource, deduplicator } from './sets.js';
import { generator } from './tuples.js';

/**
 * The variable for the rows of a recursive query's latest step. All the rows of a WITH query are in
 * the row variable of its id, so this borrows that of its location.
 */
function workingRows(e: Emitter, cte: SourceId): Code {
  return e.row(locationOfRow(cte));
}

export function produceWith(e: Emitter, ctes: readonly CtePlan[], main: Code): Code {
  const buffers = ctes.map((cte) => {
    const buffer = js`new ${constant(RowBuffer)}(${generator(e, () => yieldRows(e, cte))})`;
    const rows = cte.isKept ? js`(${e.statementVariable()} ??= ${buffer})` : buffer;
    return js`const ${e.row(cte.id)} = ${rows};`;
  });
  const drains = ctes.filter(({ writes }) => writes).map(({ id }) => js`${e.row(id)}.drain();`);
  const unread = drains.length > 0 && js`${e.writes}.beforeFinish = () => { ${drains.reverse()} };`;
  return js`{ ${buffers} ${unread} ${main} }`;
}

function yieldRows(e: Emitter, cte: CtePlan): Code {
  const { id, recursion, columns } = cte;
  if (!recursion) return produceRows(e, cte, (row) => (row ? js`yield ${row};` : js``));
  const unique = recursion.all ? undefined : deduplicator(e, columnsOfSource(id, columns));
  const next = name('next');
  const side = ({ plan, output }: QueryPlan): Code => {
    const add = js`${next}.push(${e.row(output)}); yield ${e.row(output)};`;
    const values = unique && emitAll(e, columnsOfSource(output, columns));
    return produce(e, plan, values ? unique.ifNew(values, add) : add);
  };
  return produceWith(
    e,
    recursion.ctes,
    js`let ${next} = []; ${unique?.declaration} ${side(cte)}
    while (${next}.length > 0) { ${e.tick()} const ${workingRows(e, id)} = ${next}; ${next} = []; ${side(recursion.step)} }`,
  );
}

export function produceCteRows(e: Emitter, { id, cte, recursive }: CteSource, body: Code): Code {
  const row = e.row(id);
  const i = name('i');
  if (recursive) return forEachIn(row, workingRows(e, cte), body);
  return js`for (let ${i} = 0, ${row}; (${row} = ${e.row(cte)}.at(${i})) !== undefined; ${i}++) { ${e.tick()} ${body} }`;
}
