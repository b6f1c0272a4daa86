import { schemaName } from '../../catalog/namespace.js';
import type { ExecutionContext } from '../../execute/context.js';
import { evaluate } from '../../execute/evaluate.js';
import { Pruner } from '../../execute/indexes/pruning.js';
import { describeScan, type ScanDescription } from '../../plan/access/describe.js';
import type { Scan } from '../../plan/access/scan.js';
import type {
  CteScan,
  FunctionScan,
  ModificationPlan,
  TableScan,
  TransitionScan,
  ValuesScan,
} from '../../plan/plan.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { allOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { findExpression } from '../../tree/walk.js';
import type { Oid, Value } from '../../types/value.js';
import type { PlanNames } from './names.js';
import { calledIn, type PlanSources } from './sources.js';
import { capitalized, membersOf, stepOf, type Detail, type Step } from './step.js';

/** The steps that read a table, a function or some other source, and the one that writes a table. */
export class ScanSteps {
  constructor(
    private readonly cx: ExecutionContext,
    private readonly sources: PlanSources,
    private readonly names: PlanNames,
    private readonly isVerbose: boolean,
  ) {}

  table(plan: TableScan): Step {
    return this.described(
      plan,
      describeScan(this.cx.catalog, plan.scan, this.prunerFor(plan.scan)),
      1,
    );
  }

  other(plan: FunctionScan | ValuesScan | CteScan | TransitionScan): Step {
    const { id } = plan.source;
    const alias = this.sources.aliasOf(id);
    const step = (type: string, object: Target): Step => ({
      ...this.on(stepOf(type, plan), object, alias),
      scanned: id,
    });
    if (plan.kind === 'valuesScan') return step('Values Scan', {});
    if (plan.kind === 'transitionScan')
      return step('Named Tuplestore Scan', { label: 'Tuplestore Name', name: alias });
    if (plan.kind === 'cteScan') {
      const name = this.sources.cteName(plan.source.cte);
      return step(plan.source.recursive ? 'WorkTable Scan' : 'CTE Scan', {
        label: 'CTE Name',
        name,
      });
    }
    const routine = calledIn(this.cx.catalog, plan);
    const calls = plan.source.functions.map(({ expression }) => this.names.text(expression));
    const details = this.isVerbose ? [{ label: 'Function Call', value: calls.join(', ') }] : [];
    return { ...step('Function Scan', { label: 'Function Name', ...routine }), details };
  }

  write(plan: ModificationPlan, input: Step): Step {
    const { kind, target } = plan.statement;
    const operation = capitalized(kind);
    const identity = { 'Node Type': 'ModifyTable', Operation: operation };
    const step = { ...stepOf(operation, plan, [input], this.conflictDetails(plan)), identity };
    return this.on(step, this.relation(target.relation), this.sources.aliasOf(target.id));
  }

  /** Leaves out the partitions that constants rule out. Others may be pruned as the scan starts. */
  private prunerFor({ relation, partitions }: Scan): ((leaf: Oid) => boolean) | undefined {
    const { cx } = this;
    const table = cx.catalog.get('relation', relation);
    if (!partitions || table.variant !== 'table') return undefined;
    const known = partitions.pruning.filter(
      (each) => !findExpression(each, ({ kind }) => kind !== 'constant'),
    );
    const values: Value[] = [];
    const slotOf = (expression: Expression): number => {
      values.push(evaluate(cx, expression));
      return values.length - 1;
    };
    const leaves = new Pruner(cx, table, known, slotOf, ({ oid }) => oid).leaves(cx, values);
    return (leaf) => leaves.includes(leaf);
  }

  private conflictDetails({ statement }: ModificationPlan): Detail[] {
    const clause = statement.kind === 'insert' ? statement.onConflict : undefined;
    if (!clause) return [];
    const where = clause.update?.where;
    return [
      { label: 'Conflict Resolution', value: clause.update ? 'UPDATE' : 'NOTHING' },
      ...(where ? [{ label: 'Conflict Filter', value: this.names.text(where) }] : []),
    ];
  }

  private described(plan: TableScan, scan: ScanDescription, shareOf: number): Step {
    const { nodeType, relation, index, direction, conditions, children } = scan;
    const { id } = plan.scan;
    const isList = !['Bitmap Heap Scan', 'Bitmap Index Scan'].includes(nodeType);
    const among = nodeType.endsWith('Append') ? children.length : shareOf;
    const inputs = children.map((child) => this.described(plan, child, among));
    const condition = allOf(conditions);
    const label = CONDITION_LABELS[nodeType] ?? 'Index Cond';
    const details = condition ? [{ label, value: this.names.text(condition, id) }] : [];
    const backward = direction === 'Backward' ? ' Backward' : '';
    const using = index && ` ${relation ? 'using' : 'on'} ${quoteIdentifier(index)}`;
    const step: Step = {
      ...stepOf(nodeType, plan, inputs, details),
      ...(isList && { children: membersOf(inputs) }),
      heading: `${nodeType}${backward}${using ?? ''}`,
      identity: { 'Node Type': nodeType, 'Scan Direction': direction, 'Index Name': index },
      scanned: id,
      searched: conditions,
      shareOf,
    };
    if (!relation) return step;
    const alias = this.sources.aliasOf(id);
    const isPartition = relation !== plan.scan.relation;
    return this.on(
      step,
      this.relation(relation),
      isPartition ? this.sources.freeAlias(alias) : alias,
    );
  }

  private relation(oid: Oid): Target {
    const { name, schema } = this.cx.catalog.get('relation', oid);
    return { label: 'Relation Name', name, schema };
  }

  /** Adds "on public.account a" to a step. */
  private on(step: Step, { label, name, schema }: Target, alias: string): Step {
    const owner = this.isVerbose && schema ? schemaName(this.cx, schema) : undefined;
    const path = [owner, name].filter((part) => part !== undefined).map(quoteIdentifier);
    const words = [path.join('.'), alias === name ? '' : quoteIdentifier(alias)].filter(Boolean);
    return {
      ...step,
      heading: `${step.heading} on ${words.join(' ')}`,
      identity: { ...step.identity, ...(label && { [label]: name }), Schema: owner, Alias: alias },
    };
  }
}

interface Target {
  readonly label?: string;
  readonly name?: string;
  readonly schema?: Oid;
}

const CONDITION_LABELS: Partial<Record<ScanDescription['nodeType'], string>> = {
  'Bitmap Heap Scan': 'Recheck Cond',
  'Tid Scan': 'TID Cond',
  'Tid Range Scan': 'TID Cond',
};
