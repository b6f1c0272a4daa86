import type { Column, Relation } from '../../catalog/relations.js';
import { defaultOf, nullFor } from '../../plan/rewrite/defaults.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';

const compiledDefault = guardedBy((cx, column: Column) =>
  compileExpression(cx, defaultOf(cx.catalog, column) ?? nullFor(cx.catalog, column)),
);

/** Makes a whole row from values for some of the columns, and the defaults of the others. */
export type RowFiller = (cx: ExecutionContext, values: Row) => Row;

export function rowFiller(
  cx: ExecutionContext,
  relation: Relation,
  given: readonly number[],
): RowFiller {
  const cells = relation.columns.map((column, index) =>
    given.includes(index) ? given.indexOf(index) : compiledDefault(cx, column),
  );
  return fillerOf(cells);
}

/** Each cell is a position among the given values, or a default. */
function fillerOf(cells: readonly (number | CompiledExpression)[]): RowFiller {
  if (cells.every((cell, i) => cell === i)) return (_, values) => values;
  return (cx, values) =>
    cells.map((cell) => (typeof cell === 'number' ? values[cell] : cell(cx, NO_ROWS)));
}
