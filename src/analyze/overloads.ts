import { findAll, qualifiedName, requireSchema } from '../catalog/namespace.js';
import { isInput, type Routine, type RoutineParameter } from '../catalog/routines.js';
import { TYPE } from '../types/oids.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext } from './analysis.js';
import { bestMatches, type Candidate } from './best-match.js';
import { resolvePolymorphism } from './polymorphism.js';

export interface CallShape {
  readonly types: readonly Oid[];
  /** The names of the named arguments, which come last. */
  readonly names?: readonly string[];
  /** Whether the last argument was written with VARIADIC. */
  readonly variadic?: boolean;
  /** CALL passes OUT parameters too. */
  readonly includeOutputs?: boolean;
}

export interface Overload extends Candidate {
  readonly routine: Routine;
  /** The parameters that take arguments. */
  readonly parameters: readonly RoutineParameter[];
  /** For each argument, the position of its parameter. */
  readonly positions: readonly number[];
  /** Whether the last arguments are the elements of a variadic parameter. */
  readonly spread: boolean;
  /** Whether another routine of the same schema fits equally well. */
  ambiguous?: boolean;
}

export function variadicElement(cx: AnalysisContext, type: Oid): Oid {
  if (type === TYPE.anyarray) return TYPE.anyelement;
  return type === TYPE.anycompatiblearray
    ? TYPE.anycompatible
    : (cx.type(type).element?.oid ?? type);
}

/** Lays a call's arguments over a routine's parameters, by number and name but not yet by type. */
function fit(
  cx: AnalysisContext,
  routine: Routine,
  { types, names = [], variadic, includeOutputs }: CallShape,
): Overload | undefined {
  const parameters = routine.parameters.filter(
    (each) => isInput(each) || (includeOutputs && each.mode === 'out'),
  );
  // The two variadic lists of a hypothetical-set aggregate count as one, so that `rank(x)` finds
  // the aggregate and fails with the error about WITHIN GROUP.
  if (types.length === 1 && parameters.at(-2)?.mode === 'variadic') parameters.pop();
  const last = parameters.length - 1;
  const isVariadic = parameters[last]?.mode === 'variadic' && !variadic;
  const spread = isVariadic && types.length > last;
  if ((types.length > parameters.length && !spread) || (names.length > 0 && spread))
    return undefined;
  const positional = types.length - names.length;
  const positions = types.map((_, i) =>
    i < positional
      ? Math.min(i, last)
      : parameters.findIndex(({ name }) => name === names[i - positional]),
  );
  if (positions.some((position, i) => i >= positional && position < positional)) return undefined;
  if (parameters.some((parameter, position) => !parameter.default && !positions.includes(position)))
    return undefined;
  if (names.length > 0 && variadic && positions.at(-1) !== last) return undefined;
  const typeAt = (position: number): Oid =>
    spread && position === last
      ? variadicElement(cx, parameters[last].type)
      : parameters[position].type;
  return { routine, parameters, positions, spread, types: positions.map(typeAt) };
}

/**
 * The routines that have this name and take this many arguments, less those that an earlier schema
 * hides.
 */
export function findOverloads(
  cx: AnalysisContext,
  names: readonly string[],
  shape: CallShape,
  location?: number,
): Overload[] {
  const name = qualifiedName(cx, names, location);
  const routines = findAll(cx, 'routine', name, location);
  if (routines.length === 0 && name.schema !== undefined && name.schema !== 'pg_temp')
    requireSchema(cx, name.schema, location);
  const byTypes = new Map<string, Overload>();
  for (const routine of routines) {
    const overload = fit(cx, routine, shape);
    if (!overload) continue;
    const key = overload.types.join();
    const rival = byTypes.get(key);
    if (!rival) byTypes.set(key, overload);
    else if (rival.routine.schema !== routine.schema) continue;
    else if (rival.spread === overload.spread) rival.ambiguous = true;
    else if (rival.spread) byTypes.set(key, overload);
  }
  return [...byTypes.values()];
}

/**
 * The overloads that fit a call best: none if the call cannot be made, and several if it is
 * ambiguous. The list is shared, and must not be changed.
 */
export function matchOverloads(
  cx: AnalysisContext,
  names: readonly string[],
  shape: CallShape,
  location: number | undefined,
): { matches: Overload[]; isExact: boolean } {
  const { types, names: argumentNames = [], variadic = false, includeOutputs = false } = shape;
  const key = `(${types.join()}) ${variadic} ${includeOutputs} ${names.join('\0')}\0\0${argumentNames.join('\0')}`;
  return cx.remembered(key, () => {
    const overloads = findOverloads(cx, names, shape, location);
    const exact = exactOverload(overloads, types);
    return {
      matches: exact ? [exact] : [...bestMatches(cx.catalog, overloads, types)],
      isExact: exact !== undefined,
    };
  });
}

export function exactOverload(
  overloads: readonly Overload[],
  types: readonly Oid[],
): Overload | undefined {
  return overloads.find((overload) => overload.types.every((type, i) => type === types[i]));
}

/** The routine that a call with these argument types would reach, if there is just one. */
export function resolveRoutine(
  cx: AnalysisContext,
  names: readonly string[],
  argumentTypes: readonly Oid[],
): { routine: Routine; parameterTypes: Oid[]; resultType: Oid } | undefined {
  const overloads = findOverloads(cx, names, { types: argumentTypes, variadic: true }).filter(
    ({ parameters }) => parameters.length === argumentTypes.length,
  );
  const exact = exactOverload(overloads, argumentTypes);
  const matches = exact ? [exact] : bestMatches(cx.catalog, overloads, argumentTypes);
  if (matches.length !== 1 || matches[0].ambiguous) return undefined;
  const [{ routine, types }] = matches;
  const resolve = resolvePolymorphism(cx, types, argumentTypes);
  return { routine, parameterTypes: types.map(resolve), resultType: resolve(routine.returns) };
}
