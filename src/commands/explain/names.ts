/*
 * The text of a plan's expressions. A plan reads what earlier stages computed as columns of their
 * rows, and those are printed as what was computed.
 */

import { expressionText } from '../../deparse/index.js';
import type { ExecutionContext } from '../../execute/context.js';
import { tupleOf, type Plan, type StatementPlan } from '../../plan/plan.js';
import { withSubject } from '../../plan/simplify/fold.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { columnOf, parameterOf } from '../../tree/build.js';
import {
  SYSTEM_COLUMN,
  type Case,
  type ColumnReference,
  type Expression,
  type Subquery,
} from '../../tree/expression.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import { rewrite } from '../../tree/walk.js';
import { SET_NUMBER, type PlanSources } from './sources.js';

const ASSUMED_WIDTH = 32;

export class PlanNames {
  constructor(
    private readonly cx: ExecutionContext,
    private readonly statement: StatementPlan,
    private readonly sources: PlanSources,
    private readonly isVerbose: boolean,
  ) {}

  /** The columns of `scanned` are left unqualified. */
  text(expression: Expression, scanned?: SourceId): string {
    return printWith(this.cx, expression, (node) => this.ownText(node, scanned));
  }

  sortKey({ expression, descending, nullsFirst }: SortKey): string {
    const nulls = nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    return `${this.text(expression)}${descending ? ' DESC' : ''}${nulls}`;
  }

  /** All that a plan's tuples hold. */
  outputsOf(plan: Plan): Expression[] {
    if (plan.kind === 'project' && !plan.keepsInput) return [...plan.expressions];
    if (plan.kind === 'write')
      return plan.statement.returning?.targets.map(({ expression }) => expression) ?? [];
    if (plan.kind === 'sort') return this.outputsOf(plan.input);
    return tupleOf(plan).flatMap((source) => {
      const origin = this.sources.origins.get(source);
      if (!origin) return [];
      if ('computed' in origin) return origin.computed.filter((each) => each !== SET_NUMBER);
      return origin.columns.flatMap((each, i) => (each.dropped ? [] : [columnOf(source, i, each)]));
    });
  }

  /** In bytes, as PostgreSQL would guess it with no statistics. */
  widthOf(plan: Plan): number {
    const lengths = this.outputsOf(plan).map(({ type }) => this.cx.type(type).length);
    return lengths.reduce((sum, length) => sum + (length > 0 ? length : ASSUMED_WIDTH), 0);
  }

  /** For the nodes that have no text as SQL, or another text here. */
  private ownText(node: Expression, scanned: SourceId | undefined): string | undefined {
    const text = (part: Expression): string => this.text(part, scanned);
    switch (node.kind) {
      case 'column':
        return this.columnText(node, scanned);
      case 'wholeRow':
        return `${quoteIdentifier(this.sources.aliasOf(node.source))}.*`;
      case 'parameter':
        return node.index < 0
          ? text(this.statement.earlyValues[-1 - node.index])
          : `$${node.index + 1}`;
      case 'subquery':
        return this.subqueryText(node, scanned);
      case 'window':
        return `${this.cx.catalog.get('routine', node.routine).name}(${node.args.map(text).join(', ')}) OVER w${node.window + 1}`;
      case 'case':
        return node.subject && text(withoutSubject(node, node.subject));
      case 'fieldStore':
        return text(node.value);
      case 'subscript':
        return node.value && `${text({ ...node, value: undefined })} := ${text(node.value)}`;
      case 'currentOf':
        return `CURRENT OF ${text(node.cursor)}`;
      case 'placeholder':
        return 'CASE_TEST_EXPR';
      default:
        return undefined;
    }
  }

  private columnText({ source, index }: ColumnReference, scanned: SourceId | undefined): string {
    const origin = this.sources.origins.get(source);
    if (origin && 'computed' in origin) {
      const computed = origin.computed[index];
      const text = this.text(computed, scanned);
      return ['column', 'aggregate', 'constant'].includes(computed.kind) ? text : `(${text})`;
    }
    const system = Object.entries(SYSTEM_COLUMN).find(([, position]) => position === index);
    const name = quoteIdentifier(system?.[0] ?? origin?.columns[index]?.name ?? `col${index + 1}`);
    const isPlain = (source === scanned && !this.isVerbose) || this.isAlone(scanned);
    return isPlain ? name : `${quoteIdentifier(this.sources.aliasOf(source))}.${name}`;
  }

  /** With one table there is nothing to tell apart, though VERBOSE still names it in conditions. */
  private isAlone(scanned: SourceId | undefined): boolean {
    return this.sources.aliases.size === 1 && (!this.isVerbose || scanned === undefined);
  }

  private subqueryText(node: Subquery, scanned: SourceId | undefined): string {
    const { mode, test, output, subplan = 0 } = node;
    const name = subplanName(this.statement, node);
    const label = this.statement.subplans[subplan].keys ? `hashed ${name}` : name;
    if (test) {
      const own = (each: Expression): string | undefined =>
        each.kind === 'column' && each.source === output
          ? `(${label}).col${each.index + 1}`
          : this.ownText(each, scanned);
      const text = printWith(this.cx, test, own);
      return mode === 'row' ? text : `(${mode.toUpperCase()} ${text})`;
    }
    if (name.startsWith('InitPlan')) return `(${name}).col1`;
    return mode === 'exists' || mode === 'array' ? `${mode.toUpperCase()}(${name})` : `(${name})`;
  }
}

export function subplanName({ subplans }: StatementPlan, { mode, subplan = 0 }: Subquery): string {
  const runsOnce = subplans[subplan].keptWhile?.length === 0 && mode !== 'any' && mode !== 'all';
  return `${runsOnce ? 'InitPlan' : 'SubPlan'} ${subplan + 1}`;
}

function withoutSubject(node: Case, subject: Expression): Case {
  const branches = node.branches.map(({ condition, result }) => ({
    condition: withSubject(condition, subject),
    result,
  }));
  return { ...node, subject: undefined, branches };
}

/** Prints an expression as SQL, but for the nodes to which `textOf` gives a text. */
function printWith(
  cx: ExecutionContext,
  expression: Expression,
  textOf: (node: Expression) => string | undefined,
): string {
  const parameterNames: string[] = [];
  const printable = rewrite(expression, (node) => {
    const text = textOf(node);
    if (text === undefined) return undefined;
    parameterNames.push(text);
    return parameterOf(parameterNames.length - 1, node.type, node.typmod);
  });
  return expressionText(cx, printable, { parameterNames, flat: true });
}
