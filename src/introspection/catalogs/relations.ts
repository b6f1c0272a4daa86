import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import type { Statistics } from '../../catalog/objects.js';
import { grantsOn } from '../../catalog/privileges.js';
import type { Column, Index, Relation, Table } from '../../catalog/relations.js';
import { keyCollation } from '../../deparse/definitions/indexes.js';
import { SYSTEM_COLUMN_TYPES } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { isShared, ruleOid } from '../catalog-oids.js';
import { byDefault, byName, byOid, byOwner, byRule, bySchema, indexesByTable } from '../finders.js';
import {
  childrenOf,
  fileNode,
  hasTriggers,
  keyNumber,
  parentOf,
  relationKind,
} from '../relation-facts.js';
import { computedKeys, storedTree } from '../stored-trees.js';
import { attributeNumber, catalogTable, unlessEmpty } from '../system-views.js';
import { forEvery, forVariant, type Entry } from '../view-rows.js';
import { ACCESS_METHODS, operatorClassOid } from './operator-classes.js';
import { layoutOf } from './types.js';

function accessMethodOf(relation: Relation, kind: string): Oid | undefined {
  if (relation.variant === 'index') return ACCESS_METHODS.get(relation.method);
  return 'rm'.includes(kind) ? ACCESS_METHODS.get('heap') : 0;
}

/** `reltuples` as it is in PostgreSQL before any VACUUM or ANALYZE, where -1 means unknown. */
function estimatedRows({ variant }: Relation): number {
  if (variant === 'sequence') return 1;
  return variant === 'index' ? 0 : -1;
}

function classEntry(cx: Context, relation: Relation): Entry {
  const { catalog } = cx;
  const { oid, variant } = relation;
  const kind = relationKind(cx, relation);
  const table: Partial<Table> = variant === 'table' ? relation : {};
  const identity =
    table.replicaIdentity ?? (variant === 'table' || kind === 'm' ? 'default' : 'nothing');
  return {
    oid,
    relname: relation.name,
    relnamespace: relation.schema,
    reltype: relation.rowType,
    reloftype: table.ofType,
    relowner: relation.owner,
    relam: accessMethodOf(relation, kind),
    relfilenode: fileNode(cx, relation),
    relpages: kind === 'S' ? 1 : 0,
    reltuples: estimatedRows(relation),
    relhasindex: catalog.indexesOn(oid).length > 0,
    relisshared: variant === 'systemView' && relation.isTable && isShared(relation.name),
    relpersistence: relation.persistence[0],
    relkind: kind,
    relnatts: relation.columns.length,
    relchecks: catalog.constraintsOn(oid).filter((each) => each.variant === 'check').length,
    relhasrules: 'vm'.includes(kind),
    relhastriggers: hasTriggers(cx, relation),
    relhassubclass: 'pI'.includes(kind) && childrenOf(catalog, oid).length > 0,
    relrowsecurity: table.rowSecurity,
    relforcerowsecurity: table.forceRowSecurity,
    relispopulated: variant !== 'materializedView' || relation.populated,
    relreplident: typeof identity === 'number' ? 'i' : identity[0],
    relispartition: parentOf(relation) !== undefined,
    relacl: variant === 'systemView' ? grantsOn(relation) : relation.acl,
    reloptions: unlessEmpty(relation.options?.filter((option) => !option.startsWith('toast.'))),
    relpartbound: table.partitionOf && storedTree('bound', oid),
  };
}

function attributeEntry(cx: Context, relation: Relation, column: Column, position: number): Entry {
  const type = cx.type(column.dropped ? TYPE.int4 : column.type);
  const { length, byValue, alignment, storage } = layoutOf(type);
  const isInherited = position >= 0 && !column.dropped && !!(relation as Table).partitionOf;
  const isFixedCatalogColumn = relation.variant === 'systemView' && relation.isTable && length > 0;
  return {
    attrelid: relation.oid,
    attname: column.dropped ? `........pg.dropped.${position + 1}........` : column.name,
    atttypid: column.dropped ? 0 : column.type,
    attlen: length,
    attnum: attributeNumber(position),
    atttypmod: column.typmod,
    attndims:
      column.dimensions ?? Number(type.kind === 'array' && relation.variant === 'systemView'),
    attbyval: byValue,
    attalign: alignment,
    attstorage: column.storageMode === 'extended' ? 'x' : (column.storageMode?.[0] ?? storage),
    attcompression: column.compression?.[0],
    attnotnull: !column.dropped && (!!column.notNull || isFixedCatalogColumn),
    atthasdef: !column.dropped && !!(column.default ?? column.generated),
    attidentity: column.identity && (column.identity.always ? 'a' : 'd'),
    attgenerated: column.generated && (column.generated.stored ? 's' : 'v'),
    attisdropped: column.dropped,
    attislocal: !isInherited,
    attinhcount: Number(isInherited),
    attcollation: type.collation && (column.collation ?? type.collation),
    attstattarget: column.statisticsTarget ?? null,
    attoptions: column.options,
    attacl: unlessEmpty(column.acl),
  };
}

function attributeEntries(cx: Context, relation: Relation): Entry[] {
  const system = 'rpmS'.includes(relationKind(cx, relation))
    ? Object.entries(SYSTEM_COLUMN_TYPES)
    : [];
  return [
    ...relation.columns.map((column, position) => attributeEntry(cx, relation, column, position)),
    ...system.map(([name, type], i) =>
      attributeEntry(cx, relation, { name, type, typmod: NO_TYPMOD, notNull: true }, -1 - i),
    ),
  ];
}

function defaultEntries(_: Context, { oid, columns }: Relation): Entry[] {
  return columns.flatMap((column, at) => {
    if (column.dropped || !(column.default ?? column.generated)) return [];
    return {
      oid: column.defaultOid,
      adrelid: oid,
      adnum: at + 1,
      adbin: storedTree('default', oid, at),
    };
  });
}

/** The only rules here are those by which PostgreSQL defines views. */
function ruleEntries(_: Context, view: Relation): Entry | Entry[] {
  if (!('query' in view)) return [];
  return {
    oid: ruleOid(view),
    rulename: '_RETURN',
    ev_class: view.oid,
    ev_type: '1',
    ev_enabled: 'O',
    is_instead: true,
    ev_qual: '<>',
    ev_action: storedTree('query', view.oid),
  };
}

function indexEntry(cx: Context, index: Index): Entry {
  const { oid, keys, include } = index;
  const constraint =
    index.constraint === undefined ? undefined : cx.catalog.get('constraint', index.constraint);
  const expressions = keys.map(({ expression }) => expression);
  return {
    indexrelid: oid,
    indrelid: index.table,
    indnatts: keys.length + include.length,
    indnkeyatts: keys.length,
    indisunique: index.unique,
    indnullsnotdistinct: index.nullsNotDistinct,
    indisprimary: constraint?.variant === 'primaryKey',
    indisexclusion: constraint?.variant === 'exclusion',
    indimmediate: !constraint?.deferrable,
    indisclustered: index.clustered,
    indisvalid: !index.invalid,
    indisready: true,
    indislive: true,
    indisreplident: (cx.catalog.get('relation', index.table) as Table).replicaIdentity === oid,
    indkey: [...expressions.map(keyNumber), ...include.map(attributeNumber)],
    indcollation: expressions.map((key) => keyCollation(cx, key) ?? 0),
    indclass: keys.map(({ expression, operatorClass }) =>
      operatorClassOid(cx, index.method, expression.type, operatorClass),
    ),
    indoption: keys.map(
      ({ descending, nullsFirst }) => Number(descending) + 2 * Number(nullsFirst),
    ),
    indexprs: computedKeys(expressions).length > 0 ? storedTree('keys', oid) : null,
    indpred: index.predicate && storedTree('predicate', oid),
  };
}

function partitionedEntries(cx: Context, { oid, partitionKey }: Table): Entry[] {
  if (!partitionKey) return [];
  const { strategy, keys } = partitionKey;
  return [
    {
      partrelid: oid,
      partstrat: strategy[0],
      partnatts: keys.length,
      partdefid: cx.catalog
        .partitionsOf(oid)
        .find(({ partitionOf }) => partitionOf?.bound.strategy === 'default')?.oid,
      partattrs: keys.map(keyNumber),
      partclass: keys.map(({ type }) =>
        operatorClassOid(cx, strategy === 'hash' ? 'hash' : 'btree', type),
      ),
      partcollation: keys.map((key) => keyCollation(cx, key) ?? 0),
      partexprs: computedKeys(keys).length > 0 ? storedTree('keys', oid) : null,
    },
  ];
}

const STATISTICS_LETTERS: Readonly<Record<string, string>> = {
  ndistinct: 'd',
  dependencies: 'f',
  mcv: 'm',
};

function statisticsEntry(
  _: Context,
  { oid, on, name, schema, owner, expressions, kinds, statisticsTarget }: Statistics,
): Entry {
  const isComputed = computedKeys(expressions).length > 0;
  const defaultKinds = expressions.length > 1 ? Object.keys(STATISTICS_LETTERS) : [];
  const letters = (kinds ?? defaultKinds).map((kind) => STATISTICS_LETTERS[kind]);
  return {
    oid,
    stxrelid: on,
    stxname: name,
    stxnamespace: schema,
    stxowner: owner,
    stxkeys: expressions
      .map(keyNumber)
      .filter(Boolean)
      .sort((a, b) => a - b),
    stxstattarget: statisticsTarget ?? null,
    stxkind: isComputed ? [...letters, 'e'] : letters,
    stxexprs: isComputed ? storedTree('keys', oid) : null,
  };
}

export const relationCatalogs: Family = () => [
  catalogTable(
    'pg_class',
    `oid oid, relname name, relnamespace oid, reltype oid, reloftype oid, relowner oid, relam oid, relfilenode oid,
     reltablespace oid, relpages int4, reltuples float4, relallvisible int4, relallfrozen int4, reltoastrelid oid,
     relhasindex bool, relisshared bool, relpersistence char, relkind char, relnatts int2, relchecks int2,
     relhasrules bool, relhastriggers bool, relhassubclass bool, relrowsecurity bool, relforcerowsecurity bool,
     relispopulated bool, relreplident char, relispartition bool, relrewrite oid, relfrozenxid xid, relminmxid xid,
     relacl _aclitem, reloptions _text, relpartbound pg_node_tree`,
    forEvery('relation', classEntry, { oid: byOid, relname: byName, relnamespace: bySchema }),
  ),
  catalogTable(
    'pg_attribute',
    `attrelid oid, attname name, atttypid oid, attlen int2, attnum int2, atttypmod int4, attndims int2,
     attbyval bool, attalign char, attstorage char, attcompression char, attnotnull bool, atthasdef bool,
     atthasmissing bool, attidentity char, attgenerated char, attisdropped bool, attislocal bool, attinhcount int2,
     attcollation oid, attstattarget int2, attacl _aclitem, attoptions _text, attfdwoptions _text,
     attmissingval anyarray`,
    forEvery('relation', attributeEntries, { attrelid: byOid }),
  ),
  catalogTable(
    'pg_attrdef',
    'oid oid, adrelid oid, adnum int2, adbin pg_node_tree',
    forEvery('relation', defaultEntries, { adrelid: byOid, oid: byDefault }),
  ),
  catalogTable(
    'pg_index',
    `indexrelid oid, indrelid oid, indnatts int2, indnkeyatts int2, indisunique bool, indnullsnotdistinct bool,
     indisprimary bool, indisexclusion bool, indimmediate bool, indisclustered bool, indisvalid bool,
     indcheckxmin bool, indisready bool, indislive bool, indisreplident bool, indkey int2vector,
     indcollation oidvector, indclass oidvector, indoption int2vector, indexprs pg_node_tree, indpred pg_node_tree`,
    forVariant('index', indexEntry, { indexrelid: byOid, indrelid: indexesByTable }),
  ),
  catalogTable(
    'pg_sequence',
    `seqrelid oid, seqtypid oid, seqstart int8, seqincrement int8, seqmax int8, seqmin int8, seqcache int8,
     seqcycle bool`,
    forVariant(
      'sequence',
      (_, { oid, type, start, increment, max, min, cache, cycle }) => ({
        seqrelid: oid,
        seqtypid: type,
        seqstart: start,
        seqincrement: increment,
        seqmax: max,
        seqmin: min,
        seqcache: cache,
        seqcycle: cycle,
      }),
      { seqrelid: byOid },
    ),
  ),
  catalogTable(
    'pg_inherits',
    'inhrelid oid, inhparent oid, inhseqno int4, inhdetachpending bool',
    forEvery(
      'relation',
      (_, relation) =>
        parentOf(relation)
          ? { inhrelid: relation.oid, inhparent: parentOf(relation), inhseqno: 1 }
          : [],
      { inhrelid: byOid, inhparent: byOwner(childrenOf) },
    ),
  ),
  catalogTable(
    'pg_partitioned_table',
    `partrelid oid, partstrat char, partnatts int2, partdefid oid, partattrs int2vector, partclass oidvector,
     partcollation oidvector, partexprs pg_node_tree`,
    forVariant('table', partitionedEntries, { partrelid: byOid }),
  ),
  catalogTable(
    'pg_rewrite',
    `oid oid, rulename name, ev_class oid, ev_type char, ev_enabled char, is_instead bool, ev_qual pg_node_tree,
     ev_action pg_node_tree`,
    forEvery('relation', ruleEntries, { oid: byRule, ev_class: byOid }),
  ),
  catalogTable(
    'pg_statistic_ext',
    `oid oid, stxrelid oid, stxname name, stxnamespace oid, stxowner oid, stxkeys int2vector, stxstattarget int2,
     stxkind _char, stxexprs pg_node_tree`,
    forEvery('statistics', statisticsEntry, { oid: byOid, stxname: byName }),
  ),
];
