import { liveColumns, type Column, type Relation } from '../../catalog/relations.js';
import { objectList } from '../../codegen/arrays.js';
import { defaultOf, nullFor } from '../../plan/rewrite/defaults.js';
import { writesOf, type Rewritten, type WriteEvent } from '../../plan/rewrite/modification.js';
import type { RowCheck } from '../../plan/rewrite/policies.js';
import { Snapshot } from '../../storage/snapshot.js';
import type { Constant } from '../../tree/expression.js';
import type { LiteralSheet } from '../../tree/open-literals.js';
import type { Insert, SourceId } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, compileRewritten, type CompiledExpression } from '../evaluate.js';
import { LiteralRow } from '../runtime/literal-row.js';
import { NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { inferArbiters } from './keys.js';
import { WriteScope } from './scope.js';
import { overOwnRow, tableRules, TableRules } from './table-rules.js';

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
  /** With no `arbiters`, every key arbitrates. */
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
    // A BEFORE trigger may change any column.
    if (generated && rules.triggers.UPDATE.beforeRow.length > 0) return true;
    return (
      !!generated &&
      !!findExpression(
        generated.expression,
        (node) => node.kind === 'column' && assigned.includes(node.index),
      )
    );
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
      statement.checks.map((check) => ({
        ...check,
        passes: compileRewritten(cx, overOwnRow(check.condition, relation), located),
      })),
    ),
    isObserved,
    isMerge: statement.kind === 'merge',
    onConflict: clause && {
      arbiters: inferArbiters(
        cx.catalog,
        relation,
        statement.target.id,
        statement.arbiter!(),
        updates,
      ),
      updates,
    },
  };
}

const compiledDefault = guardedBy((cx, column: Column) =>
  compileExpression(cx, defaultOf(cx.catalog, column) ?? nullFor(cx.catalog, column)),
);

/** Makes a whole row from values for some of the columns. */
type RowFiller = (cx: ExecutionContext, values: Row) => Row;

export function rowFiller(
  cx: ExecutionContext,
  relation: Relation,
  given: readonly number[],
): RowFiller {
  const cells = relation.columns.map((column, index) =>
    given.includes(index) ? given.indexOf(index) : compiledDefault(cx, column),
  );
  return fillerOf(cells);
}

/** Each cell is a position among the given values, or a default. */
function fillerOf(cells: readonly (number | CompiledExpression)[]): RowFiller {
  if (cells.every((cell, i) => cell === i)) return (_, values) => values;
  return (cx, values) =>
    cells.map((cell) => (typeof cell === 'number' ? values[cell] : cell(cx, NO_ROWS)));
}

type Inserter = (
  cx: ExecutionContext,
  parameters: Row,
  snapshot: Snapshot,
  writes: WriteScope | undefined,
) => number;

/** Runs an INSERT whose values are all literals or defaults without generating code for it. */
export function literalInsert(
  cx: ExecutionContext,
  statement: Rewritten<Insert>,
  literals: LiteralSheet | undefined,
): Inserter | undefined {
  const { source, assignments, supplied, returning, onConflict, ctes, target } = statement;
  const relation = cx.catalog.get('relation', target.relation);
  if (
    returning ||
    onConflict ||
    ctes.length > 0 ||
    source?.kind === 'subquery' ||
    statement.overriding === 'user' ||
    statement.throughView
  )
    return undefined;
  const given = assignments.filter(({ column }) => supplied.includes(column));
  const rows = (source?.rows ?? [[]]).map((cells) =>
    given.map(({ value }) => (source && value.kind === 'column' ? cells[value.index] : value)),
  );
  if (!rows.every((row) => row.every(({ kind }) => kind === 'constant'))) return undefined;
  const values = rows.map((row) => new LiteralRow(row as Constant[], literals));
  const plan = planWrites(cx, relation, statement, new Set());
  const fill = rowFiller(
    cx,
    relation,
    given.map(({ column }) => column),
  );
  return inserterOf(plan, values, fill);
}

function inserterOf(plan: WritePlan, rows: readonly LiteralRow[], fill: RowFiller): Inserter {
  return (cx, parameters, _snapshot, writes) => {
    const writer = writes!.begin(plan);
    let count = 0;
    for (const row of rows) if (writer.insert(fill(cx, row.read(parameters))) !== null) count++;
    writer.end();
    return count;
  };
}
