import type { Code } from '../codegen/code.js';
import type { Locals } from '../codegen/locals.js';
import type { Expression, Parameter } from '../tree/expression.js';
import type { ExecutionContext } from './context.js';
import { Emitter, type Emitted } from './emitter.js';
import { fold } from './evaluate.js';
import { emit } from './expressions/emit.js';

/** The function that an expression is written into. */
export interface InlineSite {
  readonly cx: Code;
  readonly locals: Locals;
  /** The code for a parameter, which must be a variable or as safe to repeat as one. */
  parameter(node: Parameter): Pick<Emitted, 'code' | 'nullable'>;
}

/** Code for an expression without subqueries. Constants are folded first, which may throw. */
export function emitInline(
  cx: ExecutionContext,
  expression: Expression,
  site: InlineSite,
): Pick<Emitted, 'code' | 'nullable'> {
  const e = new Emitter(cx, site.cx, site.locals, (node) => ({
    ...site.parameter(node),
    simple: true,
  }));
  // Running a user's routine now could need the very routine that is being compiled.
  return emit(e, fold(cx, expression, false));
}
