import type { Context } from '../../builtins/context.js';
import { sqlError } from '../../errors/sql-error.js';
import { invalidParameter } from '../../types/data-errors.js';
import type { Field } from '../../types/type.js';
import { invalidReturnType, mismatch, queryAsText, type TextRow } from './text-rows.js';

const INVALID_SOURCE = 'invalid crosstab source data query';

/** Runs of consecutive rows with the same name. */
function groupsOf(rows: readonly TextRow[]): TextRow[][] {
  const groups: TextRow[][] = [];
  for (const row of rows) {
    const group = groups.at(-1);
    if (group && group[0][0] === row[0]) group.push(row);
    else groups.push([row]);
  }
  return groups;
}

/** Each group's values fill the columns from the left. */
export function crosstabByPosition(cx: Context, fields: readonly Field[], sql: string): TextRow[] {
  const { columns, rows } = queryAsText(cx, sql);
  if (rows.length === 0) return [];
  if (columns.length !== 3) {
    throw invalidParameter(INVALID_SOURCE, {
      detail: 'The query must return 3 columns: row_name, category, and value.',
    });
  }
  if (fields.length < 2)
    throw invalidReturnType('crosstab', 'Return row must have at least two columns.');
  fields.forEach((field, i) => {
    const types = mismatch(cx, columns[i === 0 ? 0 : 2], field);
    const [role, place] = i === 0 ? ['row_name', ''] : ['value', ` in column ${i + 1}`];
    if (types)
      throw invalidReturnType(
        'crosstab',
        `Source ${role} datatype ${types[0]} does not match return ${role} datatype ${types[1]}${place}.`,
      );
  });
  return groupsOf(rows).map((group) => [group[0][0], ...group.map((row) => row[2])]);
}

function categoryPositions(cx: Context, sql: string): Map<string | null, number> {
  const { columns, rows } = queryAsText(cx, sql);
  if (rows.length > 0 && columns.length !== 1) {
    throw invalidParameter('invalid crosstab categories query', {
      detail: 'The query must return one column.',
    });
  }
  const positions = new Map<string | null, number>();
  for (const [category] of rows) {
    if (category === null)
      throw sqlError('null_value_not_allowed', 'crosstab category value must not be null');
    if (positions.has(category)) throw sqlError('duplicate_object', 'duplicate category name');
    positions.set(category, positions.size);
  }
  return positions;
}

/**
 * Each value goes under its category. Columns before the category come from the first row of the
 * group.
 */
export function crosstabByCategory(
  cx: Context,
  fields: readonly Field[],
  sql: string,
  categoriesSql: string,
): TextRow[] {
  if (fields.length < 2)
    throw invalidReturnType('crosstab', 'Return row must have at least two columns.');
  const positions = categoryPositions(cx, categoriesSql);
  const { columns, rows } = queryAsText(cx, sql);
  if (rows.length === 0) return [];
  if (positions.size === 0)
    throw sqlError(
      'cardinality_violation',
      'crosstab categories query must return at least one row',
    );
  if (columns.length < 3) {
    throw invalidParameter(INVALID_SOURCE, {
      detail: 'The query must return at least 3 columns: row_name, category, and value.',
    });
  }
  const leading = columns.length - 2;
  if (fields.length !== leading + positions.size) {
    throw invalidReturnType(
      'crosstab',
      `Return row must have ${leading + positions.size} columns, not ${fields.length}.`,
    );
  }
  return groupsOf(rows).map((group) => {
    const result = group[0].slice(0, leading);
    for (const row of group) {
      const position = positions.get(row[leading]);
      if (position !== undefined) result[leading + position] = row[leading + 1];
    }
    return result;
  });
}
