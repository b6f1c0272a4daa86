import { liveColumns, type Relation } from '../../catalog/relations.js';
import { objectList } from '../../codegen/arrays.js';
import { writesOf, type Rewritten, type WriteEvent } from '../../plan/rewrite/modification.js';
import type { RowCheck } from '../../plan/rewrite/policies.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileRewritten, type CompiledExpression } from '../evaluate.js';
import { inferArbiters } from './arbiters.js';
import { overOwnRow } from './own-row.js';
import { tableRules, type TableRules } from './table-rules.js';

/** What one statement's writes have in common, worked out when it is compiled. */
export interface WritePlan {
  readonly rules: TableRules;
  /** In the order that their BEFORE STATEMENT triggers fire. */
  readonly events: readonly WriteEvent[];
  /** The columns that UPDATE assigns, with the generated ones that depend on those. */
  readonly updated: readonly number[];
  /** The columns that the user gave values for. */
  readonly supplied: readonly number[];
  readonly checks: readonly (RowCheck & { readonly passes: CompiledExpression })[];
  /** Whether statement-level triggers or transition tables call for an `Operation`. */
  readonly isObserved: boolean;
  readonly isMerge: boolean;
  /** `arbiters` is `undefined` if a conflict on any key counts. */
  readonly onConflict?: {
    readonly arbiters: readonly Oid[] | undefined;
    readonly updates: boolean;
  };
}

/** For writes that no user's statement spells out: COPY and referential actions. */
export function plainWritePlan(
  cx: ExecutionContext,
  relation: Relation,
  events: readonly WriteEvent[],
  assigned: readonly number[],
): WritePlan {
  const rules = tableRules(cx, relation);
  const dependsOnAssigned = (index: number): boolean => {
    const { generated } = relation.columns[index];
    if (!generated) return false;
    // A BEFORE trigger may change any column.
    if (rules.triggers.UPDATE.beforeRow.length > 0) return true;
    const isAssigned = (node: Expression): boolean =>
      node.kind === 'column' && assigned.includes(node.index);
    return findExpression(generated.expression, isAssigned) !== undefined;
  };
  const isObserved = events.some((event) => {
    const { beforeStatement, afterStatement, afterRow } = rules.triggers[event];
    return (
      beforeStatement.length + afterStatement.length > 0 ||
      afterRow.some((trigger) => trigger.hasTransitionTables)
    );
  });
  const updated = [...assigned, ...liveColumns(relation).filter(dependsOnAssigned)];
  return {
    rules,
    events,
    updated,
    supplied: assigned,
    checks: objectList([]),
    isObserved,
    isMerge: false,
    onConflict: undefined,
  };
}

export function planWrites(
  cx: ExecutionContext,
  relation: Relation,
  statement: Rewritten,
  located: Set<SourceId>,
): WritePlan {
  const writes = writesOf(statement);
  const events = (['INSERT', 'UPDATE', 'DELETE'] as const).filter((event) =>
    writes.some((write) => write.event === event),
  );
  const clause = statement.kind === 'insert' ? statement.onConflict : undefined;
  const updates = clause?.update !== undefined;
  const { rules, updated, isObserved } = plainWritePlan(cx, relation, events, statement.updated);
  // Spelled out, so that every plan has one shape to V8.
  return {
    rules,
    events,
    updated,
    supplied: statement.supplied,
    checks: objectList(
      statement.checks().map((check) => ({
        ...check,
        passes: compileRewritten(cx, overOwnRow(cx.catalog, check.condition, relation), located),
      })),
    ),
    isObserved,
    isMerge: statement.kind === 'merge',
    onConflict: clause && {
      arbiters: inferArbiters(cx, relation, statement.target.id, statement.arbiter!(), updates),
      updates,
    },
  };
}
