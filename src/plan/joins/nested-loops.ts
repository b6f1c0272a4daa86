import { costOfShare, SINGLE } from '../estimates.js';
import type { JoinPlan, Plan } from '../plan.js';

export type JoinType = Exclude<JoinPlan['type'], 'full'>;

/** Keeps estimates finite, however many tables are multiplied. */
const MOST_ROWS = 1e100;
const UNMATCHED_SHARE = 0.5;

/** Runs `right` for each tuple of `left`, which gives `matches` pairs in all. */
export function nestedLoop(type: JoinType, left: Plan, right: Plan, matches: number): Plan {
  if (left === SINGLE && type === 'inner') return right;
  const stopsAtFirst = type === 'semi' || type === 'anti';
  const each = stopsAtFirst ? costOfShare(right, 1 / right.rows) : right.cost;
  return {
    kind: 'joinPlan',
    type,
    method: 'repeat',
    left,
    right,
    keys: [],
    conditions: [],
    rows: rowsOut(type, left.rows, matches),
    startup: left.startup + right.startup,
    cost: left.cost + left.rows * Math.max(each, right.startup, 1),
  };
}

export function rowsOut(type: JoinType, leftRows: number, matches: number): number {
  const rows = {
    inner: matches,
    left: Math.max(matches, leftRows),
    semi: Math.min(matches, leftRows),
    anti: leftRows * UNMATCHED_SHARE,
  }[type];
  return Math.min(Math.max(1, rows), MOST_ROWS);
}
