/* The state types and support functions of CREATE AGGREGATE, checked against its signature. */

import { isBinaryCoercible } from '../../analyze/coerce.js';
import { resolveRoutine } from '../../analyze/overloads.js';
import { isPolymorphic } from '../../analyze/polymorphism.js';
import { isSuperuser, requirePrivilege } from '../../catalog/privileges.js';
import type { AggregateDefinition, AggregateSteps, Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { DefElem } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { optionFlag, optionNames, optionText } from '../option-values.js';
import { signatureText } from './lookup.js';
import { optionType, requireOperator } from './operators.js';
import { invalidDefinition, requireDeterminable } from './parameters.js';

export type AggregateOptions = ReadonlyMap<string, DefElem>;

/** What an aggregate is called with. */
interface Signature {
  readonly types: readonly Oid[];
  /** The number of direct arguments of an ordered-set aggregate. */
  readonly direct: number | undefined;
}

export function readDefinition(
  cx: ExecutionContext,
  options: AggregateOptions,
  signature: Signature,
): AggregateDefinition & { returns: Oid } {
  const stateType = readStateType(cx, options.get('stype')!);
  const serialOption = options.get('serialfunc');
  const deserialOption = options.get('deserialfunc');
  if (!serialOption !== !deserialOption) {
    throw invalidDefinition(
      'must specify both or neither of serialization and deserialization functions',
    );
  }
  if (serialOption && stateType !== TYPE.internal)
    throw invalidDefinition(
      'serialization functions may be specified only when the aggregate transition data type is internal',
    );
  const { returns, ...steps } = readSteps(cx, options, '', signature);
  const combineOption = options.get('combinefunc');
  const combine =
    combineOption && stateFunction(cx, combineOption, 'combine', stateType, [stateType]).oid;
  const serialization = serialOption &&
    deserialOption && {
      serialize: supportFunction(cx, serialOption, [TYPE.internal]).routine.oid,
      deserialize: supportFunction(cx, deserialOption, [TYPE.bytea, TYPE.internal]).routine.oid,
    };
  requireDeterminable(cx, returns, signature.types, 'result');
  const sortOption = options.get('sortop');
  if (sortOption && signature.types.length !== 1)
    throw invalidDefinition('sort operator can only be specified for single-argument aggregates');
  const sortOperator =
    sortOption &&
    requireOperator(cx, optionNames(sortOption), signature.types[0], signature.types[0]).oid;
  const moving = options.has('mstype')
    ? readMovingSteps(cx, options, signature, returns)
    : undefined;
  return {
    ...steps,
    ...serialization,
    returns,
    combine,
    moving,
    sortOperator,
    hypothetical: optionFlag(options.get('hypothetical')) || undefined,
  };
}

function readStateType(cx: ExecutionContext, option: DefElem): Oid {
  const type = optionType(cx, option);
  const isAllowed =
    cx.type(type).kind !== 'pseudo' ||
    isPolymorphic(type) ||
    (type === TYPE.internal && isSuperuser(cx.catalog, cx.currentRole));
  if (!isAllowed)
    throw invalidDefinition(`aggregate transition data type cannot be ${cx.typeName(type)}`);
  return type;
}

/**
 * Reads the options of the plain implementation, or with the prefix `m` those of the moving one.
 */
function readSteps(
  cx: ExecutionContext,
  options: AggregateOptions,
  prefix: string,
  { types, direct }: Signature,
): AggregateSteps & { returns: Oid } {
  const option = (name: string): DefElem | undefined => options.get(prefix + name);
  const text = (name: string): string | undefined => {
    const given = option(name);
    return given && optionText(given);
  };
  const stateType = readStateType(cx, option('stype')!);
  const initial = text('initcond');
  if (initial !== undefined && cx.type(stateType).kind !== 'pseudo')
    cx.type(stateType).parse(initial, cx);
  requireDeterminable(cx, stateType, types, 'transition');
  const aggregated = types.slice(Math.min(direct ?? 0, types.length - 1));
  const transition = stateFunction(cx, option('sfunc')!, 'transition', stateType, aggregated);
  if (
    transition.strict &&
    initial === undefined &&
    (types.length === 0 || !isBinaryCoercible(cx, types[0], stateType))
  ) {
    throw invalidDefinition(
      'must not omit initial value when transition function is strict and transition type is not compatible with input type',
    );
  }
  const finalExtra = optionFlag(option('finalfunc_extra'));
  const finalOption = option('finalfunc');
  const finalTypes = finalExtra ? types : types.slice(0, direct ?? 0);
  const final = finalOption && supportFunction(cx, finalOption, [stateType, ...finalTypes]);
  if (finalExtra && final?.routine.strict)
    throw invalidDefinition('final function with extra arguments must not be declared STRICT');
  const space = option('sspace');
  return {
    transition: transition.oid,
    stateType,
    initial,
    final: final?.routine.oid,
    finalExtra,
    finalModify: text('finalfunc_modify') as AggregateSteps['finalModify'],
    stateSpace: space && Number(optionText(space)),
    returns: final?.resultType ?? stateType,
  };
}

function readMovingSteps(
  cx: ExecutionContext,
  options: AggregateOptions,
  signature: Signature,
  plainResult: Oid,
): AggregateDefinition['moving'] {
  const { returns, ...steps } = readSteps(cx, options, 'm', signature);
  const inverse = stateFunction(
    cx,
    options.get('minvfunc')!,
    'inverse transition',
    steps.stateType,
    signature.types.slice(signature.direct),
  );
  if (inverse.strict !== cx.catalog.get('routine', steps.transition).strict) {
    throw invalidDefinition(
      "strictness of aggregate's forward and inverse transition functions must match",
    );
  }
  if (returns !== plainResult) {
    throw invalidDefinition(
      `moving-aggregate implementation returns type ${cx.typeName(returns)}, but plain implementation returns type ${cx.typeName(plainResult)}`,
    );
  }
  return { ...steps, inverse: inverse.oid };
}

/** A function that takes the state and gives the next. */
function stateFunction(
  cx: ExecutionContext,
  option: DefElem,
  role: string,
  stateType: Oid,
  others: readonly Oid[],
): Routine {
  const { routine, resultType } = supportFunction(cx, option, [stateType, ...others]);
  if (resultType === stateType) return routine;
  throw sqlError(
    'datatype_mismatch',
    `return type of ${role} function ${optionNames(option).join('.')} is not ${cx.typeName(stateType)}`,
  );
}

function supportFunction(
  cx: ExecutionContext,
  option: DefElem,
  types: readonly Oid[],
): { routine: Routine; resultType: Oid } {
  const names = optionNames(option);
  const found = resolveRoutine(cx, names, types);
  if (found?.routine.variant !== 'function')
    throw sqlError(
      'undefined_function',
      `function ${signatureText(cx, names, types)} does not exist`,
    );
  const { routine, parameterTypes } = found;
  if (routine.returnsSet)
    throw sqlError(
      'datatype_mismatch',
      `function ${signatureText(cx, names, types)} returns a set`,
    );
  if (!types.every((type, i) => isBinaryCoercible(cx, type, parameterTypes[i]))) {
    throw sqlError(
      'datatype_mismatch',
      `function ${signatureText(cx, names, parameterTypes)} requires run-time type coercion`,
    );
  }
  requirePrivilege(cx.catalog, cx.currentRole, routine, 'EXECUTE');
  return found;
}
