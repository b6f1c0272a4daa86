import { ROLE, type DefaultPrivileges, type Grant, type Privilege } from '../../catalog/objects.js';
import type { Oid } from '../../types/value.js';

/** In the order that PostgreSQL prints them. */
const PRIVILEGE_ORDER: readonly Privilege[] = [
  'INSERT',
  'SELECT',
  'UPDATE',
  'DELETE',
  'TRUNCATE',
  'REFERENCES',
  'TRIGGER',
  'EXECUTE',
  'USAGE',
  'CREATE',
  'TEMPORARY',
  'CONNECT',
  'SET',
  'ALTER SYSTEM',
  'MAINTAIN',
];

export const PRIVILEGES_OF: Readonly<Record<DefaultPrivileges['objects'], readonly Privilege[]>> = {
  tables: ['INSERT', 'SELECT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER', 'MAINTAIN'],
  sequences: ['SELECT', 'UPDATE', 'USAGE'],
  functions: ['EXECUTE'],
  types: ['USAGE'],
  schemas: ['USAGE', 'CREATE'],
};

export function isPrivilege(name: string): name is Privilege {
  return PRIVILEGE_ORDER.includes(name as Privilege);
}

export function unionOf(...lists: (readonly Privilege[])[]): Privilege[] {
  return PRIVILEGE_ORDER.filter((privilege) => lists.some((list) => list.includes(privilege)));
}

export function without(list: readonly Privilege[], removed: readonly Privilege[]): Privilege[] {
  return list.filter((privilege) => !removed.includes(privilege));
}

/** The grants on a new object when ALTER DEFAULT PRIVILEGES has changed nothing. */
export function builtinDefaultAcl(kind: DefaultPrivileges['objects'], owner: Oid): Grant[] {
  const grantees = kind === 'functions' || kind === 'types' ? [ROLE.public, owner] : [owner];
  return grantees.map((grantee) => ({
    grantee,
    grantor: owner,
    privileges: PRIVILEGES_OF[kind],
    grantable: [],
  }));
}

/** There is one entry for each pair of grantee and grantor, and new pairs go last. */
export function mergeAcls(acl: readonly Grant[], additions: readonly Grant[]): Grant[] {
  const merged = [...acl];
  for (const grant of additions) {
    const at = merged.findIndex(
      ({ grantee, grantor }) => grantee === grant.grantee && grantor === grant.grantor,
    );
    merged[at < 0 ? merged.length : at] = {
      ...grant,
      privileges: unionOf(grant.privileges, merged[at]?.privileges ?? []),
      grantable: unionOf(grant.grantable, merged[at]?.grantable ?? []),
    };
  }
  return merged.filter(({ privileges }) => privileges.length > 0);
}

export function sameAcl(a: readonly Grant[], b: readonly Grant[]): boolean {
  const text = (acl: readonly Grant[]): string =>
    acl
      .map((grant) => `${grant.grantee}=${grant.privileges}*${grant.grantable}/${grant.grantor}`)
      .sort()
      .join(' ');
  return text(a) === text(b);
}

/** The old owner's grants, given and received, pass to the new one. */
export function withNewOwner(
  acl: readonly Grant[] | undefined,
  from: Oid,
  to: Oid,
): Grant[] | undefined {
  const swap = (role: Oid): Oid => (role === from ? to : role);
  return (
    acl &&
    mergeAcls(
      [],
      acl.map((grant) => ({
        ...grant,
        grantee: swap(grant.grantee),
        grantor: swap(grant.grantor),
      })),
    )
  );
}
