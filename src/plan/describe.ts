import type { Catalog } from '../catalog/catalog.js';
import type { Oid } from '../types/value.js';
import { describeScan, type ScanDescription } from './access/describe.js';
import type { Scan } from './access/scan.js';
import type { Plan, StatementPlan } from './plan.js';

/** A statement's plan as an indented tree, one node a line. */
export function describeStatement(catalog: Catalog, { plan, subplans }: StatementPlan): string[] {
  const others = subplans.map((each, i) =>
    withChildren(`SubPlan ${i + 1}`, [describePlan(catalog, each.plan)]),
  );
  return [describePlan(catalog, plan), ...others].flat();
}

function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'runs') return [plan.stages, plan.input];
  if ('input' in plan) return [plan.input];
  if (plan.kind === 'joinPlan') return [plan.left, plan.right];
  if (plan.kind === 'setPlan') return [plan.left.plan, plan.right.plan];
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

function describePlan(catalog: Catalog, plan: Plan): string[] {
  if (plan.kind === 'project') return describePlan(catalog, plan.input);
  const ctes = plan.kind === 'with' ? plan.ctes : [];
  return withChildren(headingOf(catalog, plan), [
    ...ctes.map((cte) => withChildren(`CTE ${cte.name}`, [describePlan(catalog, cte.plan)])),
    ...inputsOf(plan).map((input) => describePlan(catalog, input)),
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
  runs: 'Runs',
  runScan: 'Run',
} as const;

function headingOf(catalog: Catalog, plan: Plan): string {
  const nameOf = (oid: Oid): string => catalog.get('relation', oid).name;
  switch (plan.kind) {
    case 'tableScan':
      if (plan.scan.key)
        return `Key Search using ${plan.scan.key.column} on ${nameOf(plan.scan.relation)}`;
      return scanHeading(catalog, plan.scan);
    case 'write':
      return `${capitalized(plan.statement.kind)} on ${nameOf(plan.statement.target.relation)}`;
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

function scanHeading(catalog: Catalog, scan: Scan): string {
  const indexesIn = ({ index, children }: ScanDescription): string[] =>
    index ? [index] : children.flatMap(indexesIn);
  const description = describeScan(catalog, scan);
  const using = indexesIn(description).join(', ');
  return `${description.nodeType}${using && ` using ${using}`} on ${catalog.get('relation', scan.relation).name}`;
}
