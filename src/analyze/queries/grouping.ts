import { sqlError } from '../../errors/sql-error.js';
import { locationOf, nodeAs, type Node } from '../../syntax/nodes.js';
import type { NodeOf } from '../../syntax/parse-tree.js';
import type { Expression } from '../../tree/expression.js';
import type { Grouping, GroupingElement, SortKey, Target } from '../../tree/query.js';
import { sameTree } from '../../tree/walk.js';
import { requireComparable } from '../operators.js';
import type { Scope } from '../scope.js';
import { analyzeOutputReference } from './ordering.js';

const MAX_CUBE_ITEMS = 12;
const MAX_GROUPING_SETS = 4096;

/** One grouping set, as positions in the list of keys. */
type KeySet = readonly number[];

export function analyzeGroupBy(
  scope: Scope,
  items: readonly Node[],
  isDistinct: boolean,
  targets: Target[],
  orderBy: readonly SortKey[],
): Grouping {
  const keys: Expression[] = [];
  const hasSets = items.some((item) => 'GroupingSet' in item);
  const outputs = targets.map(({ expression }) => expression);
  // Two output columns are two keys even if they are equal: a set may have one without the other.
  const asOutput = (key: Expression): Expression =>
    outputs.includes(key) ? key : (outputs.find((output) => sameTree(output, key)) ?? key);
  const isSameKey = (a: Expression, b: Expression): boolean =>
    sameTree(a, b) && (!hasSets || !outputs.includes(asOutput(a)) || asOutput(a) === asOutput(b));
  const keysIn = (item: Node): number[] => {
    const row = nodeAs(item, 'RowExpr');
    if (row?.row_format === 'COERCE_IMPLICIT_CAST') return row.args!.flatMap(keysIn);
    const key = analyzeOutputReference(scope, 'GROUP BY', item, targets);
    requireComparable(scope.cx, key, 'equality');
    const position = keys.findIndex((other) => isSameKey(other, key));
    if (position >= 0) return [position];
    keys.push(key);
    return [keys.length - 1];
  };
  const elementOf = (item: Node): GroupingElement => {
    const set = nodeAs(item, 'GroupingSet');
    if (!set) return { kind: 'keys', keys: keysIn(item) };
    // Only the empty set, `()`, has no content.
    if (!set.content) return { kind: 'keys', keys: [] };
    const kind = groupingKindOf(set);
    if (kind === 'cube' && set.content.length > MAX_CUBE_ITEMS) {
      throw sqlError('too_many_columns', `CUBE is limited to ${MAX_CUBE_ITEMS} elements`, {
        location: locationOf(set),
      });
    }
    return { kind, items: set.content.map(elementOf) };
  };
  const written = items.map(elementOf);
  if (!hasSets) return isDistinct ? { keys, isDistinct } : { keys };
  let sets = product(written.map(setsOf)).map((set) => [...new Set(set)]);
  if (isDistinct) sets = [...new Map(sets.map((set) => [set.toSorted().join(), set])).values()];
  const keyOf = (expression: Expression): number => {
    if (expression.kind === 'constant') return keys.indexOf(expression);
    const own = keys.findIndex((key) => isSameKey(key, expression));
    return own >= 0 ? own : keys.findIndex((key) => sameTree(key, expression));
  };
  const orderKeys = orderBy.map(({ expression }) => keyOf(expression));
  return { keys, sets, written, isDistinct, targetKeys: outputs.map(keyOf), orderKeys };
}

function groupingKindOf({ kind }: NodeOf<'GroupingSet'>): 'rollup' | 'cube' | 'sets' {
  if (kind === 'GROUPING_SET_ROLLUP') return 'rollup';
  return kind === 'GROUPING_SET_CUBE' ? 'cube' : 'sets';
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
