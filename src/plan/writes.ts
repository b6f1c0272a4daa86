import { constantOf, simpleQuery } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import {
  newSourceId,
  sourcesOf,
  type Insert,
  type Join,
  type Merge,
  type MergeClause,
  type Source,
} from '../tree/query.js';
import { TYPE } from '../types/oids.js';
import type { Oid } from '../types/value.js';
import { blockOf } from './blocks.js';
import { isPresent } from './columns.js';
import { planCtes, underCtes } from './ctes.js';
import { streaming } from './estimates.js';
import { planBlock } from './joins/block.js';
import type { Estimate, ModificationPlan, Plan, QueryPlan } from './plan.js';
import type { Planner } from './planner.js';
import { planQuery } from './query.js';
import type { Rewritten } from './rewrite/modification.js';
import { pullUpSubqueries } from './simplify/pull-up.js';

/** A write is a query for its rows, with a stage on top that writes each. */
export function planWrite(planner: Planner, written: Rewritten): QueryPlan {
  const ctes = planCtes(planner, written.ctes);
  const parts = partsOf(planner, { ...written, ctes: [], scanned: undefined }, written.scanned);
  const output = newSourceId();
  const plan: Plan = { kind: 'write', id: output, ...parts, ...streaming(parts.input) };
  return { plan: underCtes(plan, ctes), output };
}

type WriteParts = Omit<ModificationPlan, 'kind' | 'id' | keyof Estimate>;

/** `scanned` gives the target's rows, for all but INSERT. */
function partsOf(planner: Planner, statement: Rewritten, scanned: Source | undefined): WriteParts {
  if (statement.kind === 'insert') return insertParts(planner, statement);
  if (!scanned) throw new Error('rewriting left a write with no rows to scan');
  if (statement.kind === 'merge') return mergeParts(planner, statement, scanned);
  const { from, where, returning } = statement;
  const outputs = [statement.kind === 'update' && statement.changes, returning];
  return {
    input: planBlock(planner, blockOf([scanned, ...from], where), outputs).plan,
    statement: { ...statement, from: [], where: undefined },
    cursor: where?.kind === 'currentOf' ? where.cursor : undefined,
  };
}

function insertParts(planner: Planner, statement: Rewritten<Insert>): WriteParts {
  const { catalog } = planner.cx;
  const { columns } = catalog.get('relation', statement.target.relation);
  const { source, assignments } = statement;
  const targets = assignments.map(({ column, value }) => {
    const { name, type } = columns[column];
    return { name, expression: withoutOldValue(value, type) };
  });
  const query = pullUpSubqueries(catalog, simpleQuery(targets, source ? [source] : []));
  const { plan, output } = planQuery(planner, query);
  return {
    input: plan,
    newRow: output,
    statement: { ...statement, source: undefined, assignments: [] },
  };
}

function mergeParts(planner: Planner, statement: Rewritten<Merge>, scanned: Source): WriteParts {
  const { source: left, on: condition, clauses, target } = statement;
  const join: Join = { kind: 'join', type: joinTypeFor(clauses), left, right: scanned, condition };
  const mergeSources = sourcesOf(left).map(({ id }) => id);
  const outputs = [target.id, ...mergeSources].map(isPresent);
  return {
    input: planBlock(planner, blockOf([join], undefined), outputs).plan,
    statement: { ...statement, source: target, on: constantOf(TYPE.bool, true) },
    mergeSources,
  };
}

/**
 * MERGE joins its source, on the left, to its target, keeping the unmatched rows that it acts on.
 */
function joinTypeFor(clauses: readonly MergeClause[]): 'inner' | 'left' | 'right' | 'full' {
  const keepsSource = clauses.some(({ when }) => when === 'not matched');
  const keepsTarget = clauses.some(({ when }) => when === 'not matched by source');
  if (keepsTarget) return keepsSource ? 'full' : 'right';
  return keepsSource ? 'left' : 'inner';
}

/** An inserted row has no old value for `a[1]` or `a.b` to start from. */
export function withoutOldValue(value: Expression, type: Oid): Expression {
  if (value.kind === 'placeholder') return constantOf(type, null);
  if (value.kind === 'cast') return { ...value, arg: withoutOldValue(value.arg, type) };
  if (value.kind === 'fieldStore') return { ...value, record: withoutOldValue(value.record, type) };
  return value.kind === 'subscript'
    ? { ...value, container: withoutOldValue(value.container, type) }
    : value;
}
