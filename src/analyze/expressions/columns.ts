import { findSchema } from '../../catalog/namespace.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { endsWithStar, locationOf, stringOf, type ColumnRef } from '../../syntax/nodes.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import { rulesOf } from '../clauses.js';
import { systemColumn } from '../scope-items.js';
import type { Scope, ScopeItem, Visible } from '../scope.js';
import { checkAggregateSyntax, placeAggregate } from './aggregate-rules.js';
import { bindArguments, matchCall } from './call-binding.js';
import { invalidLateralReference, missingColumn, missingTable } from './name-errors.js';
import { noteSetCall } from './set-calls.js';

type Location = number | undefined;

export function analyzeColumnRef(scope: Scope, node: ColumnRef): Expression {
  const location = locationOf(node);
  const { noColumns } = rulesOf(scope.clause);
  if (noColumns)
    throw sqlError('feature_not_supported', `cannot use column reference in ${noColumns}`, {
      location,
    });
  const star = endsWithStar(node.fields);
  const names = (star ? node.fields.slice(0, -1) : node.fields).map(stringOf);
  const found = preferring(scope, names, star, location, () =>
    findReference(scope, names, star, location),
  );
  if (found) return { ...found, location };
  const qualifier = star ? names : names.slice(0, -1);
  if (qualifier.length > 0 && !findItem(scope, qualifier, location))
    throw missingTable(scope, qualifier, location);
  throw missingColumn(scope, qualifier.at(-1), names.at(-1)!, location);
}

/**
 * Resolves a name that may be a routine's variable as well as something in the query, as the
 * routine's `variable_conflict` setting asks.
 */
export function preferring<T>(
  scope: Scope,
  names: readonly string[],
  star: boolean,
  location: Location,
  findInQuery: () => T | undefined,
): T | Expression | undefined {
  const { variables } = scope.options;
  if (!variables) return findInQuery();
  if (variables.conflict === 'variable') {
    return (
      variables.variable(names, star, location, true) ??
      findInQuery() ??
      variables.variable(names, star, location, false)
    );
  }
  const column = findInQuery();
  if (column && variables.conflict === 'column') return column;
  const variable = variables.variable(names, star, location, column !== undefined);
  if (!column || !variable) return column ?? variable;
  throw sqlError(
    'ambiguous_column',
    `column reference "${[...names, ...(star ? ['*'] : [])].join('.')}" is ambiguous`,
    { detail: 'It could refer to either a PL/pgSQL variable or a table column.', location },
  );
}

function findReference(
  scope: Scope,
  names: readonly string[],
  star: boolean,
  location: Location,
): Expression | undefined {
  if (star) return findItem(scope, names, location)?.wholeRow;
  const name = names.at(-1)!;
  if (names.length === 1)
    return findColumn(scope, name, location) ?? findItem(scope, names, location)?.wholeRow;
  const item = findItem(scope, names.slice(0, -1), location, name);
  return (
    item &&
    (columnIn(scope, item, name, location) ??
      callOnRecord(scope, name, { ...item.wholeRow, location }, location))
  );
}

function reachable(level: Scope): readonly Visible[] {
  return level.lateralActive ? level.visible : level.visible.filter(({ lateral }) => !lateral);
}

function ambiguousColumn(name: string, location: Location): SqlError {
  return sqlError('ambiguous_column', `column reference "${name}" is ambiguous`, { location });
}

/** An unqualified column, from the innermost level that has one. */
export function findColumn(
  scope: Scope,
  name: string,
  location: Location,
  localOnly = false,
): Expression | undefined {
  for (let level: Scope | undefined = scope; level; level = localOnly ? undefined : level.parent) {
    let found: Expression | undefined;
    for (const { item, byColumn, lateral } of reachable(level)) {
      const column = byColumn && columnIn(scope, item, name, location);
      if (!column) continue;
      if (found) throw ambiguousColumn(name, location);
      if (lateral === 'forbidden') throw invalidLateralReference(level, item, location);
      found = column;
    }
    if (found) return found;
  }
  return undefined;
}

const NO_SYSTEM_COLUMNS: Partial<Record<Scope['clause'], (name: string) => string>> = {
  check: (name) => `system column "${name}" reference in check constraint is invalid`,
  generated: (name) => `cannot use system column "${name}" in column generation expression`,
  'MERGE WHEN': (name) => `cannot use system column "${name}" in MERGE WHEN condition`,
};

export function columnIn(
  scope: Scope,
  item: ScopeItem,
  name: string,
  location: Location,
): Expression | undefined {
  let found: Expression | undefined;
  for (let i = 0; i < item.columns.length; i++) {
    if (item.columns[i].name !== name) continue;
    if (found) throw ambiguousColumn(name, location);
    found = item.columns[i].expression;
  }
  if (found) return found;
  const column = systemColumn(item, name);
  const refusal =
    column && column.index !== SYSTEM_COLUMN.tableoid && NO_SYSTEM_COLUMNS[scope.clause];
  if (refusal) throw sqlError('invalid_column_reference', refusal(name), { location });
  return column;
}

/** A FROM item by its alias, or by its table's name with or without the schema. */
export function findItem(
  scope: Scope,
  qualifier: readonly string[],
  location: Location,
  column = '*',
): ScopeItem | undefined {
  const { cx } = scope;
  const text = (): string => [...qualifier, column].join('.');
  if (qualifier.length > 3)
    throw sqlError('syntax_error', `improper qualified name (too many dotted names): ${text()}`, {
      location,
    });
  if (qualifier.length === 3 && qualifier[0] !== cx.databaseName) {
    if (scope.options.variables) return undefined;
    throw sqlError(
      'feature_not_supported',
      `cross-database references are not implemented: ${text()}`,
      { location },
    );
  }
  const name = qualifier.at(-1);
  const schema = qualifier.length > 1 ? (findSchema(cx, qualifier.at(-2)!)?.oid ?? 0) : undefined;
  const isMatch = ({ item, byName }: Visible): boolean =>
    byName &&
    item.name === name &&
    (schema === undefined || (!item.aliased && item.relation?.schema === schema));
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const matches = reachable(level).filter(isMatch);
    if (matches.length > 1)
      throw sqlError('ambiguous_alias', `table reference "${name}" is ambiguous`, { location });
    if (matches[0]?.lateral === 'forbidden')
      throw invalidLateralReference(level, matches[0].item, location);
    if (matches.length === 1) return matches[0].item;
  }
  return undefined;
}

/** Reads `value.name` as `name(value)`. Returns `undefined` unless exactly one function fits. */
export function callOnRecord(
  scope: Scope,
  name: string,
  value: Expression,
  location: number | undefined,
): Expression | undefined {
  const site = { names: [name], args: [value], location };
  const found = matchCall(scope, site);
  if (!Array.isArray(found)) return found;
  if (found.length !== 1) return undefined;
  const [overload] = found;
  const { routine } = overload;
  if (routine.variant === 'procedure') return undefined;
  if (routine.variant === 'function')
    return noteSetCall(scope, bindArguments(scope, site, overload), scope.lastSetCall);
  checkAggregateSyntax(site, routine);
  const call = bindArguments(scope, site, overload);
  return placeAggregate(scope, call, { args: call.args, orderBy: [], distinct: false });
}
