import { partitionAncestors, rowMapper, type RowMapper } from '../../catalog/partitions.js';
import type { Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Expression } from '../../tree/expression.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { boundsOf, type Bounds } from '../indexes/partition-bounds.js';
import { NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { keyText, tableFields } from './messages.js';

/** Finds the partition for a row of one partitioned table. */
export class Router {
  private readonly expressions: readonly Expression[];
  private readonly keys: readonly CompiledExpression[];
  private readonly bounds: Bounds;

  constructor(
    cx: ExecutionContext,
    private readonly table: Table,
  ) {
    this.bounds = boundsOf(cx, table);
    this.expressions = this.bounds.keys.map(({ expression }) => expression);
    this.keys = this.expressions.map((key) => compileExpression(cx, key));
  }

  find(cx: ExecutionContext, row: Row): Table | undefined {
    const values = this.keys.map((key) => key(cx, NO_ROWS, row));
    return this.bounds.partitionFor(cx, values);
  }

  noPartition(cx: ExecutionContext, row: Row): SqlError {
    const { table } = this;
    const values = this.keys.map((key) => key(cx, NO_ROWS, row));
    const text = keyText(cx, table, this.expressions, values);
    const detail = text && `Partition key of the failing row contains (${text[0]}) = (${text[1]}).`;
    return sqlError('check_violation', `no partition of relation "${table.name}" found for row`, {
      ...tableFields(cx, table),
      detail,
    });
  }
}

const routerOf = guardedBy((cx, table: Table) => new Router(cx, table));

/** The leaf partition for a row that is in the layout of `table`. */
export function routeRow(cx: ExecutionContext, table: Table, row: Row): Table {
  if (!table.partitionKey) return table;
  const router = routerOf(cx, table);
  const partition = router.find(cx, row);
  if (!partition) throw router.noPartition(cx, row);
  return partition.partitionKey
    ? routeRow(cx, partition, rowMapper(table, partition)(row))
    : partition;
}

/**
 * Whether a row, in the partition's layout, is within its bounds and those of all its ancestors.
 */
export function partitionTest(
  cx: ExecutionContext,
  partition: Table,
): (cx: ExecutionContext, row: Row) => boolean {
  const chain = [partition, ...partitionAncestors(cx.catalog, partition)];
  const steps = chain.slice(1).map((parent, i) => ({
    router: routerOf(cx, parent),
    toParent: rowMapper(partition, parent),
    child: chain[i].oid,
  }));
  return isRoutedThrough(steps);
}

function isRoutedThrough(
  steps: readonly { readonly router: Router; readonly toParent: RowMapper; readonly child: Oid }[],
): (cx: ExecutionContext, row: Row) => boolean {
  return (cx, row) =>
    steps.every(({ router, toParent, child }) => router.find(cx, toParent(row))?.oid === child);
}
