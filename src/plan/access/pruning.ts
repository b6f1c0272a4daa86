/* The tests that rule partitions out. `execute/indexes/pruning.ts` runs them. */
import { inputCollation } from '../../analyze/properties.js';
import type { Table } from '../../catalog/relations.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import type { ArrayValue } from '../../types/value.js';
import { isFixedDuringScan } from '../dependence.js';
import type { Planner } from '../planner.js';
import { plainComparisonsIn } from './comparisons.js';
import { factsOf, isEmptyTest, testOf } from './key-tests.js';
import { equateAlike, isDeterministic, isSameOperand, orderingOf } from './keys.js';
import type { KeyTest, Pruning } from './scan.js';
import { alternativesOf, probesOf, type Demand } from './searches.js';
import { selectivityOf } from './selectivity.js';

/** A partitioned table in the tree, with its keys as the scan would write them. */
export interface Level {
  readonly table: Table;
  readonly keys: readonly Expression[];
  readonly partitionCount: number;
  readonly below: readonly Level[];
}

/** Adds what rules out partitions at a level and below, and returns the share that will be left. */
export function prune(
  planner: Planner,
  id: SourceId,
  level: Level,
  demand: Demand,
  pruning: Pruning[],
): number {
  const { table, partitionCount, below } = level;
  const choices = [
    [demand],
    ...demand.conditions.map((condition) =>
      alternativesOf(planner, id, condition, demand).map((arm) => arm.demand),
    ),
  ];
  let share = 1;
  for (const arms of choices) {
    const found = arms.map((arm) => pruningTest(planner, level, arm));
    if (found.length === 0 || !found.every((each) => each !== undefined)) continue;
    pruning.push({ table: table.oid, tests: found.map(({ test }) => test) });
    share = Math.min(
      share,
      found.reduce((sum, each) => sum + each.share, 0),
    );
  }
  if (table.partitionKey?.strategy === 'list')
    for (const value of demand.conditions.flatMap((each) =>
      valuesRuledOut(planner, id, level.keys[0], each),
    ))
      pruning.push({ table: table.oid, tests: eitherSideOf(value) });
  let partitionsLeft = partitionCount - below.length;
  for (const lower of below) partitionsLeft += prune(planner, id, lower, demand, pruning);
  return (share * partitionsLeft) / Math.max(partitionCount, 1);
}

/** The values that `<>` or NOT IN keeps a key from having. */
function valuesRuledOut(
  planner: Planner,
  id: SourceId,
  key: Expression,
  condition: Expression,
): Expression[] {
  const { catalog } = planner.cx;
  const isList = condition.kind === 'quantified' && condition.quantifier === 'all';
  const call = isList ? condition.comparison : condition;
  const found = plainComparisonsIn(catalog, call)
    .slice(0, isList ? 1 : 2)
    .find(({ left }) => isSameOperand(left, key));
  if (found?.operator !== '<>' || !isFixedDuringScan(catalog, id, found.right)) return [];
  const { left, right } = found;
  const ordering = { type: left.type, collation: inputCollation(catalog, [left, right]) };
  if (!equateAlike(catalog, orderingOf(catalog, key), ordering)) return [];
  if (!isList) return [right];
  const elements = right.kind === 'constant' ? (right.value as ArrayValue | null)?.elements : [];
  return (elements ?? []).map((element) => constantOf(left.type, element));
}

function eitherSideOf(value: Expression): KeyTest[] {
  const sides = ['high', 'low'] as const;
  return sides.map((side) => ({
    matches: [],
    limits: [{ side, values: [value], inclusive: false }],
  }));
}

function pruningTest(
  planner: Planner,
  { table, keys, partitionCount }: Level,
  { restrictions }: Demand,
): { test: KeyTest; share: number } | undefined {
  const { catalog } = planner.cx;
  const { test, conditions } = testOf(
    planner,
    keys.map((key) => factsOf(planner, key, restrictions)),
  );
  const isWholeKey = test.matches.length === keys.length;
  const isHashable = (key: Expression): boolean =>
    isDeterministic(catalog, orderingOf(catalog, key));
  if (isEmptyTest(test)) return undefined;
  if (table.partitionKey?.strategy === 'hash' && !(isWholeKey && keys.every(isHashable)))
    return undefined;
  const spread = isWholeKey ? 0 : selectivityOf(planner, conditions);
  return { test, share: spread + probesOf(test) / Math.max(partitionCount, 1) };
}
