import type { Catalog } from '../catalog/catalog.js';
import { allOf, columnOf, conjunctsOf, constantOf } from '../tree/build.js';
import type { AggregateCall, Expression } from '../tree/expression.js';
import { newSourceId, sourcesOf, type Grouping, type Query, type SourceId } from '../tree/query.js';
import { findExpression, rewrite, sameTree, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import { ArrayValue } from '../types/value.js';
import { resultColumn } from './columns.js';
import { isVolatile, readsOuterRow } from './dependence.js';
import type { AggregatePlan } from './plan.js';
import type { Outputs } from './query.js';
import { isOn } from './rules.js';

/** What GROUP BY makes of a query. */
export interface Grouped {
  readonly parts: Pick<AggregatePlan, 'id' | 'keys' | 'sets' | 'aggregates' | 'carried'>;
  /** Rewritten to read the groups' rows. */
  readonly outputs: Outputs;
}

/** A condition in HAVING that is the same for all of a group's rows can drop them before grouping. */
export function withHavingInWhere(catalog: Catalog, query: Query): Query {
  const { grouping } = query;
  if (!grouping?.having || !isOn('havingToWhere')) return query;
  const { keys, sets } = grouping;
  if (keys.length === 0 || sets?.some((set) => set.length === 0)) return query;
  // In some grouping sets these are null, whatever the rows have.
  const optional = keys.filter((_, key) => sets?.some((set) => !set.includes(key)));
  const needsGroup = (node: Expression): boolean =>
    node.kind === 'aggregate' ||
    node.kind === 'grouping' ||
    (node.kind === 'subquery' && readsOuterRow(node)) ||
    optional.some((key) => sameTree(key, node));
  const conditions = conjunctsOf(grouping.having);
  const early = conditions.filter(
    (each) => !findExpression(each, needsGroup) && !isVolatile(catalog, each),
  );
  if (early.length === 0) return query;
  const having = allOf(conditions.filter((condition) => !early.includes(condition)));
  return { ...query, where: allOf([query.where, ...early]), grouping: { ...grouping, having } };
}

export function groupOutputs(
  catalog: Catalog,
  query: Query,
  written: Grouping,
  outputs: Outputs,
): Grouped {
  const grouping = written.sets
    ? written
    : { ...written, keys: withoutDeterminedKeys(catalog, query, written.keys) };
  const { keys } = grouping;
  const id = newSourceId();
  const sets = grouping.sets ?? [keys.map((_, i) => i)];
  const own = query.from.flatMap(sourcesOf).map((source) => source.id);
  // Of equal keys, an expression means the one that comes first in the select list.
  const positions = [...(grouping.targetKeys ?? []).filter((key) => key >= 0), ...keys.keys()];
  const keyPosition = (node: Expression): number => {
    const exact = keys.indexOf(node);
    return exact >= 0 ? exact : (positions.find((key) => sameTree(keys[key], node)) ?? -1);
  };
  const calls: AggregateCall[] = [];
  const carried: Expression[] = [];
  const positionIn = (list: Expression[], node: Expression): number => {
    const position = list.findIndex(
      (other) => other === node || (sameTree(other, node) && !isVolatile(catalog, node)),
    );
    if (position >= 0) return position;
    list.push(node);
    return list.length - 1;
  };
  walk(outputs, (node) => {
    if (node.kind !== 'aggregate' || node.query !== query.id) return true;
    positionIn(calls, node);
    return false;
  });
  const column = (index: number, node: Expression): Expression =>
    resultColumn(catalog, id, 1 + index, node);
  const replace = (node: Expression): Expression | undefined => {
    if (node.kind === 'aggregate' && node.query === query.id)
      return column(keys.length + positionIn(calls, node), node);
    if (node.kind === 'grouping' && node.query === query.id)
      return grouping.sets
        ? groupingMask(id, sets, node.args.map(keyPosition))
        : constantOf(TYPE.int4, 0);
    const position = node.kind === 'constant' && !keys.includes(node) ? -1 : keyPosition(node);
    if (position >= 0) return column(position, node);
    const isOwnColumn =
      (node.kind === 'column' || node.kind === 'wholeRow') && own.includes(node.source);
    if (!isOwnColumn) return undefined;
    return column(keys.length + calls.length + positionIn(carried, node), node);
  };
  const rewritten = rewrite(withKeysRestored(outputs, grouping), replace);
  const aggregates = calls.map((call) =>
    call.directArgs ? { ...call, directArgs: rewrite(call.directArgs, replace) } : call,
  );
  return { parts: { id, keys, sets, aggregates, carried }, outputs: rewritten };
}

/**
 * With grouping sets, a constant or the second of two equal keys is known only by being the very
 * same node, which rewriting does not preserve.
 */
function withKeysRestored(outputs: Outputs, { keys, targetKeys, orderKeys }: Grouping): Outputs {
  if (!targetKeys || !orderKeys) return outputs;
  return {
    ...outputs,
    targets: outputs.targets.map((target, i) => keys[targetKeys[i]] ?? target),
    orderBy: outputs.orderBy.map((key, i) => ({
      ...key,
      expression: keys[orderKeys[i]] ?? key.expression,
    })),
  };
}

/** GROUPING(...), looked up by the number of the set. */
function groupingMask(
  group: SourceId,
  sets: readonly (readonly number[])[],
  keys: readonly number[],
): Expression {
  const masks = sets.map((set) =>
    keys.reduce((mask, key) => mask * 2 + (set.includes(key) ? 0 : 1), 0),
  );
  const container = constantOf(TYPE.int4Array, new ArrayValue(masks, [masks.length], [0]));
  const int4 = { type: TYPE.int4, typmod: NO_TYPMOD };
  return {
    kind: 'subscript',
    container,
    subscripts: [{ upper: columnOf(group, 0, int4) }],
    slice: false,
    ...int4,
  };
}

/**
 * Beside a table's primary key, its other columns tell no groups apart, so they need not be hashed.
 */
function withoutDeterminedKeys(
  catalog: Catalog,
  { from }: Query,
  keys: readonly Expression[],
): readonly Expression[] {
  return from.flatMap(sourcesOf).reduce((kept, source) => {
    const primaryKey =
      source.kind === 'relation'
        ? catalog.constraintsOn(source.relation).find(({ variant }) => variant === 'primaryKey')
        : undefined;
    if (primaryKey?.variant !== 'primaryKey' || primaryKey.deferrable) return kept;
    const indexOf = (key: Expression): number | undefined =>
      key.kind === 'column' && key.source === source.id ? key.index : undefined;
    const isGrouped = primaryKey.columns.every((column) =>
      kept.some((key) => indexOf(key) === column),
    );
    return isGrouped
      ? kept.filter(
          (key) => indexOf(key) === undefined || primaryKey.columns.includes(indexOf(key)!),
        )
      : kept;
  }, keys);
}
