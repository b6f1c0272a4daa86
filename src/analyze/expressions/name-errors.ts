import { findOne } from '../../catalog/namespace.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Scope, ScopeItem, Visible } from '../scope.js';

type Location = number | undefined;

/** The greatest edit distance at which a column is suggested for a misspelt name. */
const MAX_DISTANCE = 3;

function unreachableEntry(name: string): string {
  return `There is an entry for table "${name}", but it cannot be referenced from this part of the query.`;
}

function invalidReference(
  name: string,
  location: Location,
  detail?: string,
  hint?: string,
): SqlError {
  return sqlError('undefined_table', `invalid reference to FROM-clause entry for table "${name}"`, {
    detail,
    hint,
    location,
  });
}

export function invalidLateralReference(
  level: Scope,
  item: ScopeItem,
  location: Location,
): SqlError {
  const advice =
    level.target === item
      ? { hint: unreachableEntry(item.name) }
      : { detail: 'The combining JOIN type must be INNER or LEFT for a LATERAL reference.' };
  return sqlError(
    'invalid_column_reference',
    `invalid reference to FROM-clause entry for table "${item.name}"`,
    { ...advice, location },
  );
}

function visibility(
  scope: Scope,
  item: ScopeItem,
): (Visible & { needsLateral: boolean }) | undefined {
  for (const level of scope.levels()) {
    const visible = level.visible.find((each) => each.item === item);
    if (visible)
      return { ...visible, needsLateral: visible.lateral === 'allowed' && !level.lateralActive };
  }
  return undefined;
}

function allItems(scope: Scope): ScopeItem[] {
  return [...scope.levels()].flatMap((level) => level.items);
}

export function missingTable(
  scope: Scope,
  qualifier: readonly string[],
  location: Location,
): SqlError {
  const name = qualifier.at(-1)!;
  const relation = findOne(scope.cx, 'relation', { schema: qualifier.at(-2), name });
  const cte = scope.findCte(name);
  const isMeant = (item: ScopeItem): boolean =>
    item.name === name ||
    (item.source?.kind === 'cte'
      ? item.source.cte === cte?.id
      : item.source !== undefined && relation !== undefined && item.relation?.oid === relation.oid);
  const item = allItems(scope).find(isMeant);
  if (!item)
    return sqlError('undefined_table', `missing FROM-clause entry for table "${name}"`, {
      location,
    });
  const visible = visibility(scope, item);
  if (item.aliased && item.name !== name && visible?.byName && !visible.needsLateral) {
    return invalidReference(
      name,
      location,
      undefined,
      `Perhaps you meant to reference the table alias "${item.name}".`,
    );
  }
  const hint = visible?.needsLateral
    ? 'To reference that table, you must mark this subquery with LATERAL.'
    : undefined;
  return invalidReference(name, location, unreachableEntry(item.name), hint);
}

export function missingColumn(
  scope: Scope,
  table: string | undefined,
  name: string,
  location: Location,
): SqlError {
  const message =
    table === undefined
      ? `column "${name}" does not exist`
      : `column ${table}.${name} does not exist`;
  const items = allItems(scope).filter((item) => item.id !== undefined);
  const exact = items.filter(
    (item) =>
      (table ?? item.name) === item.name && item.columns.some((column) => column.name === name),
  );
  const advice =
    exact.length > 0
      ? unreachableColumn(scope, exact, table, name)
      : { hint: suggestion(items, table, name) };
  return sqlError('undefined_column', message, { ...advice, location });
}

function unreachableColumn(
  scope: Scope,
  items: readonly ScopeItem[],
  table: string | undefined,
  name: string,
): { detail: string; hint?: string } {
  if (items.length > 1) {
    const detail = `There are columns named "${name}", but they are in tables that cannot be referenced from this part of the query.`;
    return { detail, hint: table === undefined ? 'Try using a table-qualified name.' : undefined };
  }
  const detail = `There is a column named "${name}" in table "${items[0].name}", but it cannot be referenced from this part of the query.`;
  const visible = visibility(scope, items[0]);
  if (visible?.needsLateral)
    return { detail, hint: 'To reference that column, you must mark this subquery with LATERAL.' };
  const needsQualifier = table === undefined && visible?.byName && !visible.byColumn;
  return {
    detail,
    hint: needsQualifier
      ? 'To reference that column, you must use a table-qualified name.'
      : undefined,
  };
}

function suggestion(
  items: readonly ScopeItem[],
  table: string | undefined,
  name: string,
): string | undefined {
  const near = items.flatMap((item) =>
    item.columns.flatMap((column) => {
      const own = editDistance(column.name, name);
      const distance = own + (table === undefined ? 0 : editDistance(item.name, table));
      return own <= name.length / 2 && distance <= MAX_DISTANCE
        ? [{ distance, text: `the column "${item.name}.${column.name}"` }]
        : [];
    }),
  );
  const least = Math.min(...near.map(({ distance }) => distance));
  const nearest = near.filter(({ distance }) => distance === least).map(({ text }) => text);
  return nearest.length === 1 || nearest.length === 2
    ? `Perhaps you meant to reference ${nearest.join(' or ')}.`
    : undefined;
}

export function editDistance(a: string, b: string): number {
  const target = Array.from(b);
  let row = Array.from({ length: target.length + 1 }, (_, i) => i);
  for (const character of a) {
    const next = [row[0] + 1];
    target.forEach((other, j) =>
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (character === other ? 0 : 1))),
    );
    row = next;
  }
  return row[target.length];
}
