/*
 * GRANT and REVOKE on objects. This file finds the objects and decides how much of the change the
 * current role may make. `acl-changes.ts` computes each new access list.
 */

import { grantedParameter } from '../../catalog/facilities.js';
import { requireSchema } from '../../catalog/namespace.js';
import { ROLE, type Facility, type Grant, type Privilege } from '../../catalog/objects.js';
import {
  COLUMN_PRIVILEGES,
  FACILITY_PRIVILEGES,
  grantsOn,
  hasPrivilegesOf,
  privilegesFor,
  requirePrivilege,
  securableNoun,
  type Securable,
} from '../../catalog/privileges.js';
import { liveColumns, relationNoun, type Column, type Relation } from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  nodesAs,
  stringOf,
  stringsOf,
  type GrantStmt,
  type Node,
  type ObjectType,
} from '../../syntax/nodes.js';
import { mergeAcls, PRIVILEGES_OF, sameAcl, unionOf } from '../access/acl.js';
import { roleFor } from '../access/authority.js';
import { lookupObject } from '../addresses/addresses.js';
import { amend, amendColumn, current, save } from '../catalog-edits.js';
import { notA, objectTypeWords, RELATION_NOUNS, withArticle } from '../kinds.js';
import { isSystemColumn, lookupRelation, userColumn } from '../lookup.js';
import { warn } from '../notices.js';
import {
  aclChangeOf,
  changedAcl,
  chooseGrantor,
  privilegeNamed,
  type AclChange,
} from './acl-changes.js';

type Grantable = Securable | Facility;

const RELATION_PRIVILEGES: readonly Privilege[] = [...PRIVILEGES_OF.tables, 'USAGE'];

const PRIVILEGES_BY_TYPE: Partial<Record<ObjectType, readonly Privilege[]>> = {
  OBJECT_TABLE: RELATION_PRIVILEGES,
  OBJECT_SEQUENCE: PRIVILEGES_OF.sequences,
  OBJECT_FUNCTION: PRIVILEGES_OF.functions,
  OBJECT_PROCEDURE: PRIVILEGES_OF.functions,
  OBJECT_ROUTINE: PRIVILEGES_OF.functions,
  OBJECT_TYPE: PRIVILEGES_OF.types,
  OBJECT_DOMAIN: PRIVILEGES_OF.types,
  OBJECT_SCHEMA: PRIVILEGES_OF.schemas,
  OBJECT_LANGUAGE: FACILITY_PRIVILEGES.language,
  OBJECT_DATABASE: FACILITY_PRIVILEGES.database,
  OBJECT_PARAMETER_ACL: FACILITY_PRIVILEGES.parameter,
};

/** The privileges that a statement names for whole objects, or `undefined` for ALL. */
export function privilegesNamed(node: GrantStmt): Privilege[] | undefined {
  const type = node.objtype;
  const allowed = PRIVILEGES_BY_TYPE[type];
  if (!allowed) throw unsupported(`GRANT and REVOKE on ${objectTypeWords(type)}`);
  const noun = type === 'OBJECT_TABLE' ? 'relation' : objectTypeWords(type).toLowerCase();
  const named = nodesAs(node.privileges, 'AccessPriv').flatMap(({ priv_name: name, cols }) => {
    if (!cols) return [privilegeNamed(name!, allowed, noun)];
    if (node.targtype === 'ACL_TARGET_DEFAULTS')
      throw sqlError('invalid_grant_operation', 'default privileges cannot be set for columns');
    if (type !== 'OBJECT_TABLE')
      throw sqlError('invalid_grant_operation', 'column privileges are only valid for relations');
    return [];
  });
  return node.privileges && unionOf(named);
}

export function grant(cx: ExecutionContext, node: GrantStmt): string {
  if (node.grantor && roleFor(cx, node.grantor).oid !== cx.currentRole)
    throw sqlError('feature_not_supported', 'grantor must be current user');

  const objects = node.objects!.flatMap((name) => objectsNamed(cx, node, name));
  const change = aclChangeOf(cx, node);
  const privileges = privilegesNamed(node);
  for (const object of objects) {
    const latest = (cx.catalog.object(object.oid) ?? object) as Grantable;
    if (latest.kind === 'relation') changeRelationGrants(cx, latest, node, privileges, change);
    else changeGrants(cx, latest, privileges, change);
  }
  return node.is_grant ? 'GRANT' : 'REVOKE';
}

function objectsNamed(cx: ExecutionContext, node: GrantStmt, name: Node): Grantable[] {
  if (node.targtype === 'ACL_TARGET_ALL_IN_SCHEMA')
    return allInSchema(cx, node.objtype, stringOf(name));
  if (node.objtype !== 'OBJECT_PARAMETER_ACL') return [grantTarget(cx, node.objtype, name)];
  const parameter = parameterObject(cx, stringOf(name), !!node.is_grant);
  return parameter ? [parameter] : [];
}

function grantTarget(cx: ExecutionContext, type: ObjectType, name: Node): Grantable {
  const object =
    'RangeVar' in name
      ? lookupRelation(cx, name.RangeVar)
      : (lookupObject(cx, type, name) as Grantable);
  if (object.kind === 'type' && (object.variant === 'array' || object.variant === 'multirange')) {
    throw sqlError('invalid_grant_operation', `cannot set privileges of ${object.variant} types`, {
      hint: `Set the privileges of the ${object.variant === 'array' ? 'element' : 'range'} type instead.`,
    });
  }
  if (
    object.kind === 'facility' &&
    object.variant === 'language' &&
    ['c', 'internal'].includes(object.name)
  ) {
    throw sqlError('wrong_object_type', `language "${object.name}" is not trusted`, {
      detail:
        'GRANT and REVOKE are not allowed on untrusted languages, because only superusers can use untrusted languages.',
    });
  }
  return object;
}

function allInSchema(cx: ExecutionContext, type: ObjectType, name: string): Grantable[] {
  const schema = requireSchema(cx, name);
  requirePrivilege(cx.catalog, cx.currentRole, schema, 'USAGE');
  const variants =
    type === 'OBJECT_SEQUENCE' ? ['sequence'] : ['table', 'view', 'materializedView', 'systemView'];
  const members = RELATION_NOUNS[type]
    ? cx.catalog.all('relation').filter(({ variant }) => variants.includes(variant))
    : cx.catalog
        .allOwn('routine')
        .filter(
          ({ variant }) =>
            type === 'OBJECT_ROUTINE' ||
            (variant === 'procedure') === (type === 'OBJECT_PROCEDURE'),
        );
  return members.filter((member) => member.schema === schema.oid);
}

/**
 * The ACL of an object or a column after as much of the change as the current role may make. It
 * warns if that is not all.
 */
function permittedChange(
  cx: ExecutionContext,
  object: Grantable,
  column: Column | undefined,
  named: readonly Privilege[] | undefined,
  change: AclChange,
): readonly Grant[] {
  const whole = grantsOn(object);
  const acl = column ? (column.acl ?? []) : whole;
  const effective = column ? mergeAcls(whole, acl) : whole;
  const wanted = named ?? (column ? COLUMN_PRIVILEGES : privilegesFor(object));
  const { grantor, allowed } = chooseGrantor(cx, effective, object.owner, wanted);
  const subject = column
    ? `column "${column.name}" of relation "${object.name}"`
    : `"${object.name}"`;
  const isHeld = ({ grantee }: Grant): boolean =>
    grantee === ROLE.public || hasPrivilegesOf(cx.catalog, cx.currentRole, grantee);
  if (allowed.length === 0 && !effective.some(isHeld)) {
    const target = column ? subject : `${grantableNoun(object)} ${object.name}`;
    throw sqlError('insufficient_privilege', `permission denied for ${target}`);
  }
  if (allowed.length === 0 || (named && allowed.length < wanted.length)) {
    const outcome = `${allowed.length === 0 ? 'no' : 'not all'} privileges ${change.isGrant ? 'were granted' : 'could be revoked'}`;
    warn(
      cx,
      `${outcome} for ${subject}`,
      change.isGrant ? 'privilege_not_granted' : 'privilege_not_revoked',
    );
  }
  return changedAcl(cx, acl, object.owner, grantor, allowed, change);
}

function grantableNoun(object: Grantable): string {
  if (object.kind === 'facility') return object.variant;
  if (object.kind === 'routine') return 'function';
  if (object.kind === 'relation' && object.variant !== 'sequence') return 'table';
  return securableNoun(object);
}

function changeGrants(
  cx: ExecutionContext,
  object: Grantable,
  privileges: readonly Privilege[] | undefined,
  change: AclChange,
): void {
  const acl = permittedChange(cx, object, undefined, privileges, change);
  const isParameter = object.kind === 'facility' && object.variant === 'parameter';
  if (isParameter && sameAcl(acl, grantsOn({ ...object, acl: undefined })))
    cx.catalog = cx.catalog.remove(object.oid);
  else if (!cx.catalog.builtins.byOid(object.oid)) save(cx, { ...object, acl });
  else if (!addsNothing(grantsOn(object), acl)) amend(cx, object, { acl });
}

/**
 * Whether a grant gives only what PUBLIC already has. Built-in objects cannot be changed, but such
 * a grant on one can safely be accepted.
 */
function addsNothing(before: readonly Grant[], after: readonly Grant[]): boolean {
  const everybodys = before.find(({ grantee }) => grantee === ROLE.public)?.privileges ?? [];
  const additions = after.map((each) => ({ ...each, privileges: everybodys, grantable: [] }));
  return sameAcl(mergeAcls(before, additions), mergeAcls(after, additions));
}

function changeRelationGrants(
  cx: ExecutionContext,
  relation: Relation,
  node: GrantStmt,
  named: readonly Privilege[] | undefined,
  change: AclChange,
): void {
  if (relation.variant === 'index' || relation.variant === 'composite') {
    throw sqlError(
      'wrong_object_type',
      `"${relation.name}" is ${withArticle(relationNoun(relation))}`,
    );
  }
  if (node.objtype === 'OBJECT_SEQUENCE' && relation.variant !== 'sequence')
    throw notA(relation, 'sequence');
  const privileges = named?.filter((privilege) => privilegesFor(relation).includes(privilege));
  if (privileges?.length !== named?.length) {
    if (relation.variant !== 'sequence')
      throw sqlError('invalid_grant_operation', 'invalid privilege type USAGE for table');
    warn(
      cx,
      `sequence "${relation.name}" only supports USAGE, SELECT, and UPDATE privileges`,
      'invalid_grant_operation',
    );
  }
  if (privileges?.length !== 0) changeGrants(cx, relation, privileges, change);
  // Revoking on a table also revokes on each of its columns.
  const implied = change.isGrant
    ? []
    : (privileges ?? COLUMN_PRIVILEGES).filter((privilege) =>
        COLUMN_PRIVILEGES.includes(privilege),
      );
  const byColumn = new Map(
    liveColumns(relation).map((position) => [
      position,
      relation.columns[position].acl ? implied : [],
    ]),
  );
  for (const { priv_name: name, cols } of nodesAs(node.privileges, 'AccessPriv')) {
    if (!cols) continue;
    const onColumns =
      name === undefined ? COLUMN_PRIVILEGES : [privilegeNamed(name, COLUMN_PRIVILEGES, 'column')];
    for (const column of stringsOf(cols)) {
      if (isSystemColumn(column)) throw unsupported('privileges on a system column');
      const position = userColumn(relation, column);
      byColumn.set(position, unionOf(byColumn.get(position)!, onColumns));
    }
  }
  for (const [position, onColumn] of byColumn) {
    if (onColumn.length === 0) continue;
    const wanted = onColumn.length === COLUMN_PRIVILEGES.length ? undefined : onColumn;
    const acl = permittedChange(
      cx,
      current(cx, relation),
      relation.columns[position],
      wanted,
      change,
    );
    amendColumn(cx, relation, position, { acl: acl.length > 0 ? acl : undefined });
  }
}

/**
 * The catalog entry that holds the grants on a setting. If there is none, this makes one when
 * `create` is set, and otherwise returns `undefined`.
 */
function parameterObject(
  cx: ExecutionContext,
  written: string,
  create: boolean,
): Facility | undefined {
  const name = written.toLowerCase();
  const existing = grantedParameter(cx.catalog, name);
  if (existing || !create) return existing;
  if (!name.includes('.') && cx.settings.find(name) === undefined)
    throw sqlError('undefined_object', `unrecognized configuration parameter "${written}"`);
  return save<Facility>(cx, {
    kind: 'facility',
    variant: 'parameter',
    oid: cx.newOid(),
    name,
    owner: ROLE.postgres,
  });
}
