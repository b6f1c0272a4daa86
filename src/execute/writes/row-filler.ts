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

const alwaysNull: CompiledExpression = () => null;

/** Makes a whole row from values for some of the columns, and the defaults of the others. */
export type RowFiller = (cx: ExecutionContext, values: Row) => Row;

export function rowFiller(
  cx: ExecutionContext,
  relation: Relation,
  given: readonly number[],
  command: 'INSERT' | 'COPY' = 'INSERT',
): RowFiller {
  const cells = relation.columns.map((column, index) => {
    if (given.includes(index)) return given.indexOf(index);
    // COPY does not ask a domain whether it takes the null of an omitted column.
    const isPlainNull = command === 'COPY' && !defaultOf(cx.catalog, column);
    return isPlainNull ? alwaysNull : compiledDefault(cx, column);
  });
  return fillerOf(cells);
}

/** Each cell is a position among the given values, or a default. */
function fillerOf(cells: readonly (number | CompiledExpression)[]): RowFiller {
  if (cells.every((cell, i) => cell === i)) return (_, values) => values;
  return (cx, values) =>
    cells.map((cell) => (typeof cell === 'number' ? values[cell] : cell(cx, NO_ROWS)));
}
