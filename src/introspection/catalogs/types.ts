import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import type { Namespace } from '../../catalog/namespace.js';
import type { Collation } from '../../catalog/objects.js';
import type { Domain, TypeDefinition } from '../../catalog/type-definitions.js';
import { expressionText } from '../../deparse/index.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD, type Type } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { byName, byOid, bySchema } from '../finders.js';
import { UTF8_ENCODING } from '../functions/encodings.js';
import { storedTree } from '../stored-trees.js';
import { catalogTable } from '../system-views.js';
import { forEvery, type Entry } from '../view-rows.js';
import { operatorClassOid } from './operator-classes.js';

/**
 * How PostgreSQL would lay a value out. Clients read these columns, though nothing here is stored
 * that way.
 */
interface Layout {
  readonly length: number;
  readonly byValue: boolean;
  readonly alignment: string;
  readonly storage: string;
}

const UNUSUAL_ALIGNMENTS = new Map(
  Object.entries({
    name: 'c',
    uuid: 'c',
    cstring: 'c',
    unknown: 'c',
    tid: 's',
    macaddr8: 'i',
    path: 'd',
    polygon: 'd',
    record: 'd',
    anyarray: 'd',
    anyrange: 'd',
    pg_snapshot: 'd',
    txid_snapshot: 'd',
  }),
);

function alignmentOf(type: Type): string {
  const inner = type.element ?? type.subtype;
  if (inner) return alignmentOf(baseOf(inner)) === 'd' ? 'd' : 'i';
  if (type.kind === 'composite') return 'd';
  return UNUSUAL_ALIGNMENTS.get(type.name) ?? naturalAlignment(type.length);
}

function naturalAlignment(length: number): string {
  if (length >= 8) return 'd';
  if (length === 1) return 'c';
  return length === 2 ? 's' : 'i';
}

/** The letter in `typstorage`: plain, main or extended. */
function storageOf({ length, name }: Type): string {
  if (length !== -1 || ['int2vector', 'oidvector', 'tsquery'].includes(name)) return 'p';
  return ['numeric', 'inet', 'cidr'].includes(name) ? 'm' : 'x';
}

export function layoutOf(declared: Type): Layout {
  const type = baseOf(declared);
  const { length, name } = type;
  return {
    length,
    byValue: [1, 2, 4, 8].includes(length) && name !== 'macaddr8',
    alignment: alignmentOf(type),
    storage: storageOf(type),
  };
}

function builtinFunction({ catalog }: Namespace, ...names: string[]): Oid | undefined {
  return names.flatMap((name) => catalog.builtins.named('routine', name)).at(0)?.oid;
}

/** The word that the names of a type's input and output functions begin with. */
function ioStem({ kind, name }: Type): string {
  if (kind === 'base' || kind === 'pseudo') return name;
  return kind === 'composite' ? 'record' : kind;
}

function ioFunction(
  cx: Namespace,
  type: Type,
  direction: 'in' | 'out' | 'recv' | 'send',
): Oid | undefined {
  if (type.base && (direction === 'out' || direction === 'send'))
    return ioFunction(cx, type.base, direction);
  const stem = ioStem(type);
  return builtinFunction(cx, stem + direction, `${stem}_${direction}`);
}

function typeEntry(cx: Context, definition: TypeDefinition): Entry {
  const { oid } = definition;
  const type = cx.type(oid);
  const { length, byValue, alignment, storage } = layoutOf(type);
  const kindLetter = type.kind === 'array' ? 'b' : type.kind[0];
  const domain: Partial<Domain> = definition.variant === 'domain' ? definition : {};
  return {
    oid,
    typname: definition.name,
    typnamespace: definition.schema,
    typowner: definition.owner,
    typlen: length,
    typbyval: byValue,
    typtype: oid === TYPE.recordArray ? 'p' : kindLetter,
    typcategory: oid === TYPE.recordArray ? 'P' : type.category,
    typispreferred: type.preferred,
    typisdefined: definition.variant !== 'shell',
    typdelim: (type.element ?? type).name === 'box' ? ';' : ',',
    typrelid: definition.variant === 'composite' ? definition.relation : 0,
    typsubscript: type.element && builtinFunction(cx, 'array_subscript_handler'),
    typelem: oid === TYPE.name ? TYPE.char : type.element?.oid,
    typarray: definition.array,
    typinput: ioFunction(cx, type, 'in'),
    typoutput: ioFunction(cx, type, 'out'),
    typreceive: ioFunction(cx, type, 'recv'),
    typsend: ioFunction(cx, type, 'send'),
    typalign: alignment,
    typstorage: storage,
    typnotnull: domain.notNull,
    typbasetype: domain.base,
    typtypmod: domain.typmod ?? NO_TYPMOD,
    typndims: domain.base && cx.type(domain.base).kind === 'array' ? 1 : 0,
    typcollation: type.collation,
    typdefaultbin: domain.default && storedTree('default', oid),
    typdefault: domain.default && expressionText(cx, domain.default),
    typacl: definition.acl,
  };
}

function rangeEntries(cx: Context, definition: TypeDefinition): Entry[] {
  if (definition.variant !== 'range' && definition.variant !== 'native') return [];
  const { oid, name, kind, subtype, multirange } = cx.type(definition.oid);
  if (kind !== 'range' || !subtype) return [];
  const own = definition.variant === 'range' ? definition : undefined;
  return [
    {
      rngtypid: oid,
      rngsubtype: subtype.oid,
      rngmultitypid: multirange,
      rngcollation: own?.collation ?? subtype.collation,
      rngsubopc: operatorClassOid(cx, 'btree', subtype.oid),
      rngcanonical: own ? 0 : builtinFunction(cx, `${name}_canonical`),
      rngsubdiff: own ? own.subtypeDiff : builtinFunction(cx, `${name}_subdiff`),
    },
  ];
}

function collationEntry(
  _: Context,
  { oid, name, schema, owner, provider, deterministic, locale, localeName }: Collation,
): Entry {
  const libcLocale = provider === 'libc' ? localeName : null;
  return {
    oid,
    collname: name,
    collnamespace: schema,
    collowner: owner,
    collprovider: provider === 'libc' ? 'c' : provider[0],
    collisdeterministic: deterministic,
    collencoding: provider === 'builtin' ? UTF8_ENCODING : -1,
    collcollate: libcLocale,
    collctype: libcLocale,
    colllocale: provider === 'builtin' ? localeName : locale,
  };
}

export const typeCatalogs: Family = () => [
  catalogTable(
    'pg_type',
    `oid oid, typname name, typnamespace oid, typowner oid, typlen int2, typbyval bool, typtype char,
     typcategory char, typispreferred bool, typisdefined bool, typdelim char, typrelid oid, typsubscript regproc,
     typelem oid, typarray oid, typinput regproc, typoutput regproc, typreceive regproc, typsend regproc,
     typmodin regproc, typmodout regproc, typanalyze regproc, typalign char, typstorage char, typnotnull bool,
     typbasetype oid, typtypmod int4, typndims int4, typcollation oid, typdefaultbin pg_node_tree, typdefault text,
     typacl _aclitem`,
    forEvery('type', typeEntry, { oid: byOid, typname: byName, typnamespace: bySchema }),
  ),
  catalogTable(
    'pg_enum',
    'oid oid, enumtypid oid, enumsortorder float4, enumlabel name',
    forEvery(
      'type',
      (_, type) =>
        (type.variant === 'enum' ? type.labels : []).map(({ oid, order, label }) => ({
          oid,
          enumtypid: type.oid,
          enumsortorder: Math.fround(order),
          enumlabel: label,
        })),
      { enumtypid: byOid },
    ),
  ),
  catalogTable(
    'pg_range',
    `rngtypid oid, rngsubtype oid, rngmultitypid oid, rngcollation oid, rngsubopc oid, rngcanonical regproc,
     rngsubdiff regproc`,
    forEvery('type', rangeEntries, { rngtypid: byOid }),
  ),
  catalogTable(
    'pg_collation',
    `oid oid, collname name, collnamespace oid, collowner oid, collprovider char, collisdeterministic bool,
     collencoding int4, collcollate text, collctype text, colllocale text, collicurules text, collversion text`,
    forEvery('collation', collationEntry, { oid: byOid, collname: byName }),
  ),
  catalogTable(
    'pg_cast',
    'oid oid, castsource oid, casttarget oid, castfunc oid, castcontext char, castmethod char',
    forEvery(
      'cast',
      (_, { oid, source, target, routine, context, method }) => ({
        oid,
        castsource: source,
        casttarget: target,
        castfunc: routine,
        castcontext: context[0],
        castmethod: { function: 'f', relabel: 'b', text: 'i' }[method],
      }),
      { oid: byOid },
    ),
  ),
];
