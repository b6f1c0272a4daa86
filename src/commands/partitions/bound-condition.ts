import { applyOperator } from '../../analyze/operators.js';
import type { RangeBound, Table } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { allOf, anyOf, conjunctsOf, constantOf, isNull } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Value } from '../../types/value.js';
import { tableAt } from '../lookup.js';
import { mapColumns } from '../relations/stored-expressions.js';

/** The condition that a partition's rows meet, from its list or range bounds and its ancestors'. */
export function boundCondition(
  cx: ExecutionContext,
  partition: Table,
  table = partition,
): Expression | undefined {
  if (!table.partitionOf) return undefined;
  const parent = tableAt(cx, table.partitionOf.parent);
  const keys = mapColumns(parent, partition, parent.partitionKey!.keys);
  const { bound } = table.partitionOf;
  let own: Expression | undefined;
  if (bound.strategy === 'list') own = listCondition(cx, keys[0], bound.values);
  if (bound.strategy === 'range') own = rangeCondition(cx, keys, bound.from, bound.to);
  return allOf([...conjunctsOf(boundCondition(cx, partition, parent)), ...conjunctsOf(own)]);
}

function comparison(
  cx: ExecutionContext,
  key: Expression,
  operator: string,
  value: Value,
): Expression {
  return applyOperator(cx, ['pg_catalog', operator], key, constantOf(key.type, value, key.typmod));
}

function listCondition(
  cx: ExecutionContext,
  key: Expression,
  values: readonly Value[],
): Expression | undefined {
  const matches = values
    .filter((value) => value !== null)
    .map((value) => comparison(cx, key, '=', value));
  return values.includes(null)
    ? anyOf([isNull(key), ...matches])
    : allOf([isNull(key, true), anyOf(matches)]);
}

function rangeCondition(
  cx: ExecutionContext,
  keys: readonly Expression[],
  from: RangeBound,
  to: RangeBound,
): Expression | undefined {
  /**
   * The condition that the keys from `at` on are above a lower bound or below an upper one, or
   * `undefined` if they always are.
   */
  const beyond = (bound: RangeBound, side: '>' | '<', at = 0): Expression | undefined => {
    const part = bound[at];
    const next = bound.at(at + 1);
    if (typeof part === 'string') return undefined;
    if (typeof next !== 'object') {
      const inclusive = side === '>' ? next !== 'maxvalue' : next === 'maxvalue';
      return comparison(cx, keys[at], inclusive ? `${side}=` : side, part.value);
    }
    const tied = allOf([comparison(cx, keys[at], '=', part.value), beyond(bound, side, at + 1)])!;
    return anyOf([comparison(cx, keys[at], side, part.value), tied]);
  };
  return allOf([...keys.map((key) => isNull(key, true)), beyond(from, '>'), beyond(to, '<')]);
}
