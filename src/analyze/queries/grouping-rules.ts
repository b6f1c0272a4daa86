import { isHashable } from '../../builtins/hashing/values.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ColumnReference, Expression, WholeRow } from '../../tree/expression.js';
import type { Grouping } from '../../tree/query.js';
import { findExpression, isExpression, sameTree, walk } from '../../tree/walk.js';
import { startOf } from '../properties.js';
import { systemColumnName } from '../scope-items.js';
import type { Scope } from '../scope.js';

/**
 * After aggregation, a column may be read only if it is grouped by, or its table's primary key is.
 */
export function checkGrouping(scope: Scope, grouping: Grouping, outputs: unknown): void {
  const { keys, sets } = grouping;
  const isKey = (expression: Expression): boolean => keys.some((key) => sameTree(key, expression));
  const alwaysGrouped = keys.filter(
    (_, position) => sets?.every((set) => set.includes(position)) ?? true,
  );
  const check = (tree: unknown, place: 'output' | 'subquery' | 'direct argument'): void =>
    walk(tree, (node) => {
      if (!isExpression(node)) return true;
      if (node.kind === 'aggregate' && node.query === scope.id) {
        check(node.directArgs, 'direct argument');
        return false;
      }
      if (node.kind === 'grouping' && node.query === scope.id) return false;
      if (
        (place !== 'subquery' || node.kind === 'column' || node.kind === 'wholeRow') &&
        isKey(node)
      )
        return false;
      if (node.kind === 'subquery' && place !== 'subquery') {
        check(node.test, place);
        check(node.query, 'subquery');
        return false;
      }
      const isUngrouped =
        (node.kind === 'column' || node.kind === 'wholeRow') && scope.owns(node.source);
      if (isUngrouped && !isDetermined(scope, node.source, alwaysGrouped))
        refuse(scope, node, place);
      return true;
    });
  walk(outputs, (node) => {
    const stray =
      isExpression(node) &&
      node.kind === 'grouping' &&
      node.query === scope.id &&
      node.args.find((arg) => !isKey(arg));
    if (!stray) return true;
    throw sqlError(
      'grouping_error',
      'arguments to GROUPING must be grouping expressions of the associated query level',
      { location: startOf(stray) },
    );
  });
  check(outputs, 'output');
  requireGroupingMethod(scope, grouping, outputs);
}

/**
 * PostgreSQL groups by sorting or by hashing. One key that cannot be sorted forces hashing, which
 * fails if another key cannot be hashed or an aggregate sorts its input.
 */
function requireGroupingMethod(scope: Scope, { keys, sets }: Grouping, outputs: unknown): void {
  const { cx } = scope;
  const isUnsortable = (key: Expression): boolean => !cx.type(key.type).compare;
  if (!keys.some(isUnsortable)) return;
  const isImplied = (key: Expression): boolean =>
    (key.kind === 'column' || key.kind === 'wholeRow') &&
    scope.owns(key.source) &&
    isDetermined(scope, key.source, keys);
  const sorts = (node: Expression): boolean =>
    node.kind === 'aggregate' &&
    node.query === scope.id &&
    (node.distinct || node.orderBy.length > 0);
  const isImpossible = (set: readonly Expression[]): boolean =>
    set.some(isUnsortable) &&
    (set.some((key) => !isHashable(cx.type(key.type))) || !!findExpression(outputs, sorts, true));
  const keySets = sets?.map((set) => set.map((i) => keys[i])) ?? [
    keys.filter((key) => !isImplied(key)),
  ];
  if (!keySets.some(isImpossible)) return;
  throw sqlError('feature_not_supported', 'could not implement GROUP BY', {
    detail: 'Some of the datatypes only support hashing, while others only support sorting.',
  });
}

/** Whether `keys` include the source's whole primary key, and so determine its other columns. */
function isDetermined(scope: Scope, source: number, keys: readonly Expression[]): boolean {
  const { relation } = scope.items.find(({ id }) => id === source)!;
  const primaryKey =
    relation &&
    scope.cx.catalog.constraintsOn(relation.oid).find(({ variant }) => variant === 'primaryKey');
  if (primaryKey?.variant !== 'primaryKey' || primaryKey.deferrable) return false;
  return primaryKey.columns.every((index) =>
    keys.some((key) => key.kind === 'column' && key.source === source && key.index === index),
  );
}

function refuse(scope: Scope, node: ColumnReference | WholeRow, place: string): never {
  const item = scope.items.find(({ id }) => id === node.source)!;
  const column =
    node.kind === 'wholeRow'
      ? '*'
      : (systemColumnName(node.index) ??
        item.columns.find(({ expression }) => sameTree(expression, node))?.name);
  const { location } = node;
  if (place === 'subquery')
    throw sqlError(
      'grouping_error',
      `subquery uses ungrouped column "${item.name}.${column}" from outer query`,
      { location },
    );
  const detail =
    place === 'direct argument'
      ? 'Direct arguments of an ordered-set aggregate must use only grouped columns.'
      : undefined;
  const message = `column "${item.name}.${column}" must appear in the GROUP BY clause or be used in an aggregate function`;
  throw sqlError('grouping_error', message, { detail, location });
}
