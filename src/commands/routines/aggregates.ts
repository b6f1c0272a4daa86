import { isBinaryCoercible } from '../../analyze/coerce.js';
import { resolveRoutine } from '../../analyze/overloads.js';
import { isPolymorphic } from '../../analyze/polymorphism.js';
import { qualifiedName } from '../../catalog/namespace.js';
import { isSuperuser, requirePrivilege } from '../../catalog/privileges.js';
import {
  isInput,
  type AggregateDefinition,
  type AggregateSteps,
  type Routine,
  type RoutineParameter,
} from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  nodeAs,
  nodesAs,
  stringsOf,
  type DefElem,
  type DefineStmt,
} from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { creationSchema } from '../creation.js';
import { warn } from '../notices.js';
import { optionFlag, optionNames, optionText } from '../option-values.js';
import { parallelSafety } from './attributes.js';
import { signatureText } from './lookup.js';
import { optionType, requireOperator } from './operators.js';
import { invalidDefinition, readParameters, requireDeterminable } from './parameters.js';
import { storeRoutine } from './store.js';

const STEP_OPTIONS = [
  'sfunc',
  'stype',
  'sspace',
  'finalfunc',
  'finalfunc_extra',
  'finalfunc_modify',
  'initcond',
];
const MOVING_OPTIONS = ['minvfunc', ...STEP_OPTIONS.map((name) => `m${name}`)];
const OTHER_OPTIONS = [
  'combinefunc',
  'serialfunc',
  'deserialfunc',
  'sortop',
  'basetype',
  'hypothetical',
  'parallel',
];
const OLD_SPELLINGS = ['sfunc1', 'stype1', 'initcond1'];

type Options = ReadonlyMap<string, DefElem>;

/** What an aggregate is called with. */
interface Signature {
  readonly types: readonly Oid[];
  /** For an ordered-set aggregate. */
  readonly direct: number | undefined;
}

export function defineAggregate(cx: ExecutionContext, node: DefineStmt): string {
  const name = qualifiedName(cx, stringsOf(node.defnames));
  const schema = creationSchema(cx, name);
  const options = readOptions(cx, node);
  const parameters = readAggregateParameters(cx, node, options);
  const direct = nodeAs(node.args?.[1], 'Integer')?.ival ?? (node.oldstyle ? -1 : 0);
  const signature = {
    types: parameters.map(({ type }) => type),
    direct: direct < 0 ? undefined : direct,
  };
  if (options.has('hypothetical') && signature.direct === undefined)
    throw invalidDefinition('only ordered-set aggregates can be hypothetical');
  const parallel = options.has('parallel') ? parallelSafety(options.get('parallel')!) : undefined;
  const { returns, ...aggregate } = readDefinition(cx, options, signature);
  const routine: Routine = {
    kind: 'routine',
    oid: 0,
    name: name.name,
    schema,
    owner: cx.currentRole,
    variant: 'aggregate',
    parameters,
    directParameters: signature.direct,
    returns,
    returnsSet: false,
    volatility: 'immutable',
    strict: false,
    language: 'internal',
    source: 'aggregate_dummy',
    parallel,
    aggregate,
  };
  storeRoutine(cx, routine, node.replace);
  return 'CREATE AGGREGATE';
}

function readOptions(cx: ExecutionContext, node: DefineStmt): Options {
  const options = new Map<string, DefElem>();
  for (const option of nodesAs(node.definition, 'DefElem')) {
    const name = OLD_SPELLINGS.includes(option.defname!)
      ? option.defname!.slice(0, -1)
      : option.defname!;
    if ([STEP_OPTIONS, MOVING_OPTIONS, OTHER_OPTIONS].some((list) => list.includes(name)))
      options.set(name, option);
    else warn(cx, `aggregate attribute "${name}" not recognized`, 'syntax_error');
    if (
      name.endsWith('_modify') &&
      !['read_only', 'shareable', 'read_write'].includes(optionText(option))
    ) {
      throw sqlError(
        'syntax_error',
        `parameter "${name}" must be READ_ONLY, SHAREABLE, or READ_WRITE`,
      );
    }
  }
  for (const name of ['stype', 'sfunc'])
    if (!options.has(name)) throw invalidDefinition(`aggregate ${name} must be specified`);
  const isMoving = options.has('mstype');
  for (const name of isMoving
    ? ['msfunc', 'minvfunc']
    : ['msfunc', 'minvfunc', 'mfinalfunc', 'msspace', 'minitcond']) {
    if (options.has(name) === isMoving) continue;
    throw invalidDefinition(
      `aggregate ${name} must ${isMoving ? 'be specified when mstype is specified' : 'not be specified without mstype'}`,
    );
  }
  return options;
}

function readAggregateParameters(
  cx: ExecutionContext,
  node: DefineStmt,
  options: Options,
): RoutineParameter[] {
  const base = options.get('basetype');
  if (!node.oldstyle) {
    if (base)
      throw invalidDefinition('basetype is redundant with aggregate input type specification');
    return readParameters(
      cx,
      nodesAs(itemsOf(node.args![0]), 'FunctionParameter'),
      'aggregate',
    ).filter(isInput);
  }
  if (!base) throw invalidDefinition('aggregate input type must be specified');
  return optionText(base).toLowerCase() === 'any'
    ? []
    : [{ type: optionType(cx, base), mode: 'in' }];
}

function readDefinition(
  cx: ExecutionContext,
  options: Options,
  signature: Signature,
): AggregateDefinition & { returns: Oid } {
  const stateType = readStateType(cx, options.get('stype')!);
  if (options.has('serialfunc') !== options.has('deserialfunc')) {
    throw invalidDefinition(
      'must specify both or neither of serialization and deserialization functions',
    );
  }
  const isSerialized = options.has('serialfunc');
  if (isSerialized && stateType !== TYPE.internal)
    throw invalidDefinition(
      'serialization functions may be specified only when the aggregate transition data type is internal',
    );
  const { returns, ...steps } = readSteps(cx, options, '', signature);
  const combine = options.has('combinefunc')
    ? stateFunction(cx, options.get('combinefunc')!, 'combine', stateType, [stateType]).oid
    : undefined;
  const serialization = isSerialized && {
    serialize: supportFunction(cx, options.get('serialfunc')!, [TYPE.internal]).routine.oid,
    deserialize: supportFunction(cx, options.get('deserialfunc')!, [TYPE.bytea, TYPE.internal])
      .routine.oid,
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

/** The plain options, or with the prefix `m` those for a moving frame. */
function readSteps(
  cx: ExecutionContext,
  options: Options,
  prefix: string,
  { types, direct }: Signature,
): AggregateSteps & { returns: Oid } {
  const option = (name: string): DefElem | undefined => options.get(prefix + name);
  const stateType = readStateType(cx, option('stype')!);
  const initial = option('initcond') && optionText(option('initcond')!);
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
  const final =
    option('finalfunc') &&
    supportFunction(cx, option('finalfunc')!, [
      stateType,
      ...types.slice(0, finalExtra ? undefined : (direct ?? 0)),
    ]);
  if (finalExtra && final?.routine.strict)
    throw invalidDefinition('final function with extra arguments must not be declared STRICT');
  return {
    transition: transition.oid,
    stateType,
    initial,
    final: final?.routine.oid,
    finalExtra,
    finalModify:
      option('finalfunc_modify') &&
      (optionText(option('finalfunc_modify')!) as AggregateSteps['finalModify']),
    stateSpace: option('sspace') && Number(optionText(option('sspace')!)),
    returns: final?.resultType ?? stateType,
  };
}

function readMovingSteps(
  cx: ExecutionContext,
  options: Options,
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
