import { isHashable } from '../../builtins/hashing/values.js';
import { sqlError } from '../../errors/sql-error.js';
import { locationOf, nodeAs, type Node, type SelectStmt } from '../../syntax/nodes.js';
import type { ColumnReference, Expression, WholeRow } from '../../tree/expression.js';
import type { Grouping, GroupingElement, Target } from '../../tree/query.js';
import { findExpression, isExpression, sameTree, walk } from '../../tree/walk.js';
import { requireComparable } from '../operators.js';
import { startOf } from '../properties.js';
import { systemColumnName } from '../scope-items.js';
import type { Scope } from '../scope.js';
import { analyzeOutputReference } from './ordering.js';

const MAX_CUBE_ITEMS = 12;
const MAX_GROUPING_SETS = 4096;

type KeySet = readonly number[];

export function analyzeGroupBy(scope: Scope, node: SelectStmt, targets: Target[]): Grouping {
  const keys: Expression[] = [];
  const keysIn = (item: Node): number[] => {
    const row = nodeAs(item, 'RowExpr');
    if (row?.row_format === 'COERCE_IMPLICIT_CAST') return row.args!.flatMap(keysIn);
    const key = analyzeOutputReference(scope, 'GROUP BY', item, targets);
    requireComparable(scope.cx, key, 'equality');
    const position = keys.findIndex((other) => sameTree(other, key));
    return [position < 0 ? keys.push(key) - 1 : position];
  };
  const elementOf = (item: Node): GroupingElement => {
    const set = nodeAs(item, 'GroupingSet');
    if (!set || set.kind === 'GROUPING_SET_EMPTY')
      return { kind: 'keys', keys: set ? [] : keysIn(item) };
    const kind =
      set.kind === 'GROUPING_SET_ROLLUP'
        ? 'rollup'
        : set.kind === 'GROUPING_SET_CUBE'
          ? 'cube'
          : 'sets';
    if (kind === 'cube' && set.content!.length > MAX_CUBE_ITEMS) {
      throw sqlError('too_many_columns', `CUBE is limited to ${MAX_CUBE_ITEMS} elements`, {
        location: locationOf(set),
      });
    }
    return { kind, items: set.content!.map(elementOf) };
  };
  const written = node.groupClause!.map(elementOf);
  if (!node.groupClause!.some((item) => 'GroupingSet' in item)) return { keys };
  let sets = product(written.map(setsOf)).map((set) => [...new Set(set)]);
  if (node.groupDistinct)
    sets = [...new Map(sets.map((set) => [set.toSorted().join(), set])).values()];
  const targetKeys = targets.map(({ expression }) =>
    keys.findIndex(
      (key) => key === expression || (key.kind !== 'constant' && sameTree(key, expression)),
    ),
  );
  return { keys, sets, written, targetKeys };
}

function product(factors: readonly (readonly KeySet[])[]): KeySet[] {
  if (factors.reduce((count, factor) => count * factor.length, 1) > MAX_GROUPING_SETS) {
    throw sqlError(
      'statement_too_complex',
      `too many grouping sets present (maximum ${MAX_GROUPING_SETS})`,
    );
  }
  return factors.reduce<KeySet[]>(
    (sets, factor) => sets.flatMap((set) => factor.map((more) => [...set, ...more])),
    [[]],
  );
}

function setsOf(element: GroupingElement): KeySet[] {
  if (element.kind === 'keys') return [element.keys];
  const parts = element.items.flatMap(setsOf);
  if (element.kind === 'sets') return parts;
  if (element.kind === 'cube') return product(parts.map((part) => [part, []]));
  return Array.from({ length: parts.length + 1 }, (_, dropped) =>
    parts.slice(0, parts.length - dropped).flat(),
  );
}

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
 * Keys that cannot be sorted must be hashed, which rules out keys that cannot be, and aggregates
 * that sort.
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
  if (
    !(sets?.map((set) => set.map((i) => keys[i])) ?? [keys.filter((key) => !isImplied(key))]).some(
      isImpossible,
    )
  )
    return;
  throw sqlError('feature_not_supported', 'could not implement GROUP BY', {
    detail: 'Some of the datatypes only support hashing, while others only support sorting.',
  });
}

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
      {
        location,
      },
    );
  const detail =
    place === 'direct argument'
      ? 'Direct arguments of an ordered-set aggregate must use only grouped columns.'
      : undefined;
  const message = `column "${item.name}.${column}" must appear in the GROUP BY clause or be used in an aggregate function`;
  throw sqlError('grouping_error', message, { detail, location });
}
