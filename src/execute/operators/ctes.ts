import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { locationOfRow } from '../../plan/plan.js';
import { planQuery } from '../../plan/query.js';
import type { Cte, CteSource, Query, SetOperationSource, SourceId } from '../../tree/query.js';
import { Emitter } from '../emitter.js';
import { emitAll } from '../expressions/emit.js';
import { RowBuffer } from '../runtime/rows.js';

import { produce, produceStatement } from './produce.js';
import { columnsOfSource, deduplicator } from './sets.js';
import { generator } from './tuples.js';

/**
 * The variable for the rows of a recursive query's latest step. All the rows of a WITH query are in
 * the row variable of its id, so this borrows that of its location.
 */
function workingRows(e: Emitter, cte: SourceId): Code {
  return e.row(locationOfRow(cte));
}

export function produceWith(e: Emitter, ctes: readonly Cte[], main: () => Code): Code {
  const starts: Code[] = [];
  const buffers = ctes.map((cte) => {
    const isFixed = e.isFixed(cte.statement, cte.id);
    const buffer = js`new ${constant(RowBuffer)}(${generator(e, () => yieldRows(e, cte))})`;
    if (isFixed) e.fixedCtes.add(cte.id);
    if (cte.statement.kind !== 'select') starts.unshift(js`${e.row(cte.id)}.drain();`);
    return js`const ${e.row(cte.id)} = ${isFixed ? js`(${e.statementVariable()} ??= ${buffer})` : buffer};`;
  });
  // WITH queries that write run to their end, however little of them the main statement read.
  const unread = starts.length > 0 && js`${e.writes}.beforeFinish = () => { ${starts} };`;
  return js`{ ${buffers} ${unread} ${main()} }`;
}

function yieldRows(e: Emitter, { id, statement, recursive, columns }: Cte): Code {
  if (!recursive) return produceStatement(e, statement, (row) => (row ? js`yield ${row};` : js``));
  const { ctes, from } = statement as Query;
  const union = from[0] as SetOperationSource;
  const unique = union.all ? undefined : deduplicator(e, columnsOfSource(id, columns));
  const next = name('next');
  const side = (query: Query): Code => {
    const { plan, output } = planQuery(e.planner, query);
    const add = js`${next}.push(${e.row(output)}); yield ${e.row(output)};`;
    return produce(
      e,
      plan,
      unique ? unique.ifNew(emitAll(e, columnsOfSource(output, columns)), add) : add,
    );
  };
  return produceWith(
    e,
    ctes,
    () => js`let ${next} = []; ${unique?.declaration} ${side(union.left)}
    while (${next}.length > 0) { ${e.tick()} const ${workingRows(e, id)} = ${next}; ${next} = []; ${side(union.right)} }`,
  );
}

export function produceCteRows(e: Emitter, { id, cte, recursive }: CteSource, body: Code): Code {
  const row = e.row(id);
  const i = name('i');
  if (recursive) return forEachIn(row, workingRows(e, cte), body);
  return js`for (let ${i} = 0, ${row}; (${row} = ${e.row(cte)}.at(${i})) !== undefined; ${i}++) { ${e.tick()} ${body} }`;
}
