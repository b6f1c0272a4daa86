import { ownColumnsIn } from '../../catalog/references.js';
import {
  columnIndex,
  type ColumnTuning,
  type Index,
  type Relation,
  type Table,
} from '../../catalog/relations.js';
import type { Condition } from '../../errors/conditions.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { itemsOf, nodeAs, stringOf, type AlterTableCmd } from '../../syntax/nodes.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { isPartitioned } from '../kinds.js';
import { tableAt, userColumn } from '../lookup.js';
import { checkStatisticsTarget } from '../maintenance/statistics.js';
import { isVirtual } from '../relations/columns.js';
import { indexOfTable } from '../relations/parts.js';
import {
  columnCompression,
  columnStorage,
  resetOptions,
  setOptions,
} from '../relations/storage-options.js';
import { keyColumn, withoutPositions } from '../relations/stored-expressions.js';
import { compositeForTable } from '../tables/create-table.js';
import { viewSettings } from '../views/views.js';
import type { Alteration, NamedCommand } from './alteration.js';

export function setStatisticsTarget(
  alteration: Alteration,
  { name, num = 0, def }: AlterTableCmd,
): void {
  const { cx, relation } = alteration;
  if (name === undefined && relation.variant !== 'index')
    throw sqlError('feature_not_supported', 'cannot refer to non-index column by number');
  const statisticsTarget = checkStatisticsTarget(cx, def);
  const position = name === undefined ? num - 1 : userColumn(relation, name);
  if (position >= relation.columns.length)
    throw sqlError(
      'undefined_column',
      `column number ${num} of relation "${relation.name}" does not exist`,
    );
  if (isVirtual(relation.columns[position])) {
    throw sqlError(
      'feature_not_supported',
      `cannot alter statistics on virtual generated column "${name}"`,
    );
  }
  if (relation.variant !== 'index') return tuneFamily(alteration, name!, { statisticsTarget });
  const subject = `column "${relation.columns[position].name}" of index "${relation.name}"`;
  if (position >= relation.keys.length)
    throw sqlError('feature_not_supported', `cannot alter statistics on included ${subject}`);
  if (keyColumn(relation.keys[position].expression) !== undefined) {
    throw sqlError(
      'feature_not_supported',
      `cannot alter statistics on non-expression ${subject}`,
      {
        hint: 'Alter statistics on table column instead.',
      },
    );
  }
  amendColumn(cx, relation, position, { statisticsTarget });
}

export function tuneColumn(alteration: Alteration, { subtype, name, def }: NamedCommand): void {
  const { cx, relation } = alteration;
  const position = userColumn(relation, name);
  const { type, options } = relation.columns[position];
  switch (subtype) {
    case 'AT_SetStorage':
      tuneFamily(alteration, name, { storageMode: columnStorage(cx, type, stringOf(def)) });
      break;
    case 'AT_SetCompression':
      amendColumn(cx, relation, position, {
        compression: columnCompression(cx, type, stringOf(def)),
      });
      break;
    case 'AT_SetOptions':
      amendColumn(cx, relation, position, { options: setOptions('column', itemsOf(def), options) });
      break;
    default:
      amendColumn(cx, relation, position, { options: resetOptions(itemsOf(def), options) });
  }
}

function tuneFamily(alteration: Alteration, name: string, tuning: ColumnTuning): void {
  for (const each of alteration.family())
    amendColumn(alteration.cx, each, columnIndex(each, name), tuning);
}

export function changeOptions({ cx, relation }: Alteration, { subtype, def }: AlterTableCmd): void {
  const options =
    subtype === 'AT_SetRelOptions'
      ? setOptions(optionTarget(relation), itemsOf(def), relation.options)
      : resetOptions(itemsOf(def), relation.options);
  if (relation.variant === 'view') amend(cx, relation, viewSettings(cx, relation.query, options));
  else amend(cx, relation, { options });
}

function optionTarget(relation: Relation): string {
  if (relation.variant === 'index') return relation.method;
  if (relation.variant === 'view') return 'view';
  return isPartitioned(relation) ? 'partitioned table' : 'table';
}

export function setReplicaIdentity({ cx, table }: Alteration, { def }: AlterTableCmd): void {
  const { identity_type: type, name } = nodeAs(def, 'ReplicaIdentityStmt')!;
  let replicaIdentity: Table['replicaIdentity'];
  if (type === 'i') replicaIdentity = identityIndex(cx, table, name!).oid;
  else if (type === 'f') replicaIdentity = 'full';
  else if (type === 'n') replicaIdentity = 'nothing';
  amend(cx, table, { replicaIdentity });
}

function identityIndex(cx: ExecutionContext, table: Table, name: string): Index {
  const index = indexOfTable(cx, table, name);
  const refusal = (condition: Condition, kind: string): SqlError =>
    sqlError(condition, `cannot use ${kind} index "${name}" as replica identity`);
  if (!index.unique) throw refusal('wrong_object_type', 'non-unique');
  if (index.constraint !== undefined && cx.catalog.get('constraint', index.constraint).deferrable)
    throw refusal('feature_not_supported', 'non-immediate');
  if (index.keys.some(({ expression }) => keyColumn(expression) === undefined))
    throw refusal('feature_not_supported', 'expression');
  if (index.predicate) throw refusal('feature_not_supported', 'partial');
  const nullable = ownColumnsIn(index.keys)
    .map((position) => table.columns[position])
    .find(({ notNull }) => !notNull);
  if (nullable)
    throw sqlError(
      'wrong_object_type',
      `index "${name}" cannot be used as replica identity because column "${nullable.name}" is nullable`,
    );
  return index;
}

export function setPersistence(
  cx: ExecutionContext,
  relation: Relation,
  persistence: 'permanent' | 'unlogged',
): void {
  if (relation.persistence === 'temporary') {
    throw sqlError(
      'invalid_table_definition',
      `cannot change logged status of table "${relation.name}" because it is temporary`,
    );
  }
  if (relation.persistence === persistence) return;
  const toLogged = persistence === 'permanent';
  const linked = toLogged
    ? cx.catalog
        .constraintsOn(relation.oid)
        .flatMap((key) => (key.variant === 'foreignKey' ? [key.target] : []))
    : cx.catalog.foreignKeysTo(relation.oid).map(({ on }) => on);
  const other = linked
    .map((oid) => tableAt(cx, oid))
    .find((each) => each.oid !== relation.oid && each.persistence !== persistence);
  if (other) {
    const [to, from] = toLogged ? ['logged', 'unlogged'] : ['unlogged', 'logged'];
    throw sqlError(
      'invalid_table_definition',
      `could not change table "${relation.name}" to ${to} because it references ${from} table "${other.name}"`,
    );
  }
  const parts = [
    ...cx.catalog.indexesOn(relation.oid),
    ...cx.catalog.sequencesOwnedBy(relation.oid),
  ];
  for (const each of [relation, ...parts]) amend(cx, each, { persistence });
}

export function makeTyped({ cx, table }: Alteration, { def }: AlterTableCmd): void {
  const type = withoutPositions(() => compositeForTable(cx, nodeAs(def, 'TypeName')!));
  if (table.partitionOf) throw sqlError('wrong_object_type', 'typed tables cannot inherit');
  const [wanted, own] = [type, table].map(({ columns }) =>
    columns.filter(({ dropped }) => !dropped),
  );
  const mismatch = (message: string): SqlError => sqlError('datatype_mismatch', message);
  wanted.forEach(({ name, type: oid, typmod, collation }, at) => {
    if (at >= own.length) throw mismatch(`table is missing column "${name}"`);
    if (own[at].name !== name)
      throw mismatch(`table has column "${own[at].name}" where type requires "${name}"`);
    if (own[at].type !== oid || own[at].typmod !== typmod || own[at].collation !== collation) {
      throw mismatch(`table "${table.name}" has different type for column "${name}"`);
    }
  });
  if (own.length > wanted.length)
    throw mismatch(`table has extra column "${own[wanted.length].name}"`);
  amend(cx, table, { ofType: type.rowType });
}

export function makeUntyped({ cx, table }: Alteration): void {
  if (table.ofType === undefined)
    throw sqlError('wrong_object_type', `"${table.name}" is not a typed table`);
  amend(cx, table, { ofType: undefined });
}
