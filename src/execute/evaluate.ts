import type { Relation } from '../catalog/relations.js';
import { join, js } from '../codegen/code.js';
import { compile } from '../codegen/compile.js';
import { locationOfRow } from '../plan/plan.js';
import { newPlanner, type Planner } from '../plan/planner.js';
import { Rewriter } from '../plan/rewrite/rewriter.js';
import { foldConstants, type Folder } from '../plan/simplify/fold.js';
import { simplifyStatement } from '../plan/simplify/simplify.js';
import { planSubqueries } from '../plan/subplans.js';
import type { Constant, Expression, FunctionCall } from '../tree/expression.js';
import { OpenConstant, type Computation, type ConstantTraits } from '../tree/open-literals.js';
import { OLD_ROW, OWN_ROW, type SourceId } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { ArrayValue, type Datum, type Row, type Value } from '../types/value.js';
import type { ExecutionContext } from './context.js';
import { Emitter } from './emitter.js';
import { bindCall } from './expressions/calls.js';
import { conversionFor } from './expressions/casts.js';
import { emit } from './expressions/emit.js';
import { invokerOf } from './routines/binding.js';
import { withInlinedCall } from './routines/inlining.js';
import { withInlinedQuery } from './routines/query-inlining.js';
import { NO_ROWS, type Location } from './runtime/rows.js';
import { withNewSnapshot } from './snapshots.js';

export type CompiledExpression = (
  cx: ExecutionContext,
  parameters: Row,
  row?: Row,
  oldRow?: Row,
  location?: Location,
) => Value;

/**
 * Compiles an expression outside any statement. It sees `row` as OWN_ROW and `oldRow` as OLD_ROW,
 * and its subqueries read with `cx.snapshot`.
 */
export function compileExpression(cx: ExecutionContext, written: Expression): CompiledExpression {
  const rewriter = newRewriter(cx);
  const hasSubquery = findExpression(written, ({ kind }) => kind === 'subquery');
  const rewritten = hasSubquery ? rewriter.rewrite(written, cx.currentRole) : written;
  return compileRewritten(cx, rewritten, rewriter.located);
}

/** Like `compileExpression`, for an expression that has already been through the `Rewriter`. */
export function compileRewritten(
  cx: ExecutionContext,
  written: Expression,
  located = new Set<SourceId>(),
): CompiledExpression {
  const expression = simplify(cx, written);
  if (expression.kind === 'constant') return always(expression.value);
  if (expression.kind === 'column' && expression.source === OWN_ROW && expression.index >= 0)
    return ownColumn(expression.index);
  return compileUnfolded(cx, expression, located);
}

function always(value: Value): CompiledExpression {
  return () => value;
}

function ownColumn(index: number): CompiledExpression {
  return (_cx, _parameters, row) => row![index];
}

function compileUnfolded(
  cx: ExecutionContext,
  expression: Expression,
  located = new Set<SourceId>(),
): CompiledExpression {
  const { tree, subplans } = planSubqueries(plannerFor(cx, located, []), expression);
  const e = new Emitter(cx);
  e.subplans = subplans;
  const { code } = emit(e, tree);
  const rows = [OWN_ROW, OLD_ROW, locationOfRow(OWN_ROW)].map((source) => e.row(source));
  return compile(
    js`function (${e.context}, ${e.parameters}, ${join(rows)}) {
    ${e.locals.declaration()} const ${e.snapshot} = ${e.context}.snapshot; return ${code}; }`,
    'expression',
  );
}

export function evaluate(
  cx: ExecutionContext,
  expression: Expression,
  parameters: Row = NO_ROWS,
): Value {
  return compileExpression(cx, expression)(cx, parameters);
}

/**
 * Computes the constant parts of a tree. With `mayRunRoutines` false, calls of users' routines are
 * left for run time.
 */
export function fold<T>(cx: ExecutionContext, tree: T, mayRunRoutines = true): T {
  return foldConstants(cx.catalog, tree, new CodeFolder(cx, mayRunRoutines));
}

/** Like `fold`, and it reshapes the tree's queries on the way. */
export function simplify<T>(cx: ExecutionContext, tree: T): T {
  return simplifyStatement(cx.catalog, tree, new CodeFolder(cx, true));
}

export function plannerFor(
  cx: ExecutionContext,
  located: Set<SourceId>,
  relations: readonly Relation[],
): Planner {
  return newPlanner(cx, new CodeFolder(cx, false), located, relations);
}

export function newRewriter(cx: ExecutionContext): Rewriter {
  return new Rewriter(cx, (call, use) => withInlinedQuery(cx, call, use));
}

class CodeFolder implements Folder {
  constructor(
    private readonly cx: ExecutionContext,
    private readonly mayRunRoutines: boolean,
  ) {}

  evaluate(
    node: Expression,
    operands: readonly Constant[],
    result: ConstantTraits,
  ): Constant | undefined {
    const { cx } = this;
    const computedBy = (compute: Computation): Constant =>
      OpenConstant.derive(cx, result, operands, compute);
    // The commonest cases call what generated code would, without generating any.
    if (node.kind === 'array' && !node.nested) return computedBy(arrayOf);
    if (node.kind === 'cast')
      return computedBy(
        node.method === 'relabel' ? unchanged : unlessNull(conversionFor(cx, node)),
      );
    if (node.kind !== 'call')
      return { kind: 'constant', ...result, value: compileUnfolded(cx, node)(cx, NO_ROWS) };
    const callee = bindCall(cx, node);
    if (!('cell' in callee)) return computedBy(invokerOf(callee));
    if (!this.mayRunRoutines) return undefined;
    // A user's routine may claim to be IMMUTABLE and not be, so its result is not shared.
    cx.catalog.noteUnrepeatable();
    const value = withNewSnapshot(cx, () =>
      invokerOf(callee)(cx, ...operands.map((operand) => operand.value)),
    );
    return { kind: 'constant', ...result, value };
  }

  inline(call: FunctionCall): Expression | undefined {
    return withInlinedCall(this.cx, call, (body) => fold(this.cx, body, false));
  }
}

const arrayOf: Computation = (_cx, ...elements) => ArrayValue.of(elements);
const unchanged: Computation = (_cx, value) => value;

function unlessNull(convert: (cx: ExecutionContext, value: Datum) => Value): Computation {
  return (cx, value) => (value === null ? null : convert(cx, value));
}
