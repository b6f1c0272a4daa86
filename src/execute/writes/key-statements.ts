/*
 * PostgreSQL enforces a foreign key by running SQL. We search indexes instead, but two things about
 * those statements can be seen: their text, in CONTEXT, and the privileges that they take.
 */

import type { Catalog } from '../../catalog/catalog.js';
import { areComparedAsTheyAre, indexedType } from '../../catalog/index-methods.js';
import { fullName } from '../../catalog/namespace.js';
import { SCHEMA } from '../../catalog/objects.js';
import { hasColumnPrivilege, hasPrivilege, permissionDenied } from '../../catalog/privileges.js';
import { liveColumns, type Column, type ForeignKey, type Table } from '../../catalog/relations.js';
import { withContext } from '../../errors/frame.js';
import { sqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

export type KeyStatement = 'find referenced' | 'find referencing' | 'on update' | 'on delete';

export function asKeyStatement(
  cx: ExecutionContext,
  key: ForeignKey,
  kind: KeyStatement,
  work: () => void,
): void {
  withContext(cx, () => `SQL statement "${statementText(cx, key, kind)}"`, work);
}

/** True unless someone has revoked an owner's own privileges, which is rare. */
export function ownerHasAllRights(catalog: Catalog, table: Table): boolean {
  return (
    hasPrivilege(catalog, table.owner, catalog.get('schema', table.schema), 'USAGE') &&
    (['SELECT', 'UPDATE', 'DELETE'] as const).every((privilege) =>
      hasPrivilege(catalog, table.owner, table, privilege),
    )
  );
}

export function requireOwnersRights(
  cx: ExecutionContext,
  key: ForeignKey,
  kind: KeyStatement,
): void {
  const { catalog } = cx;
  const table = tableOf(catalog, key, kind);
  const schema = catalog.get('schema', table.schema);
  if (!schema.temporary && !hasPrivilege(catalog, table.owner, schema, 'USAGE')) {
    const internalQuery = statementText(cx, key, kind);
    throw sqlError('insufficient_privilege', permissionDenied(schema).message, {
      internalQuery,
      internalPosition: internalQuery.indexOf('"') + 1,
    });
  }
  asKeyStatement(cx, key, kind, () => {
    if (!ownerMayRun(catalog, key, kind)) throw permissionDenied(table);
  });
}

function ownerMayRun(catalog: Catalog, key: ForeignKey, kind: KeyStatement): boolean {
  const table = tableOf(catalog, key, kind);
  const may = (privilege: 'SELECT' | 'UPDATE') => (column: number) =>
    hasColumnPrivilege(catalog, table.owner, table, column, privilege);
  const searched = kind === 'find referenced' ? key.targetColumns : key.columns;
  if (!searched.every(may('SELECT'))) return false;
  // Locking a row takes the right to update some column.
  if (kind.startsWith('find')) return liveColumns(table).some(may('UPDATE'));
  const assigned = assignedColumns(key, kind);
  if (assigned.length > 0) return assigned.every(may('UPDATE'));
  return hasPrivilege(catalog, table.owner, table, 'DELETE');
}

function tableOf(catalog: Catalog, key: ForeignKey, kind: KeyStatement): Table {
  return catalog.get('relation', kind === 'find referenced' ? key.target : key.on) as Table;
}

/** The columns that an action sets. There are none if it deletes the row. */
export function assignedColumns(key: ForeignKey, kind: KeyStatement): readonly number[] {
  if (kind === 'on update') return key.columns;
  return key.onDelete === 'cascade' ? [] : (key.deleteSets ?? key.columns);
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

function statementText(cx: ExecutionContext, key: ForeignKey, kind: KeyStatement): string {
  const { catalog } = cx;
  const table = tableOf(catalog, key, kind);
  const only = table.partitionKey ? '' : 'ONLY ';
  const target = `${only}${quoted(catalog.get('schema', table.schema).name)}.${quoted(table.name)}`;
  const action = kind === 'on update' ? key.onUpdate : key.onDelete;
  const takesNewKey = kind === 'on update' && action === 'cascade';
  const where = conditionText(cx, key, kind, takesNewKey ? key.columns.length : 0);
  if (kind.startsWith('find')) return `SELECT 1 FROM ${target} x WHERE ${where} FOR KEY SHARE OF x`;
  const fixedValue = action === 'set null' ? 'NULL' : 'DEFAULT';
  const assignments = assignedColumns(key, kind).map(
    (column, i) =>
      `${quoted(table.columns[column].name)} = ${takesNewKey ? `$${i + 1}` : fixedValue}`,
  );
  if (assignments.length === 0) return `DELETE FROM ${target} WHERE ${where}`;
  return `UPDATE ${target} SET ${assignments.join(', ')} WHERE ${where}`;
}

function conditionText(
  cx: ExecutionContext,
  key: ForeignKey,
  kind: KeyStatement,
  parametersBefore: number,
): string {
  const child = cx.catalog.get('relation', key.on);
  const parent = cx.catalog.get('relation', key.target);
  const comparisons = key.columns.map((column, i) => {
    const own = child.columns[column];
    const referenced = parent.columns[key.targetColumns[i]];
    const parameter = `$${parametersBefore + i + 1}`;
    const [left, right] =
      kind === 'find referenced'
        ? [quoted(referenced.name), parameter]
        : [parameter, quoted(own.name)];
    const { schema, types } = equalityOf(cx, referenced, own);
    const operator = `OPERATOR(${quoteIdentifier(cx.catalog.get('schema', schema).name)}.=)`;
    return `${left}${castText(cx, referenced, types[0])} ${operator} ${right}${castText(cx, own, types[1])}`;
  });
  return comparisons.join(' AND ');
}

const COMPARED_AS: Readonly<Record<string, Oid | undefined>> = {
  enum: TYPE.anyenum,
  array: TYPE.anyarray,
  range: TYPE.anyrange,
  multirange: TYPE.anymultirange,
  composite: TYPE.record,
};

/** The schema and the operand types of the `=` that the referenced index compares with. */
function equalityOf(
  cx: ExecutionContext,
  referenced: Column,
  own: Column,
): { schema: Oid; types: [Oid, Oid] } {
  const base = baseOf(cx.type(referenced.type));
  const left = COMPARED_AS[base.kind] ?? indexedType(base.oid);
  const ownBase = baseOf(cx.type(own.type)).oid;
  const right = areComparedAsTheyAre(left, ownBase) ? ownBase : left;
  const { schema = SCHEMA.catalog } = cx.catalog.get('type', left);
  return { schema, types: [left, right] };
}

function castText(cx: ExecutionContext, column: Column, to: Oid): string {
  return column.type === to ? '' : `::${fullName(cx, cx.catalog.get('type', to))}`;
}
