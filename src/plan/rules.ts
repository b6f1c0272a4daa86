/*
 * An optimisation never changes an answer, and that is tested by running the same queries with and
 * without it. So each has a name here, and asks `isOn` before it acts.
 */

export const RULES = [
  // How one table is read.
  'indexSearch',
  'nullSearch',
  'booleanSearch',
  'listSearch',
  'orSearch',
  'rowComparisonSearch',
  'prefixSearch',
  'spanSearch',
  'skipScan',
  'partialIndexSearch',
  'orderedScan',
  'tidSearch',
  'termSearch',
  'extentSearch',
  'partitionPruning',

  // How a query is reshaped.
  'pullUpSubqueries',
  'inlineCtes',
  'inlineSetFunctions',
  'pushDownConditions',
  'havingToWhere',
  'indexedExtremes',
  'windowLimits',
  'optionalParameters',
  'hashedSubqueries',

  // How tables are joined.
  'joinOrder',
  'hashJoins',
  'lookupJoins',
  'reduceOuterJoins',
  'removeLeftJoins',
  'semiJoins',
  'semiJoinsFromInside',
  'derivedEqualities',
  'commonConditions',

  // How much is read.
  'orderedInput',
  'boundedSorts',

  // How rows are aggregated.
  'slidingFrames',

  // With this off, small tables are planned with as much care as large ones.
  'smallTableShortcuts',
] as const;

export type Rule = (typeof RULES)[number];

let switchedOff: readonly Rule[] = [];

export function isOn(rule: Rule): boolean {
  return !switchedOff.includes(rule);
}

/** For tests. Plans that are already cached stay as they are, so use a new database. */
export function withRulesOff<T>(rules: readonly Rule[], work: () => T): T {
  const before = switchedOff;
  switchedOff = rules;
  try {
    return work();
  } finally {
    switchedOff = before;
  }
}
