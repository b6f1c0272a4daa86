import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import type { Catalog } from '../../catalog/catalog.js';
import { ageOf, dependenciesOf, type Dependency } from '../../catalog/dependencies.js';
import { dependenciesOn } from '../../catalog/dependents.js';
import { currentDatabase, DEFAULT_TABLESPACE, TABLESPACES } from '../../catalog/facilities.js';
import { ROLE, SCHEMA, type CatalogObject, type Facility } from '../../catalog/objects.js';
import { grantsOn } from '../../catalog/privileges.js';
import { requireObject, type Address } from '../../catalog/references.js';
import type { Oid } from '../../types/value.js';
import { CATALOG, catalogOf, isShared, ruleOid, type CatalogName } from '../catalog-oids.js';
import {
  byDefault,
  byName,
  byOid,
  byOwner,
  byRule,
  either,
  objectsAt,
  type Finder,
} from '../finders.js';
import { UTF8_ENCODING } from '../functions/encodings.js';
import { catalogTable, catalogView, liveView } from '../system-views.js';
import { forEvery, forOwn, type Entry, type ObjectEntries } from '../view-rows.js';

const DEPENDENCY_LETTERS = {
  normal: 'n',
  auto: 'a',
  internal: 'i',
  extension: 'e',
  'partition parent': 'P',
  'partition table': 'S',
} as const;

/** An object or one of its columns, as `pg_depend` names it. `part` is 0 for the whole object. */
type Place = readonly [table: CatalogName, oid: Oid, part: number];

function placeOf(catalog: Catalog, { oid, column }: Address): Place {
  return [catalogOf(requireObject(catalog, oid)), oid, column === undefined ? 0 : column + 1];
}

function dependencyEntry(
  [table, objid, objsubid]: Place,
  [refTable, refobjid, refobjsubid]: Place,
  deptype: string,
): Entry {
  return {
    classid: CATALOG[table],
    objid,
    objsubid,
    refclassid: CATALOG[refTable],
    refobjid,
    refobjsubid,
    deptype,
  };
}

/**
 * The dependent side of a row of `pg_depend`. In PostgreSQL, what a view reads is a dependency of
 * the view's rule, and what a column's expression uses is one of its row in `pg_attrdef`.
 */
function dependentPlace(catalog: Catalog, object: CatalogObject, dependency: Dependency): Place {
  const { column } = dependency.object;
  const maker = ageOf(catalog, dependency);
  if (maker !== object.oid) return ['pg_attrdef', maker, 0];
  const isRule = 'query' in object && column === undefined && dependency.on.oid !== object.schema;
  return isRule ? ['pg_rewrite', ruleOid(object), 0] : placeOf(catalog, dependency.object);
}

function dependencyEntries(catalog: Catalog, object: CatalogObject): Entry[] {
  const entries = dependenciesOf(catalog, object).map((each) =>
    dependencyEntry(
      dependentPlace(catalog, object, each),
      placeOf(catalog, each.on),
      DEPENDENCY_LETTERS[each.kind],
    ),
  );
  if (object.kind !== 'relation') return entries;
  const parts = object.columns.flatMap(({ generated, defaultOid, dropped }, at) =>
    generated && !dropped && defaultOid !== undefined
      ? [dependencyEntry(['pg_attrdef', defaultOid, 0], ['pg_class', object.oid, at + 1], 'i')]
      : [],
  );
  if ('query' in object)
    parts.push(
      dependencyEntry(['pg_rewrite', ruleOid(object), 0], ['pg_class', object.oid, 0], 'i'),
    );
  return [...entries, ...parts];
}

/**
 * Finds the object behind an `objid`, which may be the OID of the object itself, of its rule or of
 * one of its defaults.
 */
const byDependent: Finder = {
  ...byOid,
  find(catalog, oid: Oid, kind) {
    const object = catalog.object(oid);
    return object ? [object] : either(byRule, byDefault).find(catalog, oid as never, kind);
  },
};

/**
 * Finds the objects that depend on a `refobjid`. That includes the object itself, because a
 * relation's rule and generation expressions depend on the relation.
 */
const byDependedOn = either(
  byOid,
  byOwner((catalog, oid) =>
    dependenciesOn(catalog, oid).flatMap(({ object }) => objectsAt(catalog, object.oid)),
  ),
);

function descriptions(shared: boolean): ObjectEntries {
  const describe = (_: Context, object: CatalogObject): Entry[] => {
    const columns =
      object.kind === 'relation'
        ? object.columns.map(({ comment, dropped }) => (dropped ? undefined : comment))
        : [];
    return [object.comment, ...columns].flatMap((description, objsubid) =>
      description === undefined || isShared(catalogOf(object)) !== shared
        ? []
        : [{ objoid: object.oid, classoid: CATALOG[catalogOf(object)], objsubid, description }],
    );
  };
  return forOwn(undefined, describe, { objoid: byOid });
}

export function allDatabases(cx: Context): Facility[] {
  const current = currentDatabase(cx);
  const others = cx.databases().filter(({ name }) => name !== current.name);
  return [
    current,
    ...others.map(
      (other) =>
        ({ kind: 'facility', variant: 'database', owner: ROLE.postgres, ...other }) as const,
    ),
  ];
}

/** `Intl` does not tell the version of an ICU collation. */
function localeColumns(locale: string | undefined): Entry {
  return locale === undefined
    ? { datlocprovider: 'b', datlocale: 'C.UTF-8', datcollversion: '1' }
    : { datlocprovider: 'i', datlocale: locale, datcollversion: null };
}

function databaseEntries(cx: Context): Entry[] {
  const locales = new Map(cx.databases().map(({ name, locale }) => [name, locale]));
  return allDatabases(cx).map(({ oid, name, owner, acl, connectionLimit = -1 }) => ({
    oid,
    datname: name,
    datdba: owner,
    encoding: UTF8_ENCODING,
    datistemplate: /^template[01]$/.test(name),
    datallowconn: true,
    datconnlimit: connectionLimit,
    dattablespace: DEFAULT_TABLESPACE,
    datcollate: 'C',
    datctype: 'C',
    datacl: acl,
    ...localeColumns(locales.get(name)),
  }));
}

function availableExtensions(cx: Context): Entry[] {
  const plpgsql = { name: 'plpgsql', version: '1.0', comment: 'PL/pgSQL procedural language' };
  return [plpgsql, ...cx.availableExtensions()].map(({ name, version, comment }) => {
    const installed = cx.catalog.named('extension', name).at(0);
    return {
      name,
      version,
      comment,
      default_version: version,
      installed_version: installed?.version,
      installed: !!installed,
      superuser: true,
      trusted: true,
      relocatable: name !== plpgsql.name,
      schema: name === plpgsql.name ? 'pg_catalog' : null,
    };
  });
}

export const objectCatalogs: Family = () => [
  catalogTable(
    'pg_namespace',
    'oid oid, nspname name, nspowner oid, nspacl _aclitem',
    forEvery(
      'schema',
      (_, schema) => ({
        oid: schema.oid,
        nspname: schema.name,
        nspowner: schema.owner,
        nspacl:
          schema.oid === SCHEMA.catalog || schema.oid === SCHEMA.information
            ? grantsOn(schema)
            : schema.acl,
      }),
      { oid: byOid, nspname: byName },
    ),
  ),
  catalogTable(
    'pg_depend',
    'classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, refobjsubid int4, deptype char',
    forOwn(undefined, ({ catalog }, object) => dependencyEntries(catalog, object), {
      objid: byDependent,
      refobjid: byDependedOn,
    }),
  ),
  catalogTable(
    'pg_description',
    'objoid oid, classoid oid, objsubid int4, description text',
    descriptions(false),
  ),
  catalogTable(
    'pg_shdescription',
    'objoid oid, classoid oid, description text',
    descriptions(true),
  ),
  liveView(
    'pg_database',
    `oid oid, datname name, datdba oid, encoding int4, datlocprovider char, datistemplate bool, datallowconn bool,
     dathasloginevt bool, datconnlimit int4, datfrozenxid xid, datminmxid xid, dattablespace oid, datcollate text,
     datctype text, datlocale text, daticurules text, datcollversion text, datacl _aclitem`,
    databaseEntries,
  ),
  catalogTable('pg_parameter_acl', 'oid oid, parname text, paracl _aclitem', ({ catalog }) =>
    catalog
      .allOwn('facility')
      .flatMap(({ variant, oid, name, acl }) =>
        variant === 'parameter' ? { oid, parname: name, paracl: acl } : [],
      ),
  ),
  catalogTable(
    'pg_tablespace',
    'oid oid, spcname name, spcowner oid, spcacl _aclitem, spcoptions _text',
    () => Array.from(TABLESPACES, ([spcname, oid]) => ({ oid, spcname, spcowner: ROLE.postgres })),
  ),
  catalogTable(
    'pg_extension',
    `oid oid, extname name, extowner oid, extnamespace oid, extrelocatable bool, extversion text, extconfig _oid,
     extcondition _text`,
    forEvery(
      'extension',
      (_, { oid, name, owner, schema, version }) => ({
        oid,
        extname: name,
        extowner: owner,
        extnamespace: schema,
        extrelocatable: name !== 'plpgsql',
        extversion: version,
      }),
      { oid: byOid, extname: byName },
    ),
  ),
  catalogView(
    'pg_available_extensions',
    'name name, default_version text, installed_version text, comment text',
    availableExtensions,
  ),
  catalogView(
    'pg_available_extension_versions',
    `name name, version text, installed bool, superuser bool, trusted bool, relocatable bool, schema name,
     requires _name, comment text`,
    availableExtensions,
  ),
];
