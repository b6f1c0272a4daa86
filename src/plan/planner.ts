import type { Context } from '../builtins/context.js';
import { sizeClass } from '../catalog/reads.js';
import type { Relation } from '../catalog/relations.js';
import type { SourceId } from '../tree/query.js';
import type { CtePlan } from './plan.js';
import { isOn } from './rules.js';
import { foldConstants, type Folder } from './simplify/fold.js';

const MOST_SECOND_TRIES = 200;

/** The state of planning one statement. */
export interface Planner {
  readonly cx: Context;
  /** The sources whose rows are written or locked, or whose system columns are read. */
  readonly located: Set<SourceId>;
  /** The table behind each source that has been met so far, for estimates. */
  readonly tables: Map<SourceId, Relation>;
  /** All that the statement touches. */
  readonly relations: readonly Relation[];
  /** The WITH queries that have been planned so far. */
  readonly ctes: Map<SourceId, CtePlan>;
  /** Folds and inlines what was not in the statement when it was simplified, such as an index's key. */
  readonly simplify: <T>(tree: T) => T;
  /**
   * Whether the statement reads more than a few thousand rows of any table. If not, a poor plan
   * costs less than the search for a better one.
   */
  readonly hasLargeTables: () => boolean;
  /**
   * Whether a subquery or a nested join may be planned once more, in another way. Each level of
   * nesting would double the work, so after a good many times the answer is no.
   */
  readonly mayPlanAgain: () => boolean;
}

export function newPlanner(
  cx: Context,
  folder: Folder,
  located: Set<SourceId>,
  relations: readonly Relation[],
): Planner {
  let isAnyLarge: boolean | undefined;
  let triesLeft = MOST_SECOND_TRIES;
  return {
    cx,
    located,
    tables: new Map(),
    relations,
    ctes: new Map(),
    simplify: (tree) => foldConstants(cx.catalog, tree, folder),
    hasLargeTables: () => (isAnyLarge ??= hasLargeTables(cx, relations)),
    mayPlanAgain: () => triesLeft-- > 0,
  };
}

export function hasLargeTables(cx: Context, relations: readonly Relation[]): boolean {
  return !isOn('smallTableShortcuts') || relations.some((relation) => isLarge(cx, relation));
}

function isLarge(cx: Context, relation: Relation): boolean {
  if (relation.variant !== 'table' && relation.variant !== 'materializedView') return false;
  if (relation.variant === 'table' && relation.partitionKey) return true;
  const size = sizeClass(cx.transaction.store.sizeOf(relation));
  cx.catalog.reads?.noteSize(relation, size);
  return size > 0;
}
