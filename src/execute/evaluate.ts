import { join, js } from '../codegen/code.js';
import { compile } from '../codegen/compile.js';
import { foldConstants } from '../plan/fold.js';
import { locationOfRow } from '../plan/plan.js';
import { Rewriter } from '../plan/rewrite/rewriter.js';
import type { Constant, Expression } from '../tree/expression.js';
import { OLD_ROW, OWN_ROW, type SourceId } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { ArrayValue, type Row, type Value } from '../types/value.js';
import { invokerOf } from './binding.js';
import type { ExecutionContext } from './context.js';
import { Emitter } from './emitter.js';
import { bindCall } from './expressions/calls.js';
import { conversionFor } from './expressions/casts.js';
import { emit } from './expressions/emit.js';
import { NO_ROWS, type Location } from './runtime/rows.js';
import { withNewSnapshot } from './snapshots.js';

export type CompiledExpression = (
  cx: ExecutionContext,
  parameters: Row,
  row?: Row,
  oldRow?: Row,
  location?: Location,
) => Value;

/** An expression on its own. It sees `row` as OWN_ROW and `oldRow` as OLD_ROW, and its subqueries read with `cx.snapshot`. */
export function compileExpression(cx: ExecutionContext, written: Expression): CompiledExpression {
  const rewriter = new Rewriter(cx);
  const hasSubquery = findExpression(written, ({ kind }) => kind === 'subquery');
  return compileRewritten(cx, hasSubquery ? rewriter.rewrite(written, cx.currentRole) : written, rewriter.located);
}

/** For an expression whose views and policies have already been dealt with. */
export function compileRewritten(
  cx: ExecutionContext,
  written: Expression,
  located = new Set<SourceId>(),
): CompiledExpression {
  const expression = fold(cx, written);
  if (expression.kind === 'constant') return () => expression.value;
  if (expression.kind === 'column' && expression.source === OWN_ROW && expression.index >= 0)
    return (_cx, _parameters, row) => row![expression.index];
  return compileUnfolded(cx, expression, located);
}

function compileUnfolded(
  cx: ExecutionContext,
  expression: Expression,
  located = new Set<SourceId>(),
): CompiledExpression {
  const e = new Emitter(cx, { cx, located });
  const { code } = emit(e, expression);
  const rows = [OWN_ROW, OLD_ROW, locationOfRow(OWN_ROW)].map((source) => e.row(source));
  return compile(js`(${e.context}, ${e.parameters}, ${join(rows)}) => {
    ${e.locals.declaration()} const ${e.snapshot} = ${e.context}.snapshot; return ${code}; }`);
}

export function evaluate(cx: ExecutionContext, expression: Expression, parameters: Row = NO_ROWS): Value {
  return compileExpression(cx, expression)(cx, parameters);
}

/** `mayRunRoutine` is asked before each call of a routine that a user wrote. False leaves the call for run time. */
export function fold<T>(cx: ExecutionContext, tree: T, mayRunRoutine = (): boolean => true): T {
  return foldConstants(cx.catalog, tree, (node) => {
    const valuesOf = (operands: readonly Expression[]): Value[] =>
      operands.map((operand) => (operand as Constant).value);
    // The commonest cases call what generated code would, without generating any.
    if (node.kind === 'array' && !node.nested) return ArrayValue.of(valuesOf(node.elements));
    if (node.kind === 'cast') {
      const [value] = valuesOf([node.arg]);
      return value === null || node.method === 'relabel' ? value : conversionFor(cx, node)(cx, value);
    }
    if (node.kind !== 'call') return compileUnfolded(cx, node)(cx, NO_ROWS);
    const callee = bindCall(cx, node);
    const run = (): Value => invokerOf(callee)(cx, ...valuesOf(node.args));
    if (!('cell' in callee)) return run();
    return mayRunRoutine() ? withNewSnapshot(cx, run) : undefined;
  });
}
