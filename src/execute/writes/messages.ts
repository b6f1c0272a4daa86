import { hasColumnPrivilege, hasPrivilege } from '../../catalog/privileges.js';
import { liveColumns, type Relation } from '../../catalog/relations.js';
import { keyDefinition } from '../../deparse/index.js';
import type { ReportFields } from '../../errors/sql-error.js';
import { isRowSecurityActive } from '../../plan/rewrite/policies.js';
import { quoteIdentifier, truncateIdentifier } from '../../syntax/identifiers.js';
import type { Expression } from '../../tree/expression.js';
import { writeValue } from '../../types/text-io.js';
import type { Oid, Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

const LONGEST_SHOWN_VALUE = 64;

export function tableFields(
  cx: ExecutionContext,
  table: Relation,
  constraint?: string,
  detail?: string,
): ReportFields {
  return {
    schema: cx.catalog.get('schema', table.schema).name,
    table: table.name,
    constraint,
    detail,
  };
}

export function valueText(cx: ExecutionContext, type: Oid, value: Value): string {
  return writeValue(cx.type(type), value, cx) ?? 'null';
}

function clipped(text: string): string {
  const shown = truncateIdentifier(text, LONGEST_SHOWN_VALUE);
  return shown === text ? text : `${shown}...`;
}

/** An error must not show values that its reader could not select. */
export function mayRead(
  cx: ExecutionContext,
  table: Relation,
  columns: readonly number[],
): boolean {
  const { catalog, currentRole } = cx;
  return (
    !isRowSecurityActive(catalog, table, currentRole) &&
    columns.every((column) => hasColumnPrivilege(catalog, currentRole, table, column, 'SELECT'))
  );
}

/**
 * The DETAIL that shows a row, as far as the role may see it. `supplied` are the columns that the
 * user gave values for, and so already knows.
 */
export function failingRow(
  cx: ExecutionContext,
  table: Relation,
  row: Row,
  supplied: readonly number[],
): string | undefined {
  if (isRowSecurityActive(cx.catalog, table, cx.currentRole)) return undefined;
  const shown = liveColumns(table).filter(
    (column) => supplied.includes(column) || mayRead(cx, table, [column]),
  );
  const values = shown.map((index) => {
    const { type, generated } = table.columns[index];
    return generated && !generated.stored ? 'virtual' : clipped(valueText(cx, type, row[index]));
  });
  if (hasPrivilege(cx.catalog, cx.currentRole, table, 'SELECT'))
    return `Failing row contains (${values.join(', ')}).`;
  if (shown.length === 0) return undefined;
  const names = shown.map((index) => table.columns[index].name);
  return `Failing row contains (${names.join(', ')}) = (${values.join(', ')}).`;
}

/** The two halves of `(a, b)=(1, 2)`, or `undefined` if the role may not see them. */
export function keyText(
  cx: ExecutionContext,
  table: Relation,
  keys: readonly Expression[],
  values: Row,
): [names: string, values: string] | undefined {
  const columns = keys.flatMap((key) => (key.kind === 'column' ? [key.index] : liveColumns(table)));
  if (!mayRead(cx, table, columns)) return undefined;
  const names = keys.map((key) =>
    key.kind === 'column'
      ? quoteIdentifier(table.columns[key.index].name)
      : keyDefinition(cx, key, table),
  );
  const texts = keys.map(({ type }, i) => valueText(cx, type, values[i]));
  return [names.join(', '), texts.join(', ')];
}
