import { coerceArgument } from '../../analyze/coerce.js';
import { isPolymorphic } from '../../analyze/polymorphism.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { findTypeName, typeNameText } from '../../analyze/type-name.js';
import { qualifiedName, requireSchema } from '../../catalog/namespace.js';
import { isInput, isOutput, type Routine, type RoutineParameter } from '../../catalog/routines.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  stringsOf,
  type FunctionParameter,
  type TypeName,
} from '../../syntax/nodes.js';
import { instantiate } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { requireTypeUsage } from '../access/ownership.js';

const MOST_INPUTS = 100;
const VARIADIC_PSEUDO_TYPES: readonly Oid[] = [TYPE.any, TYPE.anyarray, TYPE.anycompatiblearray];

export function invalidDefinition(message: string, location?: number): SqlError {
  return sqlError('invalid_function_definition', message, { location });
}

/** The type of a parameter or a result, or `undefined` if no type has that name. */
export function findSignatureType(cx: ExecutionContext, typeName: TypeName): Oid | undefined {
  const type = findTypeName(cx, typeName)?.type;
  if (type !== undefined) requireTypeUsage(cx, type);
  else {
    const { schema } = qualifiedName(cx, stringsOf(typeName.names));
    if (schema !== undefined && schema !== 'pg_temp') requireSchema(cx, schema);
  }
  return type;
}

export function readParameters(
  cx: ExecutionContext,
  nodes: readonly FunctionParameter[],
  variant: Routine['variant'],
): RoutineParameter[] {
  const parameters: RoutineParameter[] = [];
  for (const node of nodes) parameters.push(readParameter(cx, node, parameters, variant));
  if (parameters.filter(isInput).length > MOST_INPUTS) {
    throw sqlError(
      'too_many_arguments',
      `functions cannot have more than ${MOST_INPUTS} arguments`,
    );
  }
  return parameters;
}

function readParameter(
  cx: ExecutionContext,
  node: FunctionParameter,
  earlier: readonly RoutineParameter[],
  variant: Routine['variant'],
): RoutineParameter {
  const { name, argType, defexpr } = node;
  const refuse = (message: string): SqlError => invalidDefinition(message, locationOf(node));
  const type = findSignatureType(cx, argType);
  if (type === undefined)
    throw sqlError('undefined_object', `type ${typeNameText(argType)} does not exist`, {
      location: locationOf(argType),
    });
  if (argType.setof)
    throw refuse(`${variant === 'window' ? 'function' : variant}s cannot accept set arguments`);
  const written = node.mode.slice('FUNC_PARAM_'.length).toLowerCase();
  const parameter: RoutineParameter = {
    name,
    type,
    mode: written === 'default' ? 'in' : (written as RoutineParameter['mode']),
  };
  if (earlier.some(({ mode }) => mode === 'variadic')) {
    if (isInput(parameter)) throw refuse('VARIADIC parameter must be the last input parameter');
    if (variant === 'procedure') throw refuse('VARIADIC parameter must be the last parameter');
  }
  if (
    parameter.mode === 'variadic' &&
    !VARIADIC_PSEUDO_TYPES.includes(type) &&
    !cx.type(type).element
  ) {
    throw refuse('VARIADIC parameter must be an array');
  }
  const clashes = (other: RoutineParameter): boolean =>
    (isInput(other) && isInput(parameter)) || (isOutput(other) && isOutput(parameter));
  if (name !== undefined && earlier.some((other) => other.name === name && clashes(other))) {
    throw refuse(`parameter name "${name}" used more than once`);
  }
  if (defexpr) {
    if (!isInput(parameter)) throw refuse('only input parameters can have default values');
    const value = coerceArgument(
      cx,
      analyzeExpression(cx, defexpr, { clause: 'function default' }),
      type,
      'DEFAULT',
    );
    return { ...parameter, default: instantiate(value) };
  }
  if (earlier.some((other) => other.default)) {
    if (isInput(parameter))
      throw refuse('input parameters after one with a default value must also have defaults');
    if (variant === 'procedure')
      throw refuse('procedure OUT parameters cannot appear after one with a default value');
  }
  return parameter;
}

/** The inputs that can tell what a polymorphic type is. */
function typesThatDetermine(type: Oid): readonly Oid[] {
  const ranges = [TYPE.anyrange, TYPE.anymultirange];
  const compatibleRanges = [TYPE.anycompatiblerange, TYPE.anycompatiblemultirange];
  const families: readonly (readonly Oid[])[] = [
    ranges,
    compatibleRanges,
    [TYPE.anyelement, TYPE.anyarray, TYPE.anynonarray, TYPE.anyenum, ...ranges],
    [TYPE.anycompatible, TYPE.anycompatiblearray, TYPE.anycompatiblenonarray, ...compatibleRanges],
  ];
  return families.find((family) => family.includes(type))!;
}

/**
 * A polymorphic type needs an input that determines it. `role` says what has the type: the
 * `result`, or an aggregate's `transition` state.
 */
export function requireDeterminable(
  cx: ExecutionContext,
  type: Oid,
  inputs: readonly Oid[],
  role: 'result' | 'transition',
): void {
  if (type === TYPE.internal && role === 'result' && !inputs.includes(type)) {
    throw sqlError('invalid_function_definition', 'unsafe use of pseudo-type "internal"', {
      detail: 'A result of type internal requires at least one input of type internal.',
    });
  }
  if (!isPolymorphic(type) || typesThatDetermine(type).some((each) => inputs.includes(each)))
    return;
  const names = typesThatDetermine(type).map((each) => cx.typeName(each));
  const list =
    names.length === 2
      ? names.join(' or ')
      : `${names.slice(0, -1).join(', ')}, or ${names.at(-1)}`;
  throw sqlError('invalid_function_definition', `cannot determine ${role} data type`, {
    detail: `A result of type ${cx.typeName(type)} requires at least one input of type ${list}.`,
  });
}
