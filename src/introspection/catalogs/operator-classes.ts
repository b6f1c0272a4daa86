import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { classStem, INDEX_METHODS, indexedType } from '../../catalog/index-methods.js';
import { ROLE, SCHEMA } from '../../catalog/objects.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Type } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { catalogTable } from '../system-views.js';

export const ACCESS_METHODS: ReadonlyMap<string, Oid> = new Map(
  Object.entries({
    heap: 2,
    btree: 403,
    hash: 405,
    gist: 783,
    gin: 2742,
    spgist: 4000,
    brin: 3580,
  }),
);

interface OperatorClass {
  readonly oid: Oid;
  readonly method: string;
  readonly name: string;
  readonly type: Oid;
  readonly isDefault: boolean;
}

const FIRST_CLASS_OID = 12300;

/** Each kind of type that one operator class serves, with the pseudo-type that the class takes. */
const GENERIC_CLASSES = [
  ['array', TYPE.anyarray],
  ['enum', TYPE.anyenum],
  ['range', TYPE.anyrange],
  ['multirange', TYPE.anymultirange],
  ['composite', TYPE.record],
] as const;

let builtinClasses: readonly OperatorClass[] | undefined;

function listClasses(cx: Context): OperatorClass[] {
  const types = cx.catalog.builtins
    .all('type')
    .flatMap((each) => (each.variant === 'native' ? [each.type] : []));
  const scalars = types.filter(({ kind, oid }) => kind === 'base' && indexedType(oid) === oid);
  const generics = GENERIC_CLASSES.map(([kind, oid]): Type => ({
    ...cx.type(TYPE.int4),
    kind,
    oid,
  }));
  // An extension's classes for built-in types are listed whether it is installed or not, so that
  // the list and its OIDs are the same in every database.
  const provided = cx
    .availableExtensions()
    .flatMap(({ indexSupport }) => indexSupport?.operatorClasses ?? []);
  const providedFor = (method: string): (readonly [name: string, type: string])[] =>
    provided.filter((each) => each.method === method).map(({ name, type }) => [name, type]);
  return [...INDEX_METHODS]
    .flatMap(([method, { handles, classes }]) => [
      ...[...scalars, ...generics].filter(handles).map((type) => ({
        method,
        name: defaultClassName(cx, method, type),
        type: type.oid,
        isDefault: true,
      })),
      ...[...(classes ?? []), ...providedFor(method)].flatMap(([name, typeName]) =>
        types
          .filter((type) => type.name === typeName)
          .map(({ oid }) => ({ method, name, type: oid, isDefault: false })),
      ),
    ])
    .map((each, i) => ({ ...each, oid: FIRST_CLASS_OID + i }));
}

function operatorClasses(cx: Context): readonly OperatorClass[] {
  return (builtinClasses ??= listClasses(cx));
}

function defaultClassName(cx: Context, method: string, type: Type): string {
  return `${classStem(cx, type)}${method === 'brin' ? '_minmax' : ''}_ops`;
}

/** The OID of a built-in operator class, or 0 for one that an extension provides. */
export function operatorClassOid(
  cx: Context,
  method: string,
  type: Oid,
  name = defaultClassName(cx, method, baseOf(cx.type(type))),
): Oid {
  return operatorClasses(cx).find((each) => each.method === method && each.name === name)?.oid ?? 0;
}

export function isOperatorClass(cx: Context, oid: Oid): boolean {
  return operatorClasses(cx).some((each) => each.oid === oid);
}

/** Each operator class is listed as a family of its own, with the same OID and name. */
export const operatorClassCatalogs: Family = () => [
  catalogTable('pg_am', 'oid oid, amname name, amhandler regproc, amtype char', () =>
    Array.from(ACCESS_METHODS, ([amname, oid]) => ({
      oid,
      amname,
      amtype: amname === 'heap' ? 't' : 'i',
    })),
  ),
  catalogTable(
    'pg_opclass',
    `oid oid, opcmethod oid, opcname name, opcnamespace oid, opcowner oid, opcfamily oid, opcintype oid,
     opcdefault bool, opckeytype oid`,
    (cx) =>
      operatorClasses(cx).map(({ oid, method, name, type, isDefault }) => ({
        oid,
        opcmethod: ACCESS_METHODS.get(method),
        opcname: name,
        opcnamespace: SCHEMA.catalog,
        opcowner: ROLE.postgres,
        opcfamily: oid,
        opcintype: type,
        opcdefault: isDefault,
      })),
  ),
  catalogTable(
    'pg_opfamily',
    'oid oid, opfmethod oid, opfname name, opfnamespace oid, opfowner oid',
    (cx) =>
      operatorClasses(cx).map(({ oid, method, name }) => ({
        oid,
        opfmethod: ACCESS_METHODS.get(method),
        opfname: name,
        opfnamespace: SCHEMA.catalog,
        opfowner: ROLE.postgres,
      })),
  ),
];
