import type { Oid } from '../types/value.js';
import { Catalog } from './catalog.js';
import type { Namespace } from './namespace.js';
import { ROLE, type Facility } from './objects.js';

export const DATABASE_OID = 5;

export const DEFAULT_TABLESPACE = 1663;
export const TABLESPACES: ReadonlyMap<string, Oid> = new Map([
  ['pg_default', DEFAULT_TABLESPACE],
  ['pg_global', 1664],
]);

export const LANGUAGE_OIDS: ReadonlyMap<string, Oid> = new Map([
  ['internal', 12],
  ['c', 13],
  ['sql', 14],
  ['plpgsql', 13050],
  ['host', 13051],
]);

function facility(
  catalog: Catalog,
  oid: Oid,
  variant: Facility['variant'],
  name: string,
): Facility {
  return {
    kind: 'facility',
    oid,
    variant,
    owner: ROLE.postgres,
    ...catalog.find('facility', oid),
    name,
  };
}

export function currentDatabase(cx: Namespace): Facility {
  return facility(cx.catalog, DATABASE_OID, 'database', cx.databaseName);
}

export function databaseOwner(catalog: Catalog): Oid {
  return catalog.find('facility', DATABASE_OID)?.owner ?? ROLE.postgres;
}

export function allLanguages(catalog: Catalog): Facility[] {
  return Array.from(LANGUAGE_OIDS, ([name, oid]) => facility(catalog, oid, 'language', name));
}

export function languageCalled(catalog: Catalog, name: string): Facility | undefined {
  const oid = LANGUAGE_OIDS.get(name);
  return oid === undefined ? undefined : facility(catalog, oid, 'language', name);
}

/** Whether roles other than superusers may write routines in a language. */
export function isTrusted({ name }: Facility): boolean {
  return name === 'sql' || name === 'plpgsql';
}

/** A setting is in the catalog only while some role has been granted something on it. */
export function grantedParameter(catalog: Catalog, name: string): Facility | undefined {
  return catalog
    .named('facility', name.toLowerCase())
    .find(({ variant }) => variant === 'parameter');
}
