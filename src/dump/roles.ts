import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import { ROLE, type Membership, type Role } from '../catalog/objects.js';
import { dollarQuoted, settingClause } from '../deparse/definitions/routines.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';
import { onCurrentDatabase, roleName, statement } from './phrases.js';
import type { Step } from './steps.js';

/** Roles belong to a whole PostgreSQL server, so one that is there already is left as it is. */
function roleCreation(role: Role): string {
  const {
    superuser,
    inherit,
    login,
    createRole,
    createDatabase,
    replication,
    bypassRls,
    connectionLimit = -1,
    validUntil,
  } = role;
  const flags = Object.entries({
    SUPERUSER: superuser,
    NOINHERIT: !inherit,
    LOGIN: login,
    CREATEROLE: createRole,
    CREATEDB: createDatabase,
    REPLICATION: replication,
    BYPASSRLS: bypassRls,
  });
  const create = statement(
    'CREATE ROLE',
    quoteIdentifier(role.name),
    ...flags.map(([word, isSet]) => isSet && word),
    connectionLimit !== -1 && `CONNECTION LIMIT ${connectionLimit}`,
    validUntil && `VALID UNTIL ${quoteLiteral(validUntil)}`,
  );
  return `DO ${dollarQuoted(`BEGIN ${create} EXCEPTION WHEN duplicate_object THEN NULL; END`, 'do')};`;
}

function membershipGrant(
  cx: Context,
  member: Role,
  { role, grantor, admin, inherit, set }: Membership,
): string {
  return statement(
    'GRANT',
    roleName(cx, role),
    'TO',
    quoteIdentifier(member.name),
    `WITH ADMIN ${admin}, INHERIT ${inherit}, SET ${set}`,
    grantor !== ROLE.postgres && `GRANTED BY ${roleName(cx, grantor)}`,
  );
}

/** How many grants of the ADMIN option lie between a superuser and this membership. */
function grantDepth(
  catalog: Catalog,
  { role, grantor }: Membership,
  seen: readonly Oid[] = [],
): number {
  if (grantor === ROLE.postgres) return 0;
  const sources = seen.includes(grantor)
    ? []
    : catalog.get('role', grantor).memberOf.filter((held) => held.role === role && held.admin);
  const depths = sources.map((held) => grantDepth(catalog, held, [...seen, grantor]));
  return 1 + Math.min(Number.MAX_SAFE_INTEGER, ...depths);
}

export function roleSteps(cx: Context, role: Role): Step[] {
  const label = quoteIdentifier(role.name);
  const settings = (): string[] => [
    ...(role.settings ?? []).map((each) => statement('ALTER ROLE', label, settingClause(each))),
    ...(role.databaseSettings ?? []).map((each) =>
      onCurrentDatabase(`ALTER ROLE ${label} IN DATABASE`, settingClause(each)),
    ),
  ];
  return [
    {
      stage: 'role',
      label,
      statements: () => (role.oid === ROLE.postgres ? [] : [roleCreation(role)]),
    },
    { stage: 'property', label, statements: settings },
    ...role.memberOf.map((membership): Step => {
      const text = membershipGrant(cx, role, membership);
      return {
        stage: 'membership',
        label: `${String(grantDepth(cx.catalog, membership)).padStart(4)} ${text}`,
        statements: () => [text],
      };
    }),
  ];
}
