/** The entry points for what is less than a statement: an expression, a CALL, an assignment. */
import type { Relation } from '../catalog/relations.js';
import { isOutput, type Routine } from '../catalog/routines.js';
import type { FuncCall, Node } from '../syntax/nodes.js';
import type { Expression } from '../tree/expression.js';
import { OLD_ROW, OWN_ROW, type Statement } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext, AnalysisOptions } from './analysis.js';
import type { Clause } from './clauses.js';
import { refuseAggregateSyntax } from './expressions/aggregate-rules.js';
import { bindArguments, chooseOverload } from './expressions/call-binding.js';
import { callSiteOf } from './expressions/calls.js';
import { analyzeIn } from './expressions/expression.js';
import { assignPart, fitSlot } from './modifications/assignment.js';
import { startOf } from './properties.js';
import { relationItem } from './scope-items.js';
import { Scope, type ScopeItem } from './scope.js';

export interface ExpressionOptions extends AnalysisOptions {
  readonly clause: Clause;
  /** A relation whose columns are in sight, as the source OWN_ROW. */
  readonly relation?: Relation;
  /** Name the relation's row NEW instead, and add OLD as the source OLD_ROW. */
  readonly trigger?: boolean;
}

export function analyzeExpression(
  cx: AnalysisContext,
  node: Node,
  options: ExpressionOptions,
): Expression {
  const { clause, relation, trigger } = options;
  const scope = new Scope(cx, options);
  if (relation) scope.visible = rowItems(relation, trigger).map((item) => scope.add(item));
  return analyzeIn(scope, clause, node);
}

function rowItems(relation: Relation, isTrigger = false): ScopeItem[] {
  return isTrigger
    ? [relationItem(relation, OLD_ROW, 'old'), relationItem(relation, OWN_ROW, 'new')]
    : [relationItem(relation, OWN_ROW, relation.name)];
}

export interface ProcedureCall {
  readonly routine: Routine;
  /** One for every parameter, in order, OUT ones too. */
  readonly args: readonly Expression[];
  readonly outputTypes: readonly Oid[];
}

export function analyzeProcedureCall(
  cx: AnalysisContext,
  node: FuncCall,
  options: AnalysisOptions = {},
): ProcedureCall {
  const scope = new Scope(cx, options);
  scope.clause = 'CALL argument';
  const site = { ...callSiteOf(scope, node), isProcedure: true };
  const overload = chooseOverload(scope, site);
  refuseAggregateSyntax(site);
  const { routine } = overload;
  const { args } = bindArguments(scope, site, overload);
  return {
    routine,
    args,
    outputTypes: args.filter((_, i) => isOutput(routine.parameters[i])).map(({ type }) => type),
  };
}

/** A routine's `target[i].f := value`, as the target's whole new value. */
export function analyzeAssignment(
  cx: AnalysisContext,
  target: Expression,
  name: string,
  indirection: readonly Node[],
  value: Expression,
  options: AnalysisOptions = {},
): Expression {
  return assignPart(new Scope(cx, options), target, name, indirection, target.location, (slot) =>
    fitSlot(cx, slot, value, 'plpgsql', startOf(value)),
  );
}

/** The expression of a SELECT that needs no executor: one value, from no table, subquery or set. */
export function simpleExpressionOf(statement: Statement): Expression | undefined {
  if (statement.kind !== 'select' || statement.targets.length !== 1) return undefined;
  const { from, ctes, where, grouping, distinct, orderBy, limit, offset, targets } = statement;
  if (from.length + ctes.length + orderBy.length > 0) return undefined;
  if (where || grouping || distinct || limit || offset) return undefined;
  const needsExecutor = (node: Expression): boolean =>
    node.kind === 'subquery' ||
    node.kind === 'window' ||
    (node.kind === 'call' && node.returnsSet === true);
  return findExpression(targets, needsExecutor) ? undefined : targets[0].expression;
}
