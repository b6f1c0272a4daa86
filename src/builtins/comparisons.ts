import type { Call, InlineForm, Native } from '../catalog/native.js';
import { COMMUTED, type ComparisonOperator } from '../catalog/routines.js';
import { js } from '../codegen/code.js';
import type { Environment } from '../types/environment.js';
import type { IndexUse, Span, SpanUse } from '../types/indexing.js';
import { equalityOf, forEquality, orderOf } from '../types/ordering.js';
import type { Datum } from '../types/value.js';
import type { Context } from './context.js';
import {
  contextual,
  generic,
  indexed,
  inlined,
  operator,
  type OperatorDeclaration,
} from './declare.js';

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
  const compare = isEquality
    ? equalityOf(type, forEquality(call.collator))
    : orderOf(type, call.collator);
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
 * The six comparison operators between types with different representations. `nameOf` turns eq, ne,
 * lt... into each function's name, and `usesOf` says how indexes answer one.
 */
export function mixedComparisons(
  nameOf: (suffix: string) => string,
  parameters: string,
  compare: (cx: Context, a: never, b: never) => number,
  traits = '',
  usesOf?: (symbol: ComparisonOperator) => readonly IndexUse[],
): OperatorDeclaration[] {
  return RELATIONS.map(({ symbol, suffix, holds }) =>
    operator(
      symbol,
      `${nameOf(suffix)}(${parameters}) bool ${traits}`,
      indexed(
        contextual((cx, a: never, b: never) => holds(compare(cx, a, b))),
        usesOf?.(symbol) ?? [],
      ),
    ),
  );
}

/**
 * Searches for either operand of a comparison. `around` gives, for the other operand, a span before
 * which all of the indexed operand's values are less than it, and after which all are greater.
 */
export function bySpansAround(
  symbol: ComparisonOperator,
  around: (operand: 0 | 1, other: never, env: Environment) => Span,
): SpanUse[] {
  return ([0, 1] as const).flatMap((operand) => {
    const relation = operand === 0 ? symbol : COMMUTED[symbol];
    if (relation === '<>') return [];
    const search = (other: never, env: Environment): Span => {
      const { low, high } = around(operand, other, env);
      return {
        low: relation[0] === '<' ? undefined : low,
        high: relation[0] === '>' ? undefined : high,
      };
    };
    return [{ finds: 'span', operand, relation, search }];
  });
}
