/*
 * A plan in PostgreSQL's words. Each of our nodes gets the name of the node there that does the same.
 */

import type { ExecutionContext } from '../../execute/context.js';
import type {
  AggregatePlan,
  AppendPlan,
  CtePlan,
  FilterPlan,
  JoinPlan,
  Plan,
  RunsPlan,
  SetOperationPlan,
  SortPlan,
  StatementPlan,
  UniquePlan,
  WindowPlan,
} from '../../plan/plan.js';
import { allOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import { forEachExpression, sameTree } from '../../tree/walk.js';
import { subplanName, type PlanNames } from './names.js';
import { ScanSteps } from './scans.js';
import type { PlanSources } from './sources.js';
import { capitalized, membersOf, stepOf, type Child, type Detail, type Step } from './step.js';

/** Within a `RunsPlan`, whose stages show as working on its sorted input directly. */
interface Runs {
  readonly plan: RunsPlan;
  readonly input: Step;
}

export class StepBuilder {
  private readonly scans: ScanSteps;
  private readonly shownSubplans = new Set<number>();

  constructor(
    cx: ExecutionContext,
    private readonly statement: StatementPlan,
    sources: PlanSources,
    private readonly names: PlanNames,
    isVerbose: boolean,
  ) {
    this.scans = new ScanSteps(cx, sources, names, isVerbose);
  }

  build(plan: Plan, runs?: Runs): Step {
    const step = this.withSubplans(this.bare(plan, runs), plan);
    return runs && plan.kind !== 'runScan' ? { ...step, loopsOf: runs.plan } : step;
  }

  private bare(plan: Plan, runs: Runs | undefined): Step {
    const input = (of: { readonly input: Plan }): Step => this.build(of.input, runs);
    switch (plan.kind) {
      case 'single':
        return stepOf('Result', plan);
      case 'tableScan':
        return this.scans.table(plan);
      case 'functionScan':
      case 'valuesScan':
      case 'cteScan':
      case 'transitionScan':
        return this.scans.other(plan);
      case 'write':
        return this.scans.write(plan, input(plan));
      case 'filter':
        return this.filter(plan, input(plan));
      case 'project':
        return { ...input(plan), plan };
      case 'with': {
        const step = input(plan);
        return { ...step, children: [...this.ctes(plan.ctes), ...step.children] };
      }
      case 'joinPlan':
        return this.join(plan);
      case 'append':
        return this.append(plan);
      case 'setPlan':
        return this.setOperation(plan);
      case 'group':
        return this.group(plan, input(plan));
      case 'unique':
        return this.unique(plan, input(plan));
      case 'sort':
        return this.sort(plan, input(plan), runs?.plan.keys);
      case 'windowPlan':
        return this.window(plan, input(plan));
      case 'runs':
        return this.build(plan.stages, { plan, input: input(plan) });
      case 'runScan':
        return runs?.input ?? stepOf('Result', plan);
      case 'expand':
        return stepOf('ProjectSet', plan, [input(plan)]);
      case 'limit':
        return stepOf('Limit', plan, [input(plan)]);
      case 'lock':
        return stepOf('LockRows', plan, [input(plan)]);
    }
  }

  private condition(
    label: string,
    conditions: readonly Expression[],
    scanned?: SourceId,
  ): Detail[] {
    const all = allOf(conditions);
    return all ? [{ label, value: this.names.text(all, scanned) }] : [];
  }

  private keys(label: string, keys: readonly Expression[]): Detail {
    return { label, value: keys.map((key) => this.names.text(key)) };
  }

  private sortKeys(label: string, keys: readonly SortKey[]): Detail {
    return { label, value: keys.map((key) => this.names.sortKey(key)) };
  }

  private filter(plan: FilterPlan, input: Step): Step {
    if (plan.input.kind === 'single')
      return stepOf('Result', plan, [], this.condition('One-Time Filter', plan.conditions));
    // A step has room for one filter, and a LIMIT for none.
    const isFull =
      input.heading === 'Limit' || input.details.some(({ label }) => label === 'Filter');
    const step = isFull ? stepOf('Result', plan, [input]) : input;
    const tested = plan.conditions.filter(
      (condition) => !step.searched?.some((searched) => sameTree(searched, condition)),
    );
    const removed = { label: 'Rows Removed by Filter', before: plan.input, after: plan };
    const details =
      tested.length > 0 ? [...this.condition('Filter', tested, step.scanned), removed] : [];
    return { ...step, plan, details: [...step.details, ...details] };
  }

  private join(plan: JoinPlan): Step {
    const { type, method, keys, conditions } = plan;
    const left = this.build(plan.left);
    const right = this.build(plan.right);
    const isGate = plan.left.kind === 'filter' && plan.left.input.kind === 'single';
    if (isGate && method === 'repeat' && type === 'inner')
      return {
        ...left,
        plan,
        children: [...left.children, { step: right, relationship: 'Outer' }],
      };
    const isHashed = keys.length > 0;
    const stored = stepOf(isHashed ? 'Hash' : 'Materialize', plan.right, [right]);
    const equalities = keys.map(
      (key) => `(${this.names.text(key.left)} = ${this.names.text(key.right)})`,
    );
    const hashCondition = keys.length > 1 ? `(${equalities.join(' AND ')})` : equalities[0];
    const details = [
      ...(isHashed ? [{ label: 'Hash Cond', value: hashCondition }] : []),
      ...this.condition('Join Filter', conditions),
    ];
    const nodeType = isHashed ? 'Hash Join' : 'Nested Loop';
    const qualified = `${isHashed ? 'Hash' : nodeType} ${capitalized(type)} Join`;
    return {
      ...stepOf(nodeType, plan, [left, method === 'store' ? stored : right], details),
      heading: type === 'inner' ? nodeType : qualified,
      identity: { 'Node Type': nodeType, 'Join Type': capitalized(type) },
    };
  }

  private append(plan: AppendPlan): Step {
    const { inputs, order } = plan;
    const details = order ? [this.sortKeys('Sort Key', order)] : [];
    const step = stepOf(order ? 'Merge Append' : 'Append', plan, [], details);
    return { ...step, children: membersOf(inputs.map((each) => this.build(each.plan))) };
  }

  private setOperation(plan: SetOperationPlan): Step {
    const command = `${capitalized(plan.operator)}${plan.all ? ' All' : ''}`;
    const inputs = [plan.left, plan.right].map((side) => this.build(side.plan));
    const identity = { 'Node Type': 'SetOp', Strategy: 'Hashed', Command: command };
    return { ...stepOf(`HashSetOp ${command}`, plan, inputs), identity };
  }

  private group(plan: AggregatePlan, input: Step): Step {
    const { keys, sets } = plan;
    if (keys.length === 0) return aggregating('Plain', plan, input, []);
    if (sets.length === 1) {
      const isSorted = plan.input.kind === 'runScan';
      return aggregating(isSorted ? 'Sorted' : 'Hashed', plan, input, [
        this.keys('Group Key', keys),
      ]);
    }
    const texts = sets.map((set) => `(${set.map((key) => this.names.text(keys[key])).join(', ')})`);
    return aggregating('Hashed', plan, input, [{ label: 'Grouping Sets', value: texts }]);
  }

  private unique(plan: UniquePlan, input: Step): Step {
    if (input.heading.endsWith('Sort')) return stepOf('Unique', plan, [input]);
    return aggregating('Hashed', plan, input, [this.keys('Group Key', plan.keys)]);
  }

  private sort(plan: SortPlan, input: Step, presorted: readonly SortKey[] | undefined): Step {
    const keys = this.sortKeys('Sort Key', plan.keys);
    const bound = plan.bound === undefined ? [] : [{ label: 'Rows Kept', value: plan.bound }];
    if (!presorted) return stepOf('Sort', plan, [input], [keys, ...bound]);
    const given = this.keys(
      'Presorted Key',
      presorted.map(({ expression }) => expression),
    );
    return stepOf('Incremental Sort', plan, [input], [keys, given]);
  }

  private window(plan: WindowPlan, input: Step): Step {
    const { partitionBy, orderBy } = plan.window;
    const clauses = [
      partitionBy.length > 0 &&
        `PARTITION BY ${partitionBy.map((key) => this.names.text(key)).join(', ')}`,
      orderBy.length > 0 && `ORDER BY ${orderBy.map((key) => this.names.sortKey(key)).join(', ')}`,
    ];
    const value = `w${plan.calls[0].window + 1} AS (${clauses.filter(Boolean).join(' ')})`;
    const frames = plan.slides && plan.window.frame ? [{ label: 'Frames', value: 'sliding' }] : [];
    return stepOf('WindowAgg', plan, [input], [{ label: 'Window', value }, ...frames]);
  }

  private ctes(ctes: readonly CtePlan[]): Child[] {
    return ctes.map(({ name, plan, recursion }) => {
      const first = this.build(plan);
      const union =
        recursion && stepOf('Recursive Union', plan, [first, this.build(recursion.step.plan)]);
      const inner = union && [...this.ctes(recursion.ctes), ...union.children];
      const step = inner ? { ...union, children: inner } : first;
      return { step, relationship: 'InitPlan', name: `CTE ${name}` };
    });
  }

  /** A subquery is shown under the first node that has it in an expression. */
  private withSubplans(step: Step, plan: Plan): Step {
    if (this.statement.subplans.length === 0) return step;
    const found: Child[] = [];
    forEachExpression(plan, (node) => {
      const number = node.kind === 'subquery' ? node.subplan : undefined;
      if (node.kind !== 'subquery' || number === undefined || this.shownSubplans.has(number))
        return;
      this.shownSubplans.add(number);
      const name = subplanName(this.statement, node);
      const relationship = name.startsWith('InitPlan') ? 'InitPlan' : 'SubPlan';
      found.push({ step: this.build(this.statement.subplans[number].plan), relationship, name });
    });
    const first = found.filter(({ relationship }) => relationship === 'InitPlan');
    const last = found.filter(({ relationship }) => relationship === 'SubPlan');
    return { ...step, children: [...first, ...step.children, ...last] };
  }
}

const AGGREGATE_HEADINGS = {
  Plain: 'Aggregate',
  Sorted: 'GroupAggregate',
  Hashed: 'HashAggregate',
};

function aggregating(
  strategy: keyof typeof AGGREGATE_HEADINGS,
  plan: Plan,
  input: Step,
  details: readonly Detail[],
): Step {
  const identity = { 'Node Type': 'Aggregate', Strategy: strategy, 'Partial Mode': 'Simple' };
  return { ...stepOf(AGGREGATE_HEADINGS[strategy], plan, [input], details), identity };
}
