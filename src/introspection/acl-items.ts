import type { Context } from '../builtins/context.js';
import { fn, operator, type Family } from '../builtins/declare.js';
import { found } from '../builtins/system/object-identifiers.js';
import { roleNamed } from '../builtins/system/object-names.js';
import { ROLE, type Grant, type Privilege } from '../catalog/objects.js';
import { notice, sqlError, SqlError } from '../errors/sql-error.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { TYPE } from '../types/oids.js';
import type { Type } from '../types/type.js';
import { ArrayValue, type Oid, type Row } from '../types/value.js';

/** Each privilege's letter, in the order in which an `aclitem` prints them. */
const LETTERS = new Map<Privilege, string>([
  ['INSERT', 'a'],
  ['SELECT', 'r'],
  ['UPDATE', 'w'],
  ['DELETE', 'd'],
  ['TRUNCATE', 'D'],
  ['REFERENCES', 'x'],
  ['TRIGGER', 't'],
  ['EXECUTE', 'X'],
  ['USAGE', 'U'],
  ['CREATE', 'C'],
  ['TEMPORARY', 'T'],
  ['CONNECT', 'c'],
  ['SET', 's'],
  ['ALTER SYSTEM', 'A'],
  ['MAINTAIN', 'm'],
]);

function lettersOf({ privileges, grantable }: Grant): string {
  return [...LETTERS]
    .filter(([privilege]) => privileges.includes(privilege))
    .map(([privilege, letter]) => (grantable.includes(privilege) ? `${letter}*` : letter))
    .join('');
}

function privilegesIn(letters: string, mark = ''): Privilege[] {
  return [...LETTERS]
    .filter(([, letter]) => letters.includes(letter + mark))
    .map(([privilege]) => privilege);
}

function roleText({ catalog }: Context, oid: Oid): string {
  const name = oid === ROLE.public ? '' : (catalog.find('role', oid)?.name ?? String(oid));
  return /^\w*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

/** A role's name, parts of which may be quoted. It may be empty, so this always matches. */
const ROLE_NAME = /^\s*((?:"(?:[^"]|"")*"|[\w\u0080-\uffff])*)\s*/;

function parseItem(text: string, cx: Context): Grant {
  const malformed = (message: string, hint?: string): SqlError =>
    sqlError('invalid_text_representation', message, { hint });
  let rest = text;
  const readName = (): string => {
    const [whole, name] = ROLE_NAME.exec(rest)!;
    rest = rest.slice(whole.length);
    return name.replace(/"((?:[^"]|"")*)"/g, (_, inner: string) => inner.replaceAll('""', '"'));
  };
  const roleCalled = (name: string): Oid => found(roleNamed(cx, quoteIdentifier(name)));
  let grantee = readName();
  if (!rest.startsWith('=')) {
    if (grantee !== 'group' && grantee !== 'user')
      throw malformed(
        `unrecognized key word: "${grantee}"`,
        'ACL key word must be "group" or "user".',
      );
    grantee = readName();
    if (!grantee)
      throw malformed('missing name', 'A name must follow the "group" or "user" key word.');
    if (!rest.startsWith('=')) throw malformed('missing "=" sign');
  }
  const letters = rest.slice(1).split(/[^a-zA-Z*]/, 1)[0];
  const known = [...LETTERS.values()].join('');
  if ([...letters].some((letter) => letter !== '*' && !known.includes(letter)))
    throw malformed(`invalid mode character: must be one of "${known}"`);
  rest = rest.slice(letters.length + 1);
  const item = {
    grantee: grantee ? roleCalled(grantee) : ROLE.public,
    privileges: privilegesIn(letters),
    grantable: privilegesIn(letters, '*'),
  };
  let grantor: Oid = ROLE.postgres;
  if (rest.startsWith('/')) {
    rest = rest.slice(1);
    const name = readName();
    if (!name) throw malformed('a name must follow the "/" sign');
    grantor = roleCalled(name);
  } else
    cx.report(notice('WARNING', `defaulting grantor to user ID ${grantor}`, {}, 'invalid_grantor'));
  if (rest.trim() !== '') throw malformed('extra garbage at the end of the ACL specification');
  return { ...item, grantor };
}

function keyOf(grant: Grant): string {
  return `${grant.grantee}=${lettersOf(grant)}/${grant.grantor}`;
}

export const ACL_ITEM_TYPE: Type<Grant> = {
  oid: TYPE.aclitem,
  name: 'aclitem',
  array: TYPE.aclitemArray,
  kind: 'base',
  category: 'U',
  length: 16,
  key: keyOf,
  parse: (text, env) => parseItem(text, env as Context),
  format: (grant, env) =>
    `${roleText(env as Context, grant.grantee)}=${lettersOf(grant)}/${roleText(env as Context, grant.grantor)}`,
};

/** By `acldefault`'s letter for a kind of object: what PUBLIC may do, and what the owner may. */
const DEFAULTS = new Map([
  ['c', ['', '']],
  ['r', ['', 'arwdDxtm']],
  ['s', ['', 'rwU']],
  ['d', ['Tc', 'CTc']],
  ['f', ['X', 'X']],
  ['l', ['U', 'U']],
  ['L', ['', 'rw']],
  ['n', ['', 'UC']],
  ['p', ['', 'sA']],
  ['t', ['', 'C']],
  ['F', ['', 'U']],
  ['S', ['', 'U']],
  ['T', ['U', 'U']],
]);

function defaultAcl(kind: string, owner: Oid): ArrayValue {
  const letters = DEFAULTS.get(kind);
  if (!letters) throw sqlError('internal_error', `unrecognized object type abbreviation: ${kind}`);
  const grants = [ROLE.public, owner].map((grantee, i): Grant => ({
    grantee,
    grantor: owner,
    privileges: privilegesIn(letters[i]),
    grantable: [],
  }));
  return ArrayValue.of(grants.filter(({ privileges }) => privileges.length > 0));
}

function grantsIn({ elements, lengths }: ArrayValue): readonly Grant[] {
  if (lengths.length !== 1)
    throw sqlError('invalid_parameter_value', 'ACL arrays must be one-dimensional');
  if (elements.includes(null))
    throw sqlError('null_value_not_allowed', 'ACL arrays must not contain null values');
  return elements as readonly Grant[];
}

/** Reads a list of privileges as the `has_..._privilege` functions take it. */
export function parsePrivileges<Name extends string>(
  text: string,
  known: readonly Name[],
  withOptions = true,
): { privilege: Name; grantable: boolean }[] {
  return text.split(',').map((item) => {
    const written = item
      .trim()
      .toUpperCase()
      .replace(/^TEMP\b/, 'TEMPORARY');
    const privilege = (withOptions ? written.replace(/ WITH GRANT OPTION$/, '') : written) as Name;
    if (!known.includes(privilege))
      throw sqlError('invalid_parameter_value', `unrecognized privilege type: "${item.trim()}"`);
    return { privilege, grantable: privilege !== written };
  });
}

function makeItem(grantee: Oid, grantor: Oid, text: string, grantable: boolean): Grant {
  const privileges = parsePrivileges(text, [...LETTERS.keys()], false).map(
    ({ privilege }) => privilege,
  );
  return { grantee, grantor, privileges, grantable: grantable ? privileges : [] };
}

function covers(held: Grant, wanted: Grant): boolean {
  return (
    held.grantee === wanted.grantee &&
    held.grantor === wanted.grantor &&
    wanted.privileges.every((each) => held.privileges.includes(each)) &&
    wanted.grantable.every((each) => held.grantable.includes(each))
  );
}

function explode(acl: ArrayValue): Row[] {
  if (acl.elements.length === 0) return [];
  return grantsIn(acl).flatMap((grant) =>
    privilegesIn(lettersOf(grant)).map((privilege) => [
      grant.grantor,
      grant.grantee,
      privilege,
      grant.grantable.includes(privilege),
    ]),
  );
}

export const aclItems: Family = () => [
  operator('=', 'aclitemeq(aclitem, aclitem) bool', (a: Grant, b: Grant) => keyOf(a) === keyOf(b)),
  operator('@>', 'aclcontains(_aclitem, aclitem) bool', (acl: ArrayValue, item: Grant) =>
    grantsIn(acl).some((held) => covers(held, item)),
  ),
  fn('acldefault(char, oid) _aclitem', defaultAcl),
  fn('makeaclitem(oid, oid, text, bool) aclitem', makeItem),
  fn(
    'aclexplode(acl _aclitem, out grantor oid, out grantee oid, out privilege_type text, out is_grantable bool) setof record stable',
    explode,
  ),
];
