import { outputColumnsOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import type { Routine } from '../../catalog/routines.js';
import { constant, Constant, join, js, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ColumnType, FunctionCall } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { RecordValue, type Row, type Shape } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { nullable, type Emitted, type Emitter } from '../emitter.js';
import { admit, isSmall, mayBeLarge } from '../routines/admission.js';
import { bindRoutine, describeCall, shapeFor, type Callee } from '../routines/binding.js';
import { NO_ROWS } from '../runtime/rows.js';
import { emitAll } from './emit.js';
import { emitFused } from './fusion.js';

export function bindCall(
  cx: ExecutionContext,
  node: FunctionCall,
  columns?: readonly ColumnType[],
): Callee {
  const { catalog } = cx;
  const resultShape =
    node.type === TYPE.record
      ? shapeFor(catalog, node.type, columns ?? outputColumnsOf(catalog, node))
      : undefined;
  const routine = catalog.get('routine', node.routine);
  const extra = { variadic: node.variadic ?? false, resultShape };
  return bindRoutine(cx, routine, describeCall(catalog, node.args, node.type, extra));
}

/**
 * Gives a function that emits the bare call. Its arguments must be evaluated already and, for a
 * STRICT routine, not null.
 */
export function callerFor(
  e: Emitter,
  node: FunctionCall,
  columns?: readonly ColumnType[],
): (args: readonly Code[]) => Code {
  const callee = bindCall(e.cx, node, columns);
  const { name } = e.catalog.get('routine', node.routine);
  if ('cell' in callee)
    return (args) => js`${constant(callee.cell, name)}.run(${join([e.context, ...args])})`;
  const { inline, run, runAdmitted, contextual } = callee;
  if (inline) return (args) => js`(${inline(args, e.locals)})`;
  const admitted = (arg: Code, i: number): Code => {
    if (arg instanceof Constant && isSmall(arg.value)) return arg;
    return mayBeLarge(e.catalog.type(node.args[i].type)) ? js`${admit}(${arg})` : arg;
  };
  return (given) => {
    const args = runAdmitted ? given.map(admitted) : given;
    return js`${constant(runAdmitted ?? run, name)}(${join(contextual ? [e.context, ...args] : args)})`;
  };
}

/**
 * A built-in returns several OUT parameters as a plain array. This gives the shape that makes a
 * record of that array, or `undefined` for any other call.
 */
export function bareRowShape(catalog: Catalog, node: FunctionCall): Shape | undefined {
  const isBuiltin =
    node.type === TYPE.record && catalog.get('routine', node.routine).language === 'internal';
  return isBuiltin ? shapeFor(catalog, node.type, outputColumnsOf(catalog, node)) : undefined;
}

export function recordOf(shape: Shape, values: Row | null): RecordValue | null {
  return values && new RecordValue(shape, values);
}

/**
 * A call with its result as the callee returns it: a set is an iterable. `args` replace
 * the call's own arguments.
 */
export function emitRawCall(
  e: Emitter,
  node: FunctionCall,
  args = emitAll(e, node.args),
  columns?: readonly ColumnType[],
): Emitted {
  const routine = e.catalog.get('routine', node.routine);
  const caller = callerFor(e, node, columns);
  if (routine.strict) {
    const onNull = node.returnsSet ? constant(NO_ROWS) : undefined;
    return e.strictly(args, caller, mayReturnNull(e.catalog, node, routine), onNull);
  }
  // The routine takes nulls, so `strictly` is told that there are none to test for.
  const untested = args.map((arg) => ({ ...arg, nullable: false }));
  return e.strictly(untested, caller, true);
}

/** Built-in arithmetic, comparisons and conversions between numbers never turn values into null. */
function mayReturnNull(catalog: Catalog, node: FunctionCall, routine: Routine): boolean {
  const isArithmetic =
    node.form !== 'function' &&
    node.form !== 'syntax' &&
    node.args.every(({ type }) => catalog.type(type).category === 'N');
  const isComparison =
    node.operator !== undefined && catalog.get('operator', node.operator).comparison !== undefined;
  return routine.oid >= FIRST_USER_OID || !(isArithmetic || isComparison);
}

export function emitCall(e: Emitter, node: FunctionCall, args?: Emitted[]): Emitted {
  if (node.returnsSet)
    throw sqlError(
      'feature_not_supported',
      'set-valued function called in context that cannot accept a set',
      { location: node.location },
    );
  const fused = args ? undefined : emitFused(e, node);
  if (fused) return fused;
  const result = emitRawCall(e, node, args);
  const shape = bareRowShape(e.catalog, node);
  return shape ? nullable(js`${recordOf}(${constant(shape)}, ${result.code})`) : result;
}
