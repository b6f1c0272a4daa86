import { resolveTypeName } from '../../analyze/type-name.js';
import { findAll, qualifiedName, requireSchema, type Namespace } from '../../catalog/namespace.js';
import { inputTypes, type Operator, type Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  nodeAs,
  nodesAs,
  stringsOf,
  type ObjectType,
  type ObjectWithArgs,
  type TypeName,
} from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';

/** As messages write a call or a signature: `share(integer, text)`. */
export function signatureText(
  cx: ExecutionContext,
  names: readonly string[],
  types: readonly Oid[],
): string {
  return `${names.join('.')}(${types.map((type) => cx.typeName(type)).join(', ')})`;
}

function sameTypes(a: readonly Oid[], b: readonly Oid[]): boolean {
  return a.length === b.length && a.every((type, i) => type === b[i]);
}

function allNamed<Kind extends 'routine' | 'operator'>(
  cx: Namespace,
  kind: Kind,
  names: readonly string[],
): ReturnType<typeof findAll<Kind>> {
  const name = qualifiedName(cx, names);
  if (name.schema !== undefined && name.schema !== 'pg_temp') requireSchema(cx, name.schema);
  return findAll(cx, kind, name);
}

/** The routine with exactly these input types. */
export function requireRoutineTaking(
  cx: ExecutionContext,
  names: readonly string[],
  types: readonly Oid[],
): Routine {
  const routine = allNamed(cx, 'routine', names).find((each) => sameTypes(inputTypes(each), types));
  if (!routine)
    throw sqlError(
      'undefined_function',
      `function ${signatureText(cx, names, types)} does not exist`,
    );
  return routine;
}

function typeNamed(cx: ExecutionContext, typeName: TypeName): Oid {
  return resolveTypeName(cx, { ...typeName, location: -1 }).type;
}

function isOfType({ variant }: Routine, type: ObjectType): boolean {
  return type === 'OBJECT_ROUTINE' || (variant === 'procedure') === (type === 'OBJECT_PROCEDURE');
}

const NOUNS: Partial<Record<ObjectType, string>> = {
  OBJECT_PROCEDURE: 'procedure',
  OBJECT_AGGREGATE: 'aggregate',
};

export function routineWithArguments(
  cx: ExecutionContext,
  node: ObjectWithArgs,
  type: ObjectType,
): Routine {
  const names = stringsOf(node.objname);
  const noun = NOUNS[type] ?? 'function';
  const types = nodesAs(node.objargs, 'TypeName').map((typeName) => typeNamed(cx, typeName));

  const named = allNamed(cx, 'routine', names);
  const matches = node.args_unspecified
    ? withoutHidden(named).filter((each) => isOfType(each, type))
    : matching(named, node, type, types);
  if (matches.length > 1) {
    const kind = type === 'OBJECT_ROUTINE' ? 'routine' : noun;
    const hint = node.args_unspecified
      ? `Specify the argument list to select the ${kind} unambiguously.`
      : undefined;
    throw sqlError('ambiguous_function', `${kind} name "${names.join('.')}" is not unique`, {
      hint,
    });
  }
  const signature =
    noun === 'aggregate' && types.length === 0
      ? `${names.join('.')}(*)`
      : signatureText(cx, names, types);
  const [routine] = matches;
  if (!routine) {
    const unnamed = `could not find ${noun === 'aggregate' ? 'an' : 'a'} ${noun} named "${names.join('.')}"`;
    throw sqlError(
      'undefined_function',
      node.args_unspecified ? unnamed : `${noun} ${signature} does not exist`,
    );
  }
  if (noun === 'aggregate' && routine.variant !== 'aggregate') {
    throw sqlError(
      'wrong_object_type',
      `function ${signatureText(cx, names, types)} is not an aggregate`,
    );
  }
  if (!isOfType(routine, type))
    throw sqlError('wrong_object_type', `${signature} is not a ${noun}`);
  return routine;
}

/** Leaves out each routine that one earlier on the search path hides by having the same inputs. */
function withoutHidden(routines: readonly Routine[]): Routine[] {
  return routines.filter(
    (routine) =>
      routines.find((other) => sameTypes(inputTypes(other), inputTypes(routine))) === routine,
  );
}

/** A procedure may also be named by all of its parameters, if none is marked IN or OUT. */
function matching(
  named: readonly Routine[],
  node: ObjectWithArgs,
  type: ObjectType,
  types: readonly Oid[],
): Routine[] {
  const byInputs = named.filter((each) => sameTypes(inputTypes(each), types)).slice(0, 1);
  const isUnmarked = nodesAs(node.objfuncargs, 'FunctionParameter').every(
    ({ mode }) => mode === 'FUNC_PARAM_DEFAULT',
  );
  if ((type !== 'OBJECT_PROCEDURE' && type !== 'OBJECT_ROUTINE') || !isUnmarked) return byInputs;
  const byAll = named.filter(
    (each) =>
      isOfType(each, type) &&
      sameTypes(
        each.parameters.map((parameter) => parameter.type),
        types,
      ),
  );
  return [...new Set([...byInputs, ...byAll.filter(({ schema }) => schema === byAll[0].schema)])];
}

export function operatorWithArguments(cx: ExecutionContext, node: ObjectWithArgs): Operator {
  const names = stringsOf(node.objname);
  const [left, right] = node.objargs!.map((arg) => {
    const typeName = nodeAs(arg, 'TypeName');
    return typeName && typeNamed(cx, typeName);
  });
  if (right === undefined) throw sqlError('syntax_error', 'postfix operators are not supported');
  const operator = allNamed(cx, 'operator', names).find(
    (each) => each.left === left && each.right === right,
  );
  if (operator) return operator;
  throw sqlError(
    'undefined_function',
    `operator does not exist: ${operatorText(cx, names, left, right)}`,
  );
}

export function operatorText(
  cx: ExecutionContext,
  names: readonly string[],
  left: Oid | undefined,
  right: Oid,
): string {
  return `${left === undefined ? '' : `${cx.typeName(left)} `}${names.join('.')} ${cx.typeName(right)}`;
}
