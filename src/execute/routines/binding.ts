/*
 * What a call calls. A built-in is bound to its implementation for the call's types, and a user's
 * routine to a cell (`cells.ts`) that compiles it on first use. A simple SQL function may instead
 * be written into its caller (`inlining.ts`).
 */

import { inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import type { Call, Implementation, Native } from '../../catalog/native.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { mayExecute, permissionDenied } from '../../catalog/privileges.js';
import type { Column } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { fieldsOf } from '../../catalog/type-definitions.js';
import type { Expression } from '../../tree/expression.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import type { Oid, Shape, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { admitting, isGreedy } from './admission.js';
import { routineCell, type RoutineCell } from './cells.js';

export type Invoker = (cx: ExecutionContext, ...args: Value[]) => Value;

/** The fields of a composite type, or of a `record` with known `columns`. Otherwise `undefined`. */
export function shapeFor(
  catalog: Catalog,
  type: Oid,
  columns: readonly Column[] | undefined,
): Shape | undefined {
  if (type === TYPE.record) return columns && { oid: type, fields: fieldsOf(catalog, columns) };
  const base = baseOf(catalog.type(type));
  return base.fields ? (base as Shape) : undefined;
}

export function describeCall(
  catalog: Catalog,
  args: readonly Expression[],
  resultType: Oid,
  extra: Partial<Call> = {},
): Call {
  const collation = inputCollation(catalog, args);
  return {
    argumentTypes: args.map(({ type }) => catalog.type(type)),
    constantAt: constantsAmong(args),
    resultType: catalog.type(resultType),
    collation: collation === 'conflicting' ? undefined : collation,
    localeName:
      typeof collation === 'number' ? catalog.find('collation', collation)?.localeName : undefined,
    collator: collatorFor(catalog, collation),
    variadic: false,
    ...extra,
  };
}

function constantsAmong(args: readonly Expression[]): Call['constantAt'] {
  return (position) => {
    const arg = args.at(position);
    return arg?.kind === 'constant' ? arg.value : undefined;
  };
}

/** Something to call: a built-in's body, or the cell of a routine that a user wrote. */
export type Callee = BoundNative | { readonly cell: RoutineCell };

type BoundNative = Native & {
  readonly run: Implementation;
  /** If `run` admits its arguments first (`admission.ts`), this is the rest of it. */
  readonly runAdmitted?: Implementation;
};

export function bindRoutine(cx: ExecutionContext, routine: Routine, call: Call): Callee {
  if (routine.oid >= FIRST_USER_OID && !mayExecute(cx, routine)) throw permissionDenied(routine);
  if (routine.language === 'internal') {
    let native = routine.native!;
    while (native.bind) native = native.bind(call);
    const callee = native as BoundNative;
    if (!isGreedy(routine.name, call)) return callee;
    return { ...callee, run: admitting(callee.run), runAdmitted: callee.run };
  }
  const { argumentTypes, resultType, resultShape, collation } = call;
  const use = {
    argumentTypes: argumentTypes.map(({ oid }) => oid),
    resultType: resultType.oid,
    resultShape,
    collation: collation === COLLATION.default ? undefined : collation,
  };
  return { cell: routineCell(routine, use) };
}

/** For calls made outside generated code. The invoker does not apply STRICT. */
export function invokerOf(callee: Callee): Invoker {
  if ('cell' in callee) return (cx, ...args) => callee.cell.run(cx, ...args);
  const run = callee.run as (...args: unknown[]) => Value;
  return callee.contextual ? run : (_, ...args) => run(...args);
}

export function invokerFor(
  cx: ExecutionContext,
  routine: Oid,
  args: readonly Expression[],
  resultType: Oid,
  extra?: Partial<Call>,
): Invoker {
  const callee = cx.catalog.get('routine', routine);
  const call = describeCall(cx.catalog, args, resultType, extra);
  return invokerOf(bindRoutine(cx, callee, call));
}
