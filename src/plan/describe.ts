import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Statement } from '../tree/query.js';
import type { Oid } from '../types/value.js';
import { blockOf, type Block } from './blocks.js';
import { planBlock } from './joins.js';
import type { Plan } from './plan.js';
import { columnsRead, newPlanner, type Planner } from './planner.js';
import { planQuery } from './query.js';
import type { Modification, Rewritten } from './rewrite/modification.js';

/** A statement's plan as an indented tree, one node a line. */
export function describeStatement(cx: Context, statement: Statement): string[] {
  const planner = newPlanner(cx);
  if (statement.kind === 'select') return describePlan(planner, planQuery(planner, statement).plan);
  const rows = rowsToWrite(statement);
  const heading = `${capitalized(statement.kind)} on ${cx.catalog.get('relation', statement.target.relation).name}`;
  return withChildren(heading, [
    describePlan(planner, planBlock(planner, rows, columnsRead(statement)).plan),
  ]);
}

/** What a modification reads to find its rows. */
function rowsToWrite(statement: Modification): Block {
  if (statement.kind === 'insert')
    return blockOf(statement.source ? [statement.source] : [], undefined);
  const scanned = (statement as Rewritten).scanned!;
  if (statement.kind !== 'merge') return blockOf([scanned, ...statement.from], statement.where);
  const { source: left, on: condition } = statement;
  return blockOf([{ kind: 'join', type: 'left', left, right: scanned, condition }], undefined);
}

function inputsOf(plan: Plan): readonly Plan[] {
  if ('input' in plan) return [plan.input];
  if (plan.kind === 'joinPlan') return [plan.left, plan.right];
  if (plan.kind === 'setPlan') return [plan.left.plan, plan.right.plan];
  if (plan.kind === 'scan') return plan.partitions ?? [];
  return plan.kind === 'append' ? plan.inputs.map((each) => each.plan) : [];
}

function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

function withChildren(heading: string, children: readonly (readonly string[])[]): string[] {
  return [
    heading,
    ...children.flatMap((lines) => lines.map((line, i) => (i === 0 ? '  ->  ' : '      ') + line)),
  ];
}

function describePlan(planner: Planner, plan: Plan): string[] {
  if (plan.kind === 'project') return describePlan(planner, plan.input);
  const inputs = inputsOf(plan);
  const ctes =
    plan.kind === 'with'
      ? plan.ctes.map(({ name, statement }) =>
          withChildren(`CTE ${name}`, [describeStatement(planner.cx, statement)]),
        )
      : [];
  return withChildren(headingOf(planner.cx.catalog, plan), [
    ...ctes,
    ...inputs.map((input) => describePlan(planner, input)),
  ]);
}

const HEADINGS = {
  single: 'Result',
  functionScan: 'Function Scan',
  valuesScan: 'Values Scan',
  cteScan: 'CTE Scan',
  transitionScan: 'Transition Table Scan',
  filter: 'Filter',
  project: 'Project',
  expand: 'Expand Sets',
  append: 'Append',
  windowPlan: 'Window',
  unique: 'Unique',
  limit: 'Limit',
  lock: 'Lock Rows',
  with: 'With',
} as const;

function headingOf(catalog: Catalog, plan: Plan): string {
  const nameOf = (oid: Oid): string => catalog.get('relation', oid).name;
  switch (plan.kind) {
    case 'scan':
      if (plan.partitions) return 'Append';
      if (plan.key) return `Key Search using ${plan.key.column} on ${nameOf(plan.relation)}`;
      return plan.searches.length > 0
        ? `Index Scan using ${[...new Set(plan.searches.map(({ index }) => nameOf(index)))].join(', ')} on ${nameOf(plan.relation)}`
        : `Seq Scan on ${nameOf(plan.relation)}`;
    case 'joinPlan':
      return `${plan.keys.length > 0 ? 'Hash' : 'Nested Loop'} ${capitalized(plan.type)} Join`;
    case 'setPlan':
      return capitalized(plan.operator);
    case 'group':
      return plan.keys.length > 0 ? 'Hash Aggregate' : 'Aggregate';
    case 'sort':
      return plan.bound === undefined ? 'Sort' : `Top ${plan.bound} Sort`;
    default:
      return HEADINGS[plan.kind];
  }
}
