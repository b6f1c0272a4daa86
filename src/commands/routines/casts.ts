import { isBinaryCoercible } from '../../analyze/coerce.js';
import { resolveTypeName, typeNameText } from '../../analyze/type-name.js';
import { isSuperuser } from '../../catalog/privileges.js';
import { inputTypes, type CastContext, type Routine } from '../../catalog/routines.js';
import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { TYPE } from '../../types/oids.js';
import type { Type } from '../../types/type.js';
import { isOwner, requireTypeUsage } from '../access/ownership.js';
import { save } from '../catalog-edits.js';
import type { Command } from '../command.js';
import { warn } from '../notices.js';
import { routineWithArguments } from './lookup.js';

function invalidCast(message: string): SqlError {
  return sqlError('invalid_object_definition', message);
}

export const createCast: Command<'CreateCastStmt'> = (cx, node) => {
  const [source, target] = [node.sourcetype, node.targettype].map((typeName, i) => {
    const type = cx.type(resolveTypeName(cx, { ...typeName, location: -1 }).type);
    if (type.kind !== 'pseudo') return type;
    throw sqlError(
      'wrong_object_type',
      `${i === 0 ? 'source' : 'target'} data type ${typeNameText(typeName)} is a pseudo-type`,
    );
  });
  const [from, to] = [source, target].map(({ oid }) => cx.typeName(oid));
  if (![source, target].some(({ oid }) => isOwner(cx, cx.catalog.get('type', oid)))) {
    throw sqlError('insufficient_privilege', `must be owner of type ${from} or type ${to}`);
  }
  for (const { oid } of [source, target]) requireTypeUsage(cx, oid);
  if (source.kind === 'domain' || target.kind === 'domain') {
    const side = source.kind === 'domain' ? 'source' : 'target';
    warn(cx, `cast will be ignored because the ${side} data type is a domain`, 'wrong_object_type');
  }
  const routine = node.func && routineWithArguments(cx, node.func, 'OBJECT_FUNCTION');
  if (routine) checkFunction(cx, routine, source, target);
  else if (!node.inout) checkCompatible(cx, source, target);
  if (source.oid === target.oid && (!routine || inputTypes(routine).length < 2))
    throw invalidCast('source data type and target data type are the same');
  if (cx.catalog.cast(source.oid, target.oid))
    throw sqlError('duplicate_object', `cast from type ${from} to type ${to} already exists`);
  if (!routine && !node.inout && !sharesRepresentation(source, target))
    throw unsupported(`a cast WITHOUT FUNCTION from ${from} to ${to}`);
  const methodWithoutFunction = node.inout ? 'text' : 'relabel';
  save(cx, {
    kind: 'cast',
    oid: cx.newOid(),
    source: source.oid,
    target: target.oid,
    context: (node.context ?? 'COERCION_IMPLICIT')
      .slice('COERCION_'.length)
      .toLowerCase() as CastContext,
    method: routine ? 'function' : methodWithoutFunction,
    routine: routine?.oid,
  });
  return 'CREATE CAST';
};

function checkFunction(cx: ExecutionContext, routine: Routine, source: Type, target: Type): void {
  const types = inputTypes(routine);
  if (types.length < 1 || types.length > 3)
    throw invalidCast('cast function must take one to three arguments');
  if (!isBinaryCoercible(cx, source.oid, types[0]))
    throw invalidCast(
      'argument of cast function must match or be binary-coercible from source data type',
    );
  if (types.length > 1 && types[1] !== TYPE.int4)
    throw invalidCast('second argument of cast function must be type integer');
  if (types.length > 2 && types[2] !== TYPE.bool)
    throw invalidCast('third argument of cast function must be type boolean');
  if (!isBinaryCoercible(cx, routine.returns, target.oid))
    throw invalidCast(
      'return data type of cast function must match or be binary-coercible to target data type',
    );
  if (routine.variant !== 'function') throw invalidCast('cast function must be a normal function');
  if (routine.returnsSet) throw invalidCast('cast function must not return a set');
}

function checkCompatible(cx: ExecutionContext, source: Type, target: Type): void {
  if (!isSuperuser(cx.catalog, cx.currentRole))
    throw sqlError('insufficient_privilege', 'must be superuser to create a cast WITHOUT FUNCTION');
  if (source.length !== target.length)
    throw invalidCast('source and target data types are not physically compatible');
  const involves = (kind: Type['kind']): boolean => source.kind === kind || target.kind === kind;
  const kind = (['composite', 'array', 'range', 'multirange', 'enum'] as const).find(involves);
  if (kind)
    throw invalidCast(
      `${kind === 'multirange' ? 'range' : kind} data types are not binary-compatible`,
    );
  if (involves('domain'))
    throw invalidCast('domain data types must not be marked binary-compatible');
}

/** Types that have the same bytes in PostgreSQL need not have the same JavaScript values here. */
function sharesRepresentation(source: Type, target: Type): boolean {
  const isText = ({ category, oid }: Type): boolean => category === 'S' || oid === TYPE.json;
  return isText(source) && isText(target);
}
