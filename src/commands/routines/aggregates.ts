import { qualifiedName } from '../../catalog/namespace.js';
import { isInput, type Routine, type RoutineParameter } from '../../catalog/routines.js';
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
import { creationSchema } from '../creation.js';
import { warn } from '../notices.js';
import { optionText } from '../option-values.js';
import { readDefinition, type AggregateOptions } from './aggregate-steps.js';
import { parallelSafety } from './attributes.js';
import { optionType } from './operators.js';
import { invalidDefinition, readParameters } from './parameters.js';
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
  const parallelOption = options.get('parallel');
  const parallel = parallelOption && parallelSafety(parallelOption);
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

function readOptions(cx: ExecutionContext, node: DefineStmt): AggregateOptions {
  const options = new Map<string, DefElem>();
  for (const option of nodesAs(node.definition, 'DefElem')) {
    const name = OLD_SPELLINGS.includes(option.defname)
      ? option.defname.slice(0, -1)
      : option.defname;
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
  const required = ['msfunc', 'minvfunc'];
  for (const name of isMoving ? required : [...required, 'mfinalfunc', 'msspace', 'minitcond']) {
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
  options: AggregateOptions,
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
