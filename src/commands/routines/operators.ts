import { resolveTypeName } from '../../analyze/type-name.js';
import { findAll, qualifiedName } from '../../catalog/namespace.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import type { Operator } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodeAs, nodesAs, stringsOf, type DefElem, type DefineStmt } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { requireOwner, requireTypeUsage } from '../access/ownership.js';
import { amend, save } from '../catalog-edits.js';
import type { Command } from '../command.js';
import { creationSchema } from '../creation.js';
import { warn } from '../notices.js';
import { optionFlag, optionNames } from '../option-values.js';
import { operatorText, operatorWithArguments, requireRoutineTaking } from './lookup.js';
import { invalidDefinition } from './parameters.js';

type Options = ReadonlyMap<string, DefElem>;

const FIXED_OPTIONS = ['leftarg', 'rightarg', 'function', 'procedure'];
const CHANGEABLE_OPTIONS = ['commutator', 'negator', 'restrict', 'join', 'hashes', 'merges'];
const OBSOLETE_OPTIONS = ['sort1', 'sort2', 'ltcmp', 'gtcmp'];

/**
 * The options that need two operands, and those that need a Boolean result, with what they let an
 * operator do.
 */
const FOR_BINARY = {
  commutator: 'have commutators',
  join: 'have join selectivity',
  merges: 'merge join',
  hashes: 'hash',
};
const FOR_BOOLEAN = {
  negator: 'have negators',
  restrict: 'have restriction selectivity',
  join: 'have join selectivity',
  merges: 'merge join',
  hashes: 'hash',
};

export function optionType(cx: ExecutionContext, option: DefElem): Oid {
  const typeName = nodeAs(option.arg, 'TypeName') ?? {
    names: optionNames(option).map((sval) => ({ String: { sval } })),
  };
  const { type } = resolveTypeName(cx, { ...typeName, location: -1 });
  requireTypeUsage(cx, type);
  return type;
}

export function requireOperator(
  cx: ExecutionContext,
  names: readonly string[],
  left: Oid,
  right: Oid,
): Operator {
  const operator = findAll(cx, 'operator', qualifiedName(cx, names)).find(
    (each) => each.left === left && each.right === right,
  );
  if (!operator)
    throw sqlError(
      'undefined_function',
      `operator does not exist: ${operatorText(cx, names, left, right)}`,
    );
  return operator;
}

export function defineOperator(cx: ExecutionContext, node: DefineStmt): string {
  const name = qualifiedName(cx, stringsOf(node.defnames));
  const schema = creationSchema(cx, name);
  const options = new Map<string, DefElem>();
  for (const option of nodesAs(node.definition, 'DefElem')) {
    const key = option.defname;
    if (nodeAs(option.arg, 'TypeName')?.setof)
      throw invalidDefinition('SETOF type not allowed for operator argument');
    if ([FIXED_OPTIONS, CHANGEABLE_OPTIONS, OBSOLETE_OPTIONS].some((list) => list.includes(key)))
      options.set(key, option);
    else warn(cx, `operator attribute "${key}" not recognized`, 'syntax_error');
  }
  const implementation = options.get('function') ?? options.get('procedure');
  if (!implementation) throw invalidDefinition('operator function must be specified');
  const [left, right] = ['leftarg', 'rightarg'].map((side) => {
    const option = options.get(side);
    return option && optionType(cx, option);
  });
  if (right === undefined) {
    if (left === undefined) throw invalidDefinition('operator argument types must be specified');
    throw sqlError(
      'invalid_function_definition',
      'operator right argument type must be specified',
      {
        detail: 'Postfix operators are not supported.',
      },
    );
  }
  const routine = requireRoutineTaking(
    cx,
    optionNames(implementation),
    left === undefined ? [right] : [left, right],
  );
  requirePrivilege(cx.catalog, cx.currentRole, routine, 'EXECUTE');
  requireTypeUsage(cx, routine.returns);
  const bare: Operator = {
    kind: 'operator',
    oid: 0,
    name: name.name,
    schema,
    owner: cx.currentRole,
    left,
    right,
    routine: routine.oid,
  };
  const operator = withOptions(cx, bare, options);
  if (
    cx.catalog
      .named('operator', name.name)
      .some((each) => each.schema === schema && each.left === left && each.right === right)
  ) {
    throw sqlError('duplicate_function', `operator ${name.name} already exists`);
  }
  save(cx, { ...operator, oid: cx.newOid() });
  return 'CREATE OPERATOR';
}

/**
 * Estimators, HASHES and MERGES only advise PostgreSQL's planner, so they are checked and not kept.
 */
function withOptions(cx: ExecutionContext, operator: Operator, options: Options): Operator {
  const isSet = (key: string): boolean =>
    key === 'hashes' || key === 'merges'
      ? optionFlag(options.get(key))
      : options.get(key)?.arg !== undefined;
  const require = (holds: boolean, kind: string, abilities: Record<string, string>): void => {
    const key = holds ? undefined : Object.keys(abilities).find(isSet);
    if (key) throw invalidDefinition(`only ${kind} operators can ${abilities[key]}`);
  };
  require(operator.left !== undefined, 'binary', FOR_BINARY);
  require(cx.catalog.get('routine', operator.routine).returns ===
    TYPE.bool, 'boolean', FOR_BOOLEAN);
  const [commutator, negator] = (['commutator', 'negator'] as const).map((key) => {
    const option = options.get(key);
    const name = option?.arg ? optionNames(option).at(-1) : operator[key];
    if (operator[key] !== undefined && name !== operator[key]) {
      throw invalidDefinition(
        `operator attribute "${key}" cannot be changed if it has already been set`,
      );
    }
    return name;
  });
  if (negator === operator.name) throw invalidDefinition('operator cannot be its own negator');
  return { ...operator, commutator, negator };
}

export const alterOperator: Command<'AlterOperatorStmt'> = (cx, node) => {
  const operator = operatorWithArguments(cx, node.opername);
  const options = new Map(
    nodesAs(node.options, 'DefElem').map((option) => [option.defname, option]),
  );
  const refused = [...options.keys()].find((key) => !CHANGEABLE_OPTIONS.includes(key));
  if (refused) {
    throw sqlError(
      'syntax_error',
      `operator attribute "${refused}" ${FIXED_OPTIONS.includes(refused) ? 'cannot be changed' : 'not recognized'}`,
    );
  }
  requireOwner(cx, operator);
  amend(cx, operator, withOptions(cx, operator, options));
  return 'ALTER OPERATOR';
};
