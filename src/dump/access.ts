import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import {
  ROLE,
  type CatalogObject,
  type DefaultPrivileges,
  type Grant,
  type Privilege,
} from '../catalog/objects.js';
import { grantsOn, hasPrivilege, privilegesFor, type Securable } from '../catalog/privileges.js';
import { routineSignature } from '../catalog/type-names.js';
import { builtinDefaultAcl, without } from '../commands/access/acl.js';
import { findExtension } from '../extensions/index.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { compareText } from '../types/text.js';
import type { Oid } from '../types/value.js';
import { makerOf } from './needs.js';
import { designation, nameAt, onCurrentDatabase, roleName, statement } from './phrases.js';
import type { Step } from './steps.js';

/**
 * Writes `GRANT ... ON something TO ...` or REVOKE, given the parts before and after the object.
 */
type Phrase = (before: string, after: string) => string;

function isSameGrant(a: Grant, b: Grant | undefined): boolean {
  const text = ({ grantee, grantor, privileges, grantable }: Grant): string =>
    [grantee, grantor, privileges.toSorted(), grantable.toSorted()].join(' ');
  return b !== undefined && text(a) === text(b);
}

/** Keeps the order of grants, except that nobody grants before receiving the grant option. */
function inGrantableOrder(grants: readonly Grant[], owner: Oid): Grant[] {
  const ordered: Grant[] = [];
  const waiting = [...grants];
  const isPossible = ({ grantor, privileges }: Grant): boolean =>
    grantor === owner ||
    privileges.every((privilege) =>
      ordered.some(
        ({ grantee, grantable }) => grantee === grantor && grantable.includes(privilege),
      ),
    );
  while (waiting.length > 0) {
    const next = Math.max(0, waiting.findIndex(isPossible));
    ordered.push(waiting[next]);
    waiting.splice(next, 1);
  }
  return ordered;
}

/** The statements that turn one list of grants into another. */
function aclChanges(
  cx: Context,
  owner: Oid,
  initial: readonly Grant[],
  acl: readonly Grant[],
  phrase: Phrase,
  column = '',
  asGrantor = (_: Grant, statements: string[]): string[] => statements,
): string[] {
  // The initial grants that `acl` begins with, in the same order, need no statement.
  let kept = 0;
  const revoked: Grant[] = [];
  for (const grant of initial) {
    if (isSameGrant(grant, acl[kept])) kept++;
    else revoked.push(grant);
  }
  const grants = inGrantableOrder(acl, owner)
    .filter((grant) => acl.indexOf(grant) >= kept)
    .flatMap((grant) => {
      const { grantee, grantor, privileges, grantable } = grant;
      const give = (list: readonly Privilege[], option: string): string[] => {
        if (list.length === 0) return [];
        const names = list.map((each) => each + column).join(', ');
        return [phrase(`GRANT ${names} ON`, `TO ${roleName(cx, grantee)}${option}`)];
      };
      const statements = [
        ...give(without(privileges, grantable), ''),
        ...give(grantable, ' WITH GRANT OPTION'),
      ];
      return grantor === owner ? statements : asGrantor(grant, statements);
    });
  return [
    ...revoked.map(({ grantee }) => phrase('REVOKE ALL ON', `FROM ${roleName(cx, grantee)}`)),
    ...grants,
  ];
}

export function isPublicSchema(object: CatalogObject): boolean {
  return object.kind === 'schema' && object.name === 'public';
}

function phraseFor(cx: Context, object: CatalogObject, name = designation(cx, object)): Phrase {
  if (object.kind !== 'facility' || object.variant !== 'database')
    return (before, after) => statement(before, name, after);
  return (before, after) => onCurrentDatabase(`${before} DATABASE`, after);
}

/** The kind of an object and its name, as GRANT takes them. */
function grantTarget(cx: Context, object: Securable): string {
  if (object.kind === 'routine') return `ROUTINE ${routineSignature(cx, object)}`;
  if (object.kind === 'relation' && object.variant !== 'sequence')
    return `TABLE ${fullName(cx, object)}`;
  return designation(cx, object);
}

/**
 * Makes a grant in the name of its grantor, who is lent any schemas that it may no longer use. A
 * grant on a column can outlive its grantor's grant option, and then the owner makes it.
 */
function grantedAs(
  cx: Context,
  object: Securable,
  { grantor, privileges }: Grant,
  held: readonly Grant[],
  statements: string[],
): string[] {
  const { catalog } = cx;
  const options = held.flatMap(({ grantee, grantable }) => (grantee === grantor ? grantable : []));
  if (!privileges.every((privilege) => options.includes(privilege))) return statements;
  const types =
    object.kind === 'routine' ? object.parameters.map(({ type }) => catalog.get('type', type)) : [];
  const lent = [
    ...new Set([object, ...types].flatMap((each) => ('schema' in each ? each.schema : []))),
  ]
    .map((oid) => catalog.get('schema', oid))
    .filter((schema) => !hasPrivilege(catalog, grantor, schema, 'USAGE'))
    .map((schema) => `USAGE ON ${designation(cx, schema)}`);
  const role = roleName(cx, grantor);
  return [
    ...lent.map((usage) => statement('GRANT', usage, 'TO', role)),
    statement('SET LOCAL ROLE', role),
    ...statements,
    'SET LOCAL ROLE NONE;',
    ...lent.map((usage) => statement('REVOKE', usage, 'FROM', role)),
  ];
}

function grantStatements(cx: Context, object: Securable): string[] {
  const { owner } = object;
  const phrase = phraseFor(cx, object, grantTarget(cx, object));
  const own: Grant = {
    grantee: owner,
    grantor: owner,
    privileges: privilegesFor(object),
    grantable: [],
  };
  // What was `public` under another name is loaded as a schema like any other.
  const initial = object.kind === 'schema' ? [own] : [...grantsOn({ ...object, acl: undefined })];
  if (isPublicSchema(object)) initial.push({ ...own, grantee: ROLE.public, privileges: ['USAGE'] });
  const columns =
    object.kind === 'relation' ? object.columns.filter(({ dropped }) => !dropped) : [];
  const changes = (from: readonly Grant[], acl: readonly Grant[], column: string): string[] =>
    aclChanges(cx, owner, from, acl, phrase, column, (grant, statements) =>
      grantedAs(cx, object, grant, [...grantsOn(object), ...acl], statements),
    );
  const statements = changes(initial, grantsOn(object), '');
  // Until its first GRANT, an object's list is NULL in the catalogs. That may since have been undone.
  const isListed = object.acl && object.kind !== 'schema' && object.kind !== 'facility';
  if (isListed && statements.length === 0 && object.extension === undefined)
    statements.push(phrase('GRANT ALL ON', `TO ${roleName(cx, owner)}`));
  return [
    ...statements,
    ...columns.flatMap(({ name, acl = [] }) => changes([], acl, ` (${quoteIdentifier(name)})`)),
  ];
}

/** Indexes, owned sequences and the like follow the owner of their table. */
function ownerStatements(cx: Context, object: CatalogObject): string[] {
  if (!('owner' in object) || object.kind === 'extension' || object.extension !== undefined)
    return [];
  const follows =
    object.kind === 'relation'
      ? object.variant === 'index' || (object.variant === 'sequence' && object.ownedBy)
      : makerOf(cx.catalog, object.oid) !== object.oid;
  if (follows || object.owner === (isPublicSchema(object) ? ROLE.databaseOwner : ROLE.postgres))
    return [];
  return [phraseFor(cx, object)('ALTER', `OWNER TO ${roleName(cx, object.owner)}`)];
}

function initialComment(object: CatalogObject): string | undefined {
  if (object.kind === 'extension') return findExtension(object.name)?.comment ?? object.comment;
  return isPublicSchema(object) ? 'standard public schema' : undefined;
}

function commentStatements(cx: Context, object: CatalogObject): string[] {
  const is = (comment: string | undefined): string =>
    `IS ${comment === undefined ? 'NULL' : quoteLiteral(comment)}`;
  const columns =
    object.kind === 'relation'
      ? object.columns.filter(({ dropped, comment }) => !dropped && comment !== undefined)
      : [];
  return [
    ...(object.comment === initialComment(object)
      ? []
      : [phraseFor(cx, object)('COMMENT ON', is(object.comment))]),
    ...columns.map(({ name, comment }) =>
      statement(
        'COMMENT ON COLUMN',
        `${nameAt(cx, object.oid)}.${quoteIdentifier(name)}`,
        is(comment),
      ),
    ),
  ];
}

function isSecurable(object: CatalogObject): object is Securable {
  return ['relation', 'schema', 'routine', 'type', 'facility'].includes(object.kind);
}

/** An object's owner, grants and comments. */
export function accessSteps(cx: Context, object: CatalogObject): Step[] {
  const label = designation(cx, object);
  return [
    { stage: 'owner', label, statements: () => ownerStatements(cx, object) },
    {
      stage: object.kind === 'schema' ? 'schema grant' : 'grant',
      label,
      statements: () => (isSecurable(object) ? grantStatements(cx, object) : []),
    },
    { stage: 'comment', label, statements: () => commentStatements(cx, object) },
  ];
}

export function defaultPrivilegeStep(cx: Context, entry: DefaultPrivileges): Step {
  const { role, schema, objects, acl } = entry;
  const scope = `ALTER DEFAULT PRIVILEGES FOR ROLE ${roleName(cx, role)}${schema === undefined ? '' : ` IN SCHEMA ${quoteIdentifier(nameOf(cx, schema))}`}`;
  const initial = schema === undefined ? builtinDefaultAcl(objects, role) : [];
  const differing = (list: readonly Grant[], others: readonly Grant[]): Grant[] =>
    list
      .filter((grant) => !others.some((other) => isSameGrant(grant, other)))
      .sort((a, b) => compareText(roleName(cx, a.grantee), roleName(cx, b.grantee)));
  const phrase: Phrase = (before, after) => statement(scope, before, objects.toUpperCase(), after);
  return {
    stage: 'default privilege',
    label: designation(cx, entry),
    statements: () =>
      aclChanges(cx, role, differing(initial, acl), differing(acl, initial), phrase),
  };
}
