/** Turns a call whose arguments are already analysed into a call of one routine. */
import { findOne, qualifiedName } from '../../catalog/namespace.js';
import { sqlError } from '../../errors/sql-error.js';
import type { FuncCall } from '../../syntax/parse-tree.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { refuseAbsentFunction } from '../absent-built-ins.js';
import { findCastPath, isComposite } from '../cast-path.js';
import { coerce, coerceImplicitly } from '../coerce.js';
import { matchOverloads, type Overload } from '../overloads.js';
import { resolvePolymorphism } from '../polymorphism.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { arrayTypeOf } from '../type-name.js';

/** A call as written, with its arguments analysed. */
export interface CallSite {
  readonly names: readonly string[];
  readonly args: readonly Expression[];
  readonly argumentNames?: readonly string[];
  readonly node?: FuncCall;
  readonly isProcedure?: boolean;
  readonly location: number | undefined;
}

/** Calls a function of pg_catalog, for SQL syntax that stands for one. */
export function callBuiltin(
  scope: Scope,
  name: string,
  args: readonly Expression[],
  location?: number,
): FunctionCall {
  const site = { names: ['pg_catalog', name], args, location };
  return bindArguments(scope, site, chooseOverload(scope, site));
}

export function chooseOverload(scope: Scope, site: CallSite): Overload {
  const found = matchCall(scope, site);
  return onlyOverload(scope, site, Array.isArray(found) ? found : []);
}

/** The overloads that fit best, or the conversion that `typename(value)` means. */
export function matchCall(scope: Scope, site: CallSite): Overload[] | Expression {
  const { names, args, argumentNames, node, isProcedure, location } = site;
  const types = args.map(({ type }) => type);
  const shape = {
    types,
    names: argumentNames,
    variadic: node?.func_variadic,
    includeOutputs: isProcedure,
  };
  const { matches, isExact } = matchOverloads(scope.cx, names, shape, location);
  return (isExact ? undefined : conversionCall(scope, site)) ?? matches;
}

function conversionCall(
  { cx }: Scope,
  { names, args, argumentNames, isProcedure, location }: CallSite,
): Expression | undefined {
  if (args.length !== 1 || argumentNames?.length || isProcedure) return undefined;
  const target = findOne(cx, 'type', qualifiedName(cx, names));
  const isHidden = names.length === 1 && target?.schema === cx.searchPath.temporary;
  if (!target || isHidden || target.variant === 'composite' || target.variant === 'shell')
    return undefined;
  const [arg] = args;
  const method =
    arg.type === TYPE.unknown && arg.kind === 'constant'
      ? 'relabel'
      : findCastPath(cx.catalog, arg.type, target.oid, 'explicit')?.method;
  const printsRecord =
    (arg.type === TYPE.record || isComposite(cx.type(arg.type))) &&
    cx.type(target.oid).category === 'S';
  return method === 'relabel' || (method === 'text' && !printsRecord)
    ? coerce(cx, arg, target.oid, NO_TYPMOD, 'explicit', location)
    : undefined;
}

export function onlyOverload(scope: Scope, site: CallSite, matches: readonly Overload[]): Overload {
  const { isProcedure = false, node, location } = site;
  const noun = isProcedure ? 'procedure' : 'function';
  if (matches.length === 0) {
    refuseAbsentFunction(
      scope.cx,
      site.names,
      site.args.map(({ type }) => type),
      location,
    );
    const hint =
      (node?.agg_order?.length ?? 0) > 1 && !node?.agg_within_group
        ? 'No aggregate function matches the given name and argument types. Perhaps you misplaced ORDER BY; ORDER BY must appear after all regular arguments of the aggregate.'
        : `No ${noun} matches the given name and argument types. You might need to add explicit type casts.`;
    throw sqlError('undefined_function', `${noun} ${callText(scope, site)} does not exist`, {
      hint,
      location,
    });
  }
  if (matches.length > 1 || matches[0].ambiguous) {
    const hint = `Could not choose a best candidate ${noun}. You might need to add explicit type casts.`;
    throw sqlError('ambiguous_function', `${noun} ${callText(scope, site)} is not unique`, {
      hint,
      location,
    });
  }
  if ((matches[0].routine.variant === 'procedure') === isProcedure) return matches[0];
  const hint = isProcedure ? 'To call a function, use SELECT.' : 'To call a procedure, use CALL.';
  throw sqlError(
    'wrong_object_type',
    `${callText(scope, site)} is ${isProcedure ? 'not ' : ''}a procedure`,
    { hint, location },
  );
}

export function callText({ cx }: Scope, { names, args, argumentNames = [] }: CallSite): string {
  const positional = args.length - argumentNames.length;
  const list = args.map(
    ({ type }, i) =>
      (i < positional ? '' : `${argumentNames[i - positional]} => `) + cx.typeName(type),
  );
  return `${names.join('.')}(${list.join(', ')})`;
}

/**
 * Puts the arguments in the parameters' order and types, with defaults filled in and variadic ones
 * packed.
 */
export function bindArguments({ cx }: Scope, site: CallSite, overload: Overload): FunctionCall {
  const { routine, parameters, positions, spread } = overload;
  const { argumentNames = [], node, location } = site;
  const omitted = parameters.flatMap((_, position) =>
    positions.includes(position) ? [] : [position],
  );
  const given = [...site.args, ...omitted.map((position) => parameters[position].default!)];
  const declared = [...overload.types, ...omitted.map((position) => parameters[position].type)];
  const resolve = resolvePolymorphism(
    cx,
    declared,
    given.map(({ type }) => type),
  );
  const type = resolve(routine.returns);
  const converted = given.map((arg, i) => coerceImplicitly(cx, arg, resolve(declared[i])));
  const allPositions = [...positions, ...omitted];
  const last = parameters.length - 1;
  const takesAny = parameters[last]?.mode === 'variadic' && parameters[last].type === TYPE.any;
  const args = spread
    ? converted
    : parameters.map((_, position) => converted[allPositions.indexOf(position)]);
  if (spread && !takesAny)
    args.push(packed(args.splice(last), (type) => arrayTypeOf(cx, type, location)));
  if (takesAny && node?.func_variadic && !baseOf(cx.type(args[last].type)).element) {
    throw sqlError('datatype_mismatch', 'VARIADIC argument must be an array', {
      location: startOf(args[last]),
    });
  }
  const positional = positions.length - argumentNames.length;
  const isPlain = argumentNames.length === 0 && omitted.length === 0;
  return {
    kind: 'call',
    routine: routine.oid,
    args,
    form: node?.funcformat === 'COERCE_SQL_SYNTAX' ? 'syntax' : 'function',
    variadic:
      (parameters[last]?.mode === 'variadic' && (node?.func_variadic || (spread && !takesAny))) ||
      undefined,
    written: isPlain
      ? undefined
      : positions.map((position, i) => ({ position, name: argumentNames[i - positional] })),
    returnsSet: routine.returnsSet || undefined,
    type,
    typmod: NO_TYPMOD,
    location,
  };
}

function packed(elements: readonly Expression[], arrayOf: (element: Oid) => Oid): Expression {
  return {
    kind: 'array',
    elements,
    nested: false,
    type: arrayOf(elements[0].type),
    typmod: NO_TYPMOD,
    location: startOf(elements[0]),
  };
}
