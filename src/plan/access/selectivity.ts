/*
 * The share of rows that meet conditions, from unique indexes and samples where there are any, and
 * otherwise by rules of thumb. `planner.tables` tells which columns are those of tables.
 */
import { isServedByClass } from '../../catalog/index-methods.js';
import { COMMUTED, type ComparisonOperator } from '../../catalog/routines.js';
import { conjunctsOf, constantOf, parameterOf } from '../../tree/build.js';
import type { BooleanTest, Expression, Quantified } from '../../tree/expression.js';
import { OpenConstant } from '../../tree/open-literals.js';
import { baseOf } from '../../types/type.js';
import type { ArrayValue, Datum } from '../../types/value.js';
import type { Planner } from '../planner.js';
import {
  indexUsesOf,
  mixedRelationOf,
  plainComparisonsIn,
  type Comparison,
} from './comparisons.js';
import { bare, isSameOperand } from './keys.js';
import { assumedSizeOf, statisticsOf, tableColumnOf, type ColumnStatistics } from './statistics.js';

const ASSUMED = {
  equality: 0.01,
  between: 0.01,
  containment: 0.01,
  truth: 0.5,
  other: 0.33,
} as const;
const ASSUMED_LIST_LENGTH = 10;

/** The conditions on one operand that bound it from below and from above. */
interface Bounds {
  readonly operand: Expression;
  readonly comparisons: Comparison[];
}

/** The share of rows that meet all the conditions. */
export function selectivityOf(planner: Planner, conditions: readonly Expression[]): number {
  const bounded: Bounds[] = [];
  let share = 1;
  for (const condition of conditions) {
    const comparison = comparisonIn(planner, condition);
    if (!comparison) share *= shareOf(planner, condition);
    else if (comparison.operator === '=') share *= equalShare(planner, comparison);
    else if (comparison.operator === '<>') share *= unequalShare(planner, comparison);
    else {
      const same = bounded.find(({ operand }) => isSameOperand(operand, comparison.left));
      if (same) same.comparisons.push(comparison);
      else bounded.push({ operand: comparison.left, comparisons: [comparison] });
    }
  }
  for (const bounds of bounded) share *= boundedShare(planner, bounds);
  return share;
}

/** About how many different values an expression has over its whole table, if that can be told. */
export function distinctValuesOf(planner: Planner, expression: Expression): number | undefined {
  return uniqueCountOf(planner, expression) ?? statisticsOf(planner, expression)?.distinct;
}

/** How many elements an array is expected to have. */
export function listLengthOf(list: Expression): number {
  const node = bare(list);
  if (node.kind === 'array') return node.elements.length;
  if (node.kind !== 'constant') return ASSUMED_LIST_LENGTH;
  // The test of membership reads a constant list anyway.
  return (node.value as ArrayValue | null)?.elements.length ?? 0;
}

/** The table's size, if the expression is a column that a unique index covers by itself. */
function uniqueCountOf(planner: Planner, expression: Expression): number | undefined {
  const found = tableColumnOf(planner, expression);
  if (!found) return undefined;
  const { table, column } = found;
  const isUnique = planner.cx.catalog.indexesOn(table.oid).some(({ unique, keys, predicate }) => {
    const { expression: key } = keys[0];
    return (
      unique && !predicate && keys.length === 1 && key.kind === 'column' && key.index === column
    );
  });
  return isUnique ? assumedSizeOf(planner, table) : undefined;
}

/** A condition as a comparison, with a table's column on its left if it has one. */
function comparisonIn(planner: Planner, condition: Expression): Comparison | undefined {
  const { catalog } = planner.cx;
  const call = condition.kind === 'rowComparison' ? condition.pairs[0] : condition;
  if (call.kind !== 'call') return undefined;
  const [left, right] = call.args;
  const operator =
    plainComparisonsIn(catalog, call).at(0)?.operator ?? mixedRelationOf(catalog, call);
  if (!operator) return undefined;
  const isPlain = left.kind === 'constant' || left.kind === 'parameter';
  const isTurned =
    isPlain || (!tableColumnOf(planner, left) && tableColumnOf(planner, right) !== undefined);
  return isTurned
    ? { operator: COMMUTED[operator], left: right, right: left }
    : { operator, left, right };
}

function shareOf(planner: Planner, condition: Expression): number {
  switch (condition.kind) {
    case 'constant':
      return 1;
    case 'logic': {
      if (condition.operator === 'and') return selectivityOf(planner, conjunctsOf(condition));
      const missed = (share: number, arm: Expression): number =>
        share * (1 - selectivityOf(planner, [arm]));
      const none = condition.args.reduce(missed, 1);
      return condition.operator === 'or' ? 1 - none : Math.max(none, ASSUMED.equality / 10);
    }
    case 'nullTest': {
      const share = nullShare(planner, condition.arg);
      return condition.negated ? 1 - share : share;
    }
    case 'booleanTest':
      return truthShare(planner, condition);
    case 'column':
      return truthShare(planner, { arg: condition, expected: true, negated: false });
    case 'quantified':
      return quantifiedShare(planner, condition);
    default:
      return isSearchable(planner, condition) ? ASSUMED.containment : ASSUMED.other;
  }
}

/** The operators that indexes answer, such as containment and matching, pick out few rows. */
function isSearchable({ cx: { catalog } }: Planner, condition: Expression): boolean {
  if (condition.kind !== 'call') return false;
  return indexUsesOf(catalog, condition).length > 0 || isServedByClass(catalog, condition.routine);
}

/** The share of a sample, but never nothing: the sample may have missed a few rows. */
function sampledShare({ values, nullShare }: ColumnStatistics, count: number): number {
  return (Math.max(count, 0.25) / Math.max(values.length, 1)) * (1 - nullShare);
}

function nullShare(planner: Planner, operand: Expression): number {
  const found = tableColumnOf(planner, operand);
  if (found?.table.columns[found.column].notNull) return 1 / assumedSizeOf(planner, found.table);
  const statistics = statisticsOf(planner, operand);
  return statistics ? Math.min(Math.max(statistics.nullShare, 0.0005), 0.9995) : ASSUMED.equality;
}

function truthShare(
  planner: Planner,
  { arg, expected, negated }: Pick<BooleanTest, 'arg' | 'expected' | 'negated'>,
): number {
  let share: number = ASSUMED.truth;
  const statistics = statisticsOf(planner, arg);
  if (expected === null) share = nullShare(planner, arg);
  else if (statistics) share = sampledShare(statistics, statistics.counts.get(expected) ?? 0);
  return negated ? 1 - share : share;
}

/**
 * A constant's value, if it is one that the sampled values can be compared with. Reading an open
 * literal makes the plan serve only that literal, so that is done only if it `isWorthPinning`.
 */
function knownValue(
  planner: Planner,
  { type }: ColumnStatistics,
  operand: Expression,
  isWorthPinning: boolean,
): Datum | undefined {
  if (operand.kind !== 'constant' || (operand instanceof OpenConstant && !isWorthPinning))
    return undefined;
  const own = planner.cx.catalog.type(operand.type);
  const isAlike =
    own.compare === type.compare &&
    own.category === type.category &&
    (own.category !== 'D' || own.oid === (type.base ?? type).oid);
  return isAlike ? (operand.value ?? undefined) : undefined;
}

function equalShare(planner: Planner, { left, right }: Comparison): number {
  const unique = uniqueCountOf(planner, left);
  const other = distinctValuesOf(planner, right);
  if (unique !== undefined) return 1 / Math.max(unique, other ?? 1);
  const statistics = statisticsOf(planner, left);
  if (!statistics) return other === undefined ? ASSUMED.equality : 1 / other;
  const value = statistics.isSkewed ? knownValue(planner, statistics, right, true) : undefined;
  if (value !== undefined) return shareOfValue(statistics, value);
  // A parameter may well be the rare value. If it is not, searching costs little more than scanning.
  if (right.kind === 'parameter' && isMostlyOneValue(statistics)) return ASSUMED.equality;
  return (1 - statistics.nullShare) / Math.max(statistics.distinct, other ?? 1);
}

function isMostlyOneValue({ counts, values }: ColumnStatistics): boolean {
  return [...counts.values()].some((count) => count * 2 > values.length);
}

function shareOfValue(statistics: ColumnStatistics, value: Datum): number {
  const { type, counts, distinct } = statistics;
  const count = type.key ? (counts.get(type.key(value)) ?? 0) : 0;
  const share = sampledShare(statistics, count);
  return count > 1 ? share : Math.min(share, 1 / distinct);
}

function unequalShare(planner: Planner, comparison: Comparison): number {
  const nulls = statisticsOf(planner, comparison.left)?.nullShare ?? 0;
  return Math.max(1 - nulls - equalShare(planner, comparison), ASSUMED.equality / 10);
}

function quantifiedShare(planner: Planner, { quantifier, comparison }: Quantified): number {
  const operator = plainComparisonsIn(planner.cx.catalog, comparison).at(0)?.operator;
  if (operator !== (quantifier === 'any' ? '=' : '<>')) return ASSUMED.other;
  const [left, list] = comparison.args;
  const { element } = baseOf(planner.cx.catalog.type(list.type));
  const elements =
    list.kind === 'constant' && element
      ? ((list.value as ArrayValue | null)?.elements ?? [])
      : undefined;
  const each = (right: Expression): number => equalShare(planner, { operator, left, right });
  const isEachCounted = elements && element && statisticsOf(planner, left)?.isSkewed;
  const sum = isEachCounted
    ? elements.reduce<number>((total, value) => total + each(constantOf(element.oid, value)), 0)
    : listLengthOf(list) * each(parameterOf(0, left.type));
  const share = Math.min(sum, 1 - ASSUMED.equality / 10);
  return quantifier === 'any' ? share : 1 - share;
}

const HOLDS: Readonly<Partial<Record<ComparisonOperator, (order: number) => boolean>>> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Alone, a table is read well enough whatever the bounds are. They matter to the order of joins. */
function boundedShare(planner: Planner, { operand, comparisons }: Bounds): number {
  const sides = new Set(comparisons.map(({ operator }) => operator[0]));
  const assumed = sides.size > 1 ? ASSUMED.between : ASSUMED.other;
  const hasConstants = comparisons.every(({ right }) => right.kind === 'constant');
  const statistics = hasConstants ? statisticsOf(planner, operand) : undefined;
  const compare = statistics?.type.compare;
  if (!statistics || !compare || statistics.counts.size === 0) return assumed;
  const mayBeJoined = planner.relations.length > 1 || planner.tables.size > 1;
  let { values } = statistics;
  for (const { operator, right } of comparisons) {
    const bound = knownValue(planner, statistics, right, mayBeJoined);
    if (bound === undefined) return assumed;
    values = values.filter((value) => HOLDS[operator]?.(compare(value, bound)));
  }
  return sampledShare(statistics, values.length);
}
