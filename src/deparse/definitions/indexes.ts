import { classProvider } from '../../catalog/index-methods.js';
import { displayName, fullName, type Namespace } from '../../catalog/namespace.js';
import type { Statistics } from '../../catalog/objects.js';
import type { Index, IndexKey, Relation } from '../../catalog/relations.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import { expressionText, keyDefinition } from '../index.js';
import { quoteString, type DeparseContext } from '../printer.js';

export function withoutCollation(key: Expression): Expression {
  return key.kind === 'collate' ? withoutCollation(key.arg) : key;
}

/** The collation that a key compares by. */
export function keyCollation({ catalog }: Namespace, key: Expression): Oid | undefined {
  const own = catalog.type(key.type).collation;
  return (
    own && ((key.kind === 'collate' || key.kind === 'column' ? key.collation : undefined) ?? own)
  );
}

/** ` COLLATE "C"`, if the key's collation is not the one that it would have anyway. */
export function collateClause(cx: DeparseContext, key: Expression): string {
  const collation = keyCollation(cx, key);
  if (collation === keyCollation(cx, withoutCollation(key))) return '';
  return ` COLLATE ${displayName(cx, cx.catalog.get('collation', collation!))}`;
}

export function columnList(relation: Relation, columns: readonly number[]): string {
  return columns.map((column) => quoteIdentifier(relation.columns[column].name)).join(', ');
}

/** The inside of WITH (...). */
export function optionList(options: readonly string[]): string {
  return options
    .map((option) => {
      const [, name, value] = /^([^=]*)=?(.*)$/s.exec(option)!;
      return `${name.split('.').map(quoteIdentifier).join('.')}=${quoteIdentifier(value) === value ? value : quoteString(value)}`;
    })
    .join(', ');
}

function keyText(cx: DeparseContext, table: Relation, key: IndexKey, pretty: boolean): string {
  const { expression, operatorClass, classOptions, descending, nullsFirst, excludes } = key;
  return [
    keyDefinition(cx, expression, table, pretty) + collateClause(cx, expression),
    operatorClass && operatorClassName(cx, operatorClass),
    classOptions && `(${optionList(classOptions)})`,
    descending && 'DESC',
    nullsFirst !== descending && `NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    excludes && `WITH ${cx.catalog.get('operator', exclusionOperator(key)).name}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function operatorClassName(cx: DeparseContext, name: string): string {
  const extension = classProvider(cx.catalog, name);
  return extension && !cx.searchPath.schemas.includes(extension.schema)
    ? fullName(cx, { ...extension, name })
    : name;
}

export function exclusionOperator({ excludes }: IndexKey): Oid {
  return (excludes as FunctionCall).operator!;
}

/** The text from USING onwards, which an index and an exclusion constraint have in common. */
export function indexBody(
  cx: DeparseContext,
  index: Index,
  pretty: boolean,
  asConstraint: boolean,
): string {
  const table = cx.catalog.get('relation', index.table);
  const keys = index.keys.map((key) =>
    keyText(cx, table, asConstraint ? key : { ...key, excludes: undefined }, pretty),
  );
  const predicate =
    index.predicate && expressionText(cx, index.predicate, { relation: table, pretty });
  return [
    `USING ${index.method} (${keys.join(', ')})`,
    index.include.length > 0 && `INCLUDE (${columnList(table, index.include)})`,
    index.nullsNotDistinct && 'NULLS NOT DISTINCT',
    index.options?.length && `WITH (${optionList(index.options)})`,
    predicate && `WHERE ${asConstraint ? `(${predicate})` : predicate}`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function indexDefinition(cx: DeparseContext, index: Index, pretty = false): string {
  const table = cx.catalog.get('relation', index.table);
  const only = table.variant === 'table' && table.partitionKey ? 'ONLY ' : '';
  const tableName = pretty ? displayName(cx, table) : fullName(cx, table);
  return `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${quoteIdentifier(index.name)} ON ${only}${tableName} ${indexBody(cx, index, pretty, false)}`;
}

/** One key or included column, counting from 1. */
export function indexColumnText(
  cx: DeparseContext,
  index: Index,
  number: number,
  pretty: boolean,
): string {
  const table = cx.catalog.get('relation', index.table);
  const key = index.keys[number - 1] as IndexKey | undefined;
  const included = index.include[number - 1 - index.keys.length] as number | undefined;
  if (key) return keyDefinition(cx, key.expression, table, pretty);
  return included === undefined ? '' : columnList(table, [included]);
}

export function statisticsColumns(cx: DeparseContext, { on, expressions }: Statistics): string {
  const table = cx.catalog.get('relation', on);
  const columns = expressions
    .flatMap((each) => (each.kind === 'column' ? [each.index] : []))
    .sort((a, b) => a - b);
  const computed = expressions
    .filter(({ kind }) => kind !== 'column')
    .map((each) => keyDefinition(cx, each, table));
  return [...columns.map((column) => columnList(table, [column])), ...computed].join(', ');
}

export function statisticsDefinition(cx: DeparseContext, statistics: Statistics): string {
  const table = displayName(cx, cx.catalog.get('relation', statistics.on));
  const kinds = statistics.kinds ? ` (${statistics.kinds.join(', ')})` : '';
  return `CREATE STATISTICS ${fullName(cx, statistics)}${kinds} ON ${statisticsColumns(cx, statistics)} FROM ${table}`;
}
