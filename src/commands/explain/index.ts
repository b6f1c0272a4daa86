/*
 * EXPLAIN prints the very plan that a statement runs by, in PostgreSQL's layouts. The plan is
 * pgplume's own, and says nothing of the one that PostgreSQL would choose.
 *
 * `steps.ts` and `scans.ts` put the plan in PostgreSQL's words, with the expressions of `names.ts`.
 * `report.ts` adds the estimates and what `meters.ts` counted, and lays it out.
 */

import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import type { ExecutionContext } from '../../execute/context.js';
import { compileStatement } from '../../execute/executable.js';
import { NO_ROWS } from '../../execute/runtime/rows.js';
import { emitRunner, planFor } from '../../execute/statement-code.js';
import { variantFor } from '../../execute/variants.js';
import { requireWritableTransaction } from '../../execute/writes/api.js';
import type { StatementPlan } from '../../plan/plan.js';
import { nodeAs } from '../../syntax/nodes.js';
import type { Node } from '../../syntax/parse-tree.js';
import type { Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { Command, CommandInvocation } from '../command.js';
import { bindPrepared } from '../prepared/index.js';
import type { QueryRunner } from '../relations/query-results.js';
import { asCreation, createTableAs } from '../tables/create-as.js';
import { jsonText, yamlLines, type Document } from './documents.js';
import { Meters } from './meters.js';
import { PlanNames } from './names.js';
import { explainColumns, explainOptions, type ExplainOptions } from './options.js';
import { Report, type Times } from './report.js';
import { PlanSources } from './sources.js';
import { StepBuilder } from './steps.js';

/** A statement that EXPLAIN has planned, and has perhaps run. */
interface Explained {
  readonly plan: StatementPlan;
  readonly times: Times;
  readonly meters?: Meters;
}

export const explain: Command<'ExplainStmt'> = (cx, node, invocation) => {
  const options = explainOptions(node);
  const explained = explainNode(cx, node.query, options, invocation);
  const lines = explained ? linesOf(cx, explained, options) : withoutPlan(options);
  return { tag: 'EXPLAIN', columns: explainColumns(options), rows: lines.map((line) => [line]) };
};

/** Nothing for a statement that has no plan. */
function explainNode(
  cx: ExecutionContext,
  node: Node,
  options: ExplainOptions,
  invocation: CommandInvocation,
): Explained | undefined {
  if ('ExecuteStmt' in node) {
    const { executable, parameters } = bindPrepared(cx, node.ExecuteStmt, invocation);
    return explainStatement(cx, executable.statement, parameters, options);
  }
  if ('DeclareCursorStmt' in node)
    return explainNode(cx, node.DeclareCursorStmt.query, options, invocation);
  if (!isPlannable(node)) return explainCreation(cx, node, options, invocation);
  const { variables, parameterTypes = [] } = invocation;
  const statement = analyzeStatement(cx, node, {
    variables,
    parameterTypes: [...parameterTypes],
    inferParameters: options.generic_plan,
  });
  const parameters = options.generic_plan ? undefined : (invocation.parameters?.() ?? NO_ROWS);
  return explainStatement(cx, statement, parameters, options);
}

/** CREATE TABLE AS and its kin show the plan of their query. With ANALYZE they do create. */
function explainCreation(
  cx: ExecutionContext,
  node: Node,
  options: ExplainOptions,
  invocation: CommandInvocation,
): Explained | undefined {
  const creation =
    'SelectStmt' in node ? asCreation(node.SelectStmt) : nodeAs(node, 'CreateTableAsStmt');
  if (!creation) return undefined;
  if (!options.analyze) return explainNode(cx, creation.query, options, invocation);
  requireWritableTransaction(cx, 'CREATE TABLE AS');
  let explained: Explained | undefined;
  const rowsOf: QueryRunner = (_, statement, parameters = NO_ROWS) => {
    const rows: Row[] = [];
    explained = explainStatement(cx, statement, parameters, options, rows);
    return rows;
  };
  createTableAs(cx, creation, invocation, rowsOf);
  return explained;
}

/** With no `parameters`, the plan is the one that assumes nothing of them. */
function explainStatement(
  cx: ExecutionContext,
  statement: Statement,
  parameters: Row | undefined,
  options: ExplainOptions,
  rows?: Row[],
): Explained {
  const began = performance.now();
  const executable = compileStatement(cx, statement);
  const general = executable.plannable;
  const plannable = parameters ? variantFor(cx, general, parameters) : general;
  const plan = planFor(cx, plannable);
  if (!options.analyze) return { plan, times: { planning: performance.now() - began } };
  const meters = new Meters(options.timing);
  const runner = emitRunner(cx, plannable, plan, meters.instrument);
  const planned = performance.now();
  const keep = (row: Row): void => {
    rows?.push(row);
  };
  executable.runBy(runner, cx, parameters ?? NO_ROWS, keep);
  return {
    plan,
    meters,
    times: { planning: planned - began, execution: performance.now() - planned },
  };
}

function linesOf(
  cx: ExecutionContext,
  { plan, times, meters }: Explained,
  options: ExplainOptions,
): string[] {
  const sources = new PlanSources(cx, plan);
  const names = new PlanNames(cx, plan, sources, options.verbose);
  const root = new StepBuilder(cx, plan, sources, names, options.verbose).build(plan.plan);
  const report = new Report(options, names, meters);
  if (options.format === 'text') return report.lines(root, times);
  return [documentText(report.document(root, times), options)];
}

function withoutPlan(options: ExplainOptions): string[] {
  if (options.format === 'text') return ['Utility statements have no plan structure'];
  return [documentText(['Utility Statement'], options)];
}

function documentText(document: Document, { format }: ExplainOptions): string {
  return format === 'json' ? jsonText(document) : yamlLines(document).join('\n');
}
