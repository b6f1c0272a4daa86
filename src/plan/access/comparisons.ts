import type { Catalog } from '../../catalog/catalog.js';
import { COMMUTED, type ComparisonOperator } from '../../catalog/routines.js';
import type { Expression } from '../../tree/expression.js';
import type { IndexUse } from '../../types/indexing.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';

export interface Comparison {
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/**
 * A condition as a comparison that a hash table can answer, read both ways round. In an equality of
 * types with different representations, such as a date and a timestamp, one operand is converted.
 */
export function comparisonsIn(catalog: Catalog, condition: Expression): Comparison[] {
  const plain = plainComparisonsIn(catalog, condition);
  if (plain.length > 0 || condition.kind !== 'call') return plain;
  if (mixedRelationOf(catalog, condition) !== '=') return plain;
  const [left, right] = condition.args;
  const widerLeft = widened(catalog, left, right);
  if (widerLeft) return bothWays('=', widerLeft, right);
  const widerRight = widened(catalog, right, left);
  return widerRight ? bothWays('=', left, widerRight) : [];
}

/** As `comparisonsIn`, but only if the operands as they stand are ordered and hashed alike. */
export function plainComparisonsIn(catalog: Catalog, condition: Expression): Comparison[] {
  if (condition.kind !== 'call' || !condition.operator) return [];
  const { comparison } = catalog.get('operator', condition.operator);
  return comparison ? bothWays(comparison, condition.args[0], condition.args[1]) : [];
}

/** How indexes can answer a call, other than as a plain comparison. */
export function indexUsesOf(catalog: Catalog, condition: Expression): readonly IndexUse[] {
  if (condition.kind !== 'call') return [];
  return catalog.get('routine', condition.routine).native?.indexUses ?? [];
}

/** The comparison that a call is, if it is one between types with different representations. */
export function mixedRelationOf(
  catalog: Catalog,
  condition: Expression,
): ComparisonOperator | undefined {
  const use = indexUsesOf(catalog, condition).at(0);
  return use?.finds === 'span' ? use.relation : undefined;
}

function bothWays(operator: ComparisonOperator, left: Expression, right: Expression): Comparison[] {
  return [
    { operator, left, right },
    { operator: COMMUTED[operator], left: right, right: left },
  ];
}

function widened(catalog: Catalog, operand: Expression, other: Expression): Expression | undefined {
  const [from, type] = [operand, other].map((each) => baseOf(catalog.type(each.type)).oid);
  const cast = catalog.builtins.cast(from, type);
  if (cast?.context !== 'implicit' || cast.routine === undefined) return undefined;
  const { routine } = cast;
  return { kind: 'call', routine, args: [operand], form: 'implicitCast', type, typmod: NO_TYPMOD };
}
