import {
  findOne,
  nameText,
  qualifiedName,
  requireRelation,
  requireSchema,
  type QualifiedName,
} from '../catalog/namespace.js';
import { columnIndex } from '../catalog/relations.js';
import { atLocation, notice, sqlError } from '../errors/sql-error.js';
import { locationOf, nodeAs, stringOf, stringsOf, type Node } from '../syntax/nodes.js';
import type { RangeVar, TypeName } from '../syntax/parse-tree.js';
import { parseTypeName } from '../syntax/type-text.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext } from './analysis.js';

export interface ResolvedType {
  readonly type: Oid;
  readonly typmod: number;
}

export function typeNameText(typeName: TypeName): string {
  return (
    stringsOf(typeName.names).join('.') +
    (typeName.pct_type ? '%TYPE' : '') +
    (typeName.arrayBounds ? '[]' : '')
  );
}

export function findTypeName(cx: AnalysisContext, typeName: TypeName): ResolvedType | undefined {
  const location = locationOf(typeName);
  const names = stringsOf(typeName.names);
  const named = typeName.pct_type
    ? typeOfColumn(cx, typeName)
    : findOne(cx, 'type', qualifiedName(cx, names, location), location)?.oid;
  if (named === undefined) return undefined;
  const type = typeName.arrayBounds ? cx.catalog.get('type', named).array : named;
  if (type === undefined) return undefined;
  const { typmods } = typeName;
  if (!typmods) return { type, typmod: NO_TYPMOD };
  const { modifiers } = cx.type(named);
  if (!modifiers) {
    const message = `type modifier is not allowed for type "${typeNameText(typeName)}"`;
    throw sqlError('syntax_error', message, { location });
  }
  return atLocation(location, () => {
    const values = typmods.map((node) => modifierValue(cx, node));
    return { type, typmod: modifiers.pack(values, cx) };
  });
}

export function resolveTypeName(cx: AnalysisContext, typeName: TypeName): ResolvedType {
  const location = locationOf(typeName);
  const found = findTypeName(cx, typeName);
  if (!found) {
    const { schema } = qualifiedName(cx, stringsOf(typeName.names));
    if (schema !== undefined && schema !== 'pg_temp') requireSchema(cx, schema, location);
    throw sqlError('undefined_object', `type "${typeNameText(typeName)}" does not exist`, {
      location,
    });
  }
  if (cx.catalog.get('type', found.type).variant === 'shell') {
    throw sqlError('undefined_object', `type "${typeNameText(typeName)}" is only a shell`, {
      location,
    });
  }
  return found;
}

function modifierValue(cx: AnalysisContext, node: Node): number {
  const literal = nodeAs(node, 'A_Const');
  if (literal?.ival) return literal.ival.ival ?? 0;
  const fields = nodeAs(node, 'ColumnRef')?.fields;
  const text =
    literal?.fval?.fval ??
    literal?.sval?.sval ??
    (fields?.length === 1 ? stringOf(fields[0]) : undefined);
  if (text === undefined)
    throw sqlError('syntax_error', 'type modifiers must be simple constants or identifiers');
  return cx.type(TYPE.int4).parse(text, cx) as number;
}

function typeOfColumn(cx: AnalysisContext, typeName: TypeName): Oid {
  const location = locationOf(typeName);
  const names = stringsOf(typeName.names);
  const relation = requireRelation(cx, qualifiedName(cx, names.slice(0, -1), location));
  const column = relation.columns[columnIndex(relation, names.at(-1)!)];
  if (!column)
    throw sqlError(
      'undefined_column',
      `column "${names.at(-1)}" of relation "${relation.name}" does not exist`,
      { location },
    );
  cx.report(
    notice(
      'NOTICE',
      `type reference ${typeNameText(typeName)} converted to ${cx.typeName(column.type)}`,
    ),
  );
  return column.type;
}

export function resolveCollation(
  cx: AnalysisContext,
  names: readonly string[],
  location?: number,
): Oid {
  const name = qualifiedName(cx, names, location);
  const collation = findOne(cx, 'collation', name, location);
  if (!collation)
    throw sqlError(
      'undefined_object',
      `collation "${nameText(name)}" for encoding "UTF8" does not exist`,
      { location },
    );
  return collation.oid;
}

export function rangeVarName(cx: AnalysisContext, rangeVar: RangeVar): QualifiedName {
  const { catalogname, schemaname: schema, relname: name } = rangeVar;
  if (catalogname !== undefined && catalogname !== cx.databaseName) {
    const message = `cross-database references are not implemented: "${catalogname}.${schema}.${name}"`;
    throw sqlError('feature_not_supported', message, { location: locationOf(rangeVar) });
  }
  return { schema, name };
}

export function arrayTypeOf(cx: AnalysisContext, element: Oid, location?: number): Oid {
  const { array } = cx.type(element);
  if (!array)
    throw sqlError(
      'undefined_object',
      `could not find array type for data type ${cx.typeName(element)}`,
      { location },
    );
  return array;
}

/** Looks up a type name that came as a value, such as the text of a `regtype`. */
export function findTypeText(cx: AnalysisContext, text: string): ResolvedType | undefined {
  return findTypeName(cx, { ...parseTypeName(text), location: -1 });
}
