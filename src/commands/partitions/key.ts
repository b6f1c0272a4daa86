import { analyzeExpression } from '../../analyze/standalone.js';
import { ownColumnsIn, readsWholeRow } from '../../catalog/references.js';
import {
  columnIndex,
  liveColumns,
  type Column,
  type PartitionKey,
  type Relation,
  type Table,
} from '../../catalog/relations.js';
import { sqlError, type ReportFields, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  nodesAs,
  stringsOf,
  type PartitionElem,
  type PartitionSpec,
} from '../../syntax/nodes.js';
import { columnOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { withCollation } from '../indexes/index-keys.js';
import { resolveOperatorClass } from '../indexes/methods.js';
import { isSystemColumn } from '../lookup.js';
import { isImmutable, withoutPositions } from '../relations/stored-expressions.js';

const STRATEGIES = {
  PARTITION_STRATEGY_LIST: 'list',
  PARTITION_STRATEGY_RANGE: 'range',
  PARTITION_STRATEGY_HASH: 'hash',
} as const;
const MAX_KEY_COLUMNS = 32;

function invalidKey(message: string, fields?: ReportFields): SqlError {
  return sqlError('invalid_object_definition', message, fields);
}

export function analyzePartitionKey(
  cx: ExecutionContext,
  table: Table,
  node: PartitionSpec,
): PartitionKey {
  const strategy = STRATEGIES[node.strategy];
  const elements = nodesAs(node.partParams, 'PartitionElem');
  if (elements.length > MAX_KEY_COLUMNS)
    throw sqlError(
      'too_many_columns',
      `cannot partition using more than ${MAX_KEY_COLUMNS} columns`,
    );
  if (strategy === 'list' && elements.length > 1)
    throw invalidKey('cannot use "list" partition strategy with more than one column');
  const parts = elements.map((element, at) => {
    const value = element.expr
      ? keyExpression(cx, table, element, at)
      : keyColumnNamed(table, element);
    const key = withCollation(cx, value, element.collation, 'partition');
    const operatorClass = resolveOperatorClass(
      cx,
      strategy === 'hash' ? 'hash' : 'btree',
      key.type,
      element.opclass && stringsOf(element.opclass),
      'partition key',
    );
    return { key, operatorClass };
  });
  return {
    strategy,
    keys: parts.map(({ key }) => key),
    operatorClasses: parts.map(({ operatorClass }) => operatorClass),
  };
}

function keyColumnNamed(table: Table, element: PartitionElem): Expression {
  const name = element.name!;
  const location = locationOf(element);
  if (isSystemColumn(name))
    throw invalidKey(`cannot use system column "${name}" in partition key`, { location });
  const position = columnIndex(table, name);
  if (position < 0)
    throw sqlError('undefined_column', `column "${name}" named in partition key does not exist`, {
      location,
    });
  forbidGenerated(table.columns[position], location);
  return columnOf(OWN_ROW, position, table.columns[position]);
}

function keyExpression(
  cx: ExecutionContext,
  table: Table,
  element: PartitionElem,
  at: number,
): Expression {
  const expression = withoutPositions(() =>
    analyzeExpression(cx, element.expr!, { clause: 'partition key', relation: table }),
  );
  if (cx.type(expression.type).kind === 'pseudo' || expression.type === TYPE.unknown) {
    throw sqlError(
      'invalid_table_definition',
      `partition key column ${at + 1} has pseudo-type ${cx.typeName(expression.type)}`,
    );
  }
  const columns = readsWholeRow(expression) ? liveColumns(table) : ownColumnsIn(expression);
  if (columns.some((column) => column < 0))
    throw invalidKey('partition key expressions cannot contain system column references');
  for (const column of columns) forbidGenerated(table.columns[column], locationOf(element));
  if (!isImmutable(cx, expression))
    throw invalidKey('functions in partition key expression must be marked IMMUTABLE');
  if (columns.length === 0) throw invalidKey('cannot use constant expression as partition key');
  return instantiate(expression);
}

function forbidGenerated({ name, generated }: Column, location: number | undefined): void {
  if (generated)
    throw invalidKey('cannot use generated column in partition key', {
      detail: `Column "${name}" is a generated column.`,
      location,
    });
}

export function isInPartitionKey(relation: Relation, column: number): boolean {
  const keys = relation.variant === 'table' ? relation.partitionKey?.keys : undefined;
  return ownColumnsIn(keys).includes(column) || readsWholeRow(keys);
}
