import type { Call, InlineForm, Native } from '../catalog/native.js';
import type { ComparisonOperator } from '../catalog/routines.js';
import { js } from '../codegen/code.js';
import { equalityOf, orderOf } from '../types/ordering.js';
import type { Datum } from '../types/value.js';
import type { Context } from './context.js';
import { contextual, generic, inlined, operator, type OperatorDeclaration } from './declare.js';

export interface Relation {
  readonly symbol: ComparisonOperator;
  readonly suffix: string;
  readonly holds: (order: number) => boolean;
  readonly inline: InlineForm;
}

export const RELATIONS: readonly Relation[] = [
  {
    symbol: '=',
    suffix: 'eq',
    holds: (order) => order === 0,
    inline: ([a, b]) => js`${a} === ${b}`,
  },
  {
    symbol: '<>',
    suffix: 'ne',
    holds: (order) => order !== 0,
    inline: ([a, b]) => js`${a} !== ${b}`,
  },
  { symbol: '<', suffix: 'lt', holds: (order) => order < 0, inline: ([a, b]) => js`${a} < ${b}` },
  {
    symbol: '<=',
    suffix: 'le',
    holds: (order) => order <= 0,
    inline: ([a, b]) => js`${a} <= ${b}`,
  },
  { symbol: '>', suffix: 'gt', holds: (order) => order > 0, inline: ([a, b]) => js`${a} > ${b}` },
  {
    symbol: '>=',
    suffix: 'ge',
    holds: (order) => order >= 0,
    inline: ([a, b]) => js`${a} >= ${b}`,
  },
];

/** The usual body of a comparison, by the order or the equality of the left argument's type. */
export function byTypeOrder(
  { symbol, holds, inline }: Relation,
  call: Call,
  nativeOrder = false,
): Native {
  const [type] = call.argumentTypes;
  const isEquality = symbol === '=' || symbol === '<>';
  const compare = isEquality ? equalityOf(type, call.collator) : orderOf(type, call.collator);
  const run = (a: Datum, b: Datum): boolean => holds(compare(a, b));
  if (nativeOrder || (isEquality && type.primitive && call.collator?.deterministic !== false)) {
    return inlined(run, inline);
  }
  return inlined(run, ([a, b], locals) => inline([js`${compare}(${a}, ${b})`, js`0`], locals));
}

/**
 * The six comparison operators, named `prefix` + eq, ne, lt..., between types whose values the left
 * type's `compare` and `key` both understand. The planner may answer them from an index or a hash
 * table. `nativeOrder` promises that JavaScript's own operators give the same answers.
 */
export function comparisons(
  prefix: string,
  left: string,
  right = left,
  { nativeOrder = false } = {},
): OperatorDeclaration[] {
  return comparisonsBy(prefix, left, right, (relation, call) =>
    byTypeOrder(relation, call, nativeOrder),
  );
}

/** Like `comparisons`, with bodies that `bind` chooses. They must agree with the type's order. */
export function comparisonsBy(
  prefix: string,
  left: string,
  right: string,
  bind: (relation: Relation, call: Call) => Native,
): OperatorDeclaration[] {
  return RELATIONS.map((relation) => ({
    kind: 'operator',
    symbol: relation.symbol,
    signature: `${prefix}${relation.suffix}(${left}, ${right}) bool`,
    native: generic((call) => bind(relation, call)),
    comparison: relation.symbol,
  }));
}

/**
 * The six comparison operators between types with different representations, which the planner
 * treats as ordinary functions. `nameOf` turns eq, ne, lt... into each function's name.
 */
export function mixedComparisons(
  nameOf: (suffix: string) => string,
  parameters: string,
  compare: (cx: Context, a: never, b: never) => number,
  traits = '',
): OperatorDeclaration[] {
  return RELATIONS.map(({ symbol, suffix, holds }) =>
    operator(
      symbol,
      `${nameOf(suffix)}(${parameters}) bool ${traits}`,
      contextual((cx, a: never, b: never) => holds(compare(cx, a, b))),
    ),
  );
}
