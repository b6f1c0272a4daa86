import type { Catalog } from '../catalog/catalog.js';
import type { Column, Relation } from '../catalog/relations.js';
import { sqlError } from '../errors/sql-error.js';
import { stringsOf, type Alias } from '../syntax/nodes.js';
import { columnOf } from '../tree/build.js';
import {
  SYSTEM_COLUMN,
  SYSTEM_COLUMN_TYPES,
  type ColumnReference,
  type Expression,
} from '../tree/expression.js';
import type { Source, SourceId } from '../tree/query.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { NamedColumn, ScopeItem } from './scope.js';

export function systemColumn(item: ScopeItem, name: string): ColumnReference | undefined {
  if (!item.hasSystemColumns || !Object.hasOwn(SYSTEM_COLUMN, name)) return undefined;
  const known = name as keyof typeof SYSTEM_COLUMN;
  return columnOf(item.id!, SYSTEM_COLUMN[known], {
    type: SYSTEM_COLUMN_TYPES[known],
    typmod: NO_TYPMOD,
  });
}

export function aliasFields(alias: Alias | undefined): Pick<Source, 'alias' | 'columnAliases'> {
  return { alias: alias?.aliasname, columnAliases: alias?.colnames && stringsOf(alias.colnames) };
}

export function renameColumns(
  columns: readonly NamedColumn[],
  aliases: readonly string[] | undefined,
  owner: string,
): readonly NamedColumn[] {
  if (!aliases) return columns;
  if (aliases.length > columns.length) {
    throw sqlError(
      'invalid_column_reference',
      `${owner} has ${columns.length} columns available but ${aliases.length} columns specified`,
    );
  }
  return columns.map((column, i) => ({ ...column, name: aliases[i] ?? column.name }));
}

function namedColumns(id: SourceId, columns: readonly Column[]): NamedColumn[] {
  const named: NamedColumn[] = [];
  for (let index = 0; index < columns.length; index++) {
    const column = columns[index];
    if (!column.dropped) named.push({ name: column.name, expression: columnOf(id, index, column) });
  }
  return named;
}

/** A relation's row under some name, whether or not it comes from a FROM item. */
export function relationItem(
  relation: Relation,
  id: SourceId,
  name: string,
  source?: Source,
): ScopeItem {
  const columns = renameColumns(
    namedColumns(id, relation.columns),
    source?.columnAliases,
    `table "${name}"`,
  );
  return {
    name,
    id,
    source,
    relation,
    aliased: name !== relation.name || source?.alias !== undefined,
    hasSystemColumns:
      'storage' in relation || (relation.variant === 'systemView' && relation.isTable),
    columns,
    wholeRow: relation.rowType
      ? { kind: 'wholeRow', source: id, type: relation.rowType, typmod: NO_TYPMOD }
      : rowOf(columns),
  };
}

/**
 * The item for a source that is not a relation. Its whole row is an anonymous record unless
 * `rowType` is given.
 */
export function derivedItem(
  source: Source,
  name: string,
  types: readonly Column[],
  rowType?: Oid,
): ScopeItem {
  const { id, alias = name, columnAliases } = source;
  const columns = renameColumns(namedColumns(id, types), columnAliases, `table "${alias}"`);
  const item = { name: alias, id, source, aliased: source.alias !== undefined, columns };
  if (columns.length !== types.length && !rowType) return { ...item, wholeRow: rowOf(columns) };
  const fields = rowType ? undefined : types.map((type, i) => ({ ...type, name: columns[i].name }));
  return {
    ...item,
    wholeRow: {
      kind: 'wholeRow',
      source: id,
      type: rowType ?? TYPE.record,
      typmod: NO_TYPMOD,
      fields,
    },
  };
}

export function rowOf(columns: readonly NamedColumn[]): Expression {
  const args = columns.map(({ expression }) => expression);
  return {
    kind: 'row',
    args,
    names: columns.map(({ name }) => name),
    type: TYPE.record,
    typmod: NO_TYPMOD,
  };
}

/** The columns of a composite type, or of a domain over one, dropped ones included. */
export function compositeColumns(catalog: Catalog, type: Oid): readonly Column[] | undefined {
  const definition = catalog.get('type', type);
  if (definition.variant === 'domain') return compositeColumns(catalog, definition.base);
  if (definition.variant === 'native')
    return definition.type.fields?.map((field) => ({ ...field, type: field.type.oid }));
  return definition.variant === 'composite'
    ? catalog.get('relation', definition.relation).columns
    : undefined;
}

export function systemColumnName(index: number): string | undefined {
  return Object.entries(SYSTEM_COLUMN).find(([, own]) => own === index)?.[0];
}
