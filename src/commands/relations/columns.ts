import { resolveCollation, resolveTypeName } from '../../analyze/type-name.js';
import type { Column } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, stringsOf, type ColumnDef } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { columnCompression, columnStorage } from './storage-options.js';
import { withoutPositions } from './stored-expressions.js';

/** A column's name, type and collation. */
export function declaredColumn(
  cx: ExecutionContext,
  definition: ColumnDef,
  withPositions = true,
): Column {
  if (!withPositions) return withoutPositions(() => declaredColumn(cx, definition));
  const { colname, collClause } = definition;
  const typeName = definition.typeName!;
  const { type, typmod } = resolveTypeName(cx, typeName);
  let collation: Oid | undefined;
  if (collClause) {
    collation = resolveCollation(cx, stringsOf(collClause.collname), locationOf(collClause));
    requireCollatable(cx, type, locationOf(collClause));
  }
  if (typeName.setof)
    throw sqlError('invalid_table_definition', `column "${colname}" cannot be declared SETOF`);

  return {
    name: colname!,
    type,
    typmod,
    collation: collation === cx.type(type).collation ? undefined : collation,
    dimensions: typeName.arrayBounds?.length,
    storageMode: columnStorage(cx, type, definition.storage_name),
    compression: columnCompression(cx, type, definition.compression),
  };
}

export function requireCollatable(cx: ExecutionContext, type: Oid, location?: number): void {
  if (cx.type(type).collation === undefined) {
    throw sqlError(
      'datatype_mismatch',
      `collations are not supported by type ${cx.typeName(type)}`,
      { location },
    );
  }
}

export function isVirtual(column: Column | undefined): boolean {
  return column?.generated?.stored === false;
}
