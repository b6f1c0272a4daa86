import type { MaterializedView, Relation, Table } from '../../catalog/relations.js';
import type { ReportFields } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { compileExpression } from '../../execute/evaluate.js';
import { isCommitted } from '../../storage/snapshot.js';
import { constantOf } from '../../tree/build.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { rewrite } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import type { Row, Value } from '../../types/value.js';
import { amend } from '../catalog-edits.js';
import { isPartitioned } from '../kinds.js';

/** Every row that is committed or this transaction's own, whatever the isolation level. */
export function* rowsOf(cx: ExecutionContext, relation: Table | MaterializedView): Generator<Row> {
  for (const [row] of cx.transaction.store.heap(relation).scan(cx.transaction.latestSnapshot())) {
    cx.tick();
    yield row;
  }
}

export function mayHaveRows(cx: ExecutionContext, relation: Table | MaterializedView): boolean {
  return cx.transaction.store.heap(relation).size > 0;
}

/**
 * Gives a relation new storage that holds `rows`, which may be read lazily from the old storage.
 */
export function replaceRows<R extends Table | MaterializedView>(
  cx: ExecutionContext,
  relation: R,
  rows: Iterable<Row>,
): R {
  const storage = cx.newOid();
  const heap = cx.transaction.store.heap({ oid: relation.oid, storage });
  const { command } = cx.snapshot;
  for (const row of rows) cx.transaction.insert(heap, row, command);
  return amend<Table | MaterializedView>(cx, relation, { storage, fileNode: undefined }) as R;
}

/**
 * Rewrites a table, setting columns to expressions over each old row. A position past the end adds
 * a column. `keepsFile` is for a change that PostgreSQL makes without rewriting.
 */
export function rewriteColumns(
  cx: ExecutionContext,
  table: Table,
  values: ReadonlyMap<number, Expression>,
  keepsFile = false,
): void {
  if (isPartitioned(table)) return;
  const computations = [...values].map(([position, expression]) => ({
    position,
    compute: compileOverRow(cx, table, expression),
  }));
  const { transaction } = cx;
  const storage = cx.newOid();
  const [from, to] = [table, { ...table, storage }].map((each) => transaction.store.heap(each));
  for (const [old, at] of from.scan(transaction.latestSnapshot())) {
    cx.tick();
    const row = [...old];
    for (const { position, compute } of computations) row[position] = compute(old);
    // A committed row keeps its age, so that older snapshots still see it, but a rewrite gives it
    // this transaction's xmin. A rollback discards the whole heap.
    const xmin = keepsFile ? from.xidAt(at) : transaction.xid;
    if (isCommitted(from.madeAt(at))) to.append(row, from.madeAt(at), xmin);
    else transaction.insert(to, row, from.madeAt(at));
  }
  amend(cx, table, {
    storage,
    fileNode: keepsFile ? (table.fileNode ?? table.storage) : undefined,
  });
}

export function compileOverRow(
  cx: ExecutionContext,
  table: Relation,
  expression: Expression,
): (row: Row) => Value {
  const resolved = rewrite(withGenerationExpressions(table, expression), (node) =>
    node.kind === 'column' && node.source === OWN_ROW && node.index === SYSTEM_COLUMN.tableoid
      ? constantOf(TYPE.oid, table.oid)
      : undefined,
  );
  const compute = compileExpression(cx, resolved);
  return (row) => compute(cx, [], row);
}

function withGenerationExpressions(table: Relation, expression: Expression): Expression {
  return rewrite(expression, (node) => {
    const generated =
      node.kind === 'column' && node.source === OWN_ROW
        ? table.columns[node.index]?.generated
        : undefined;
    return generated?.stored === false ? generated.expression : undefined;
  });
}

export function tableFields(cx: ExecutionContext, relation: Relation): ReportFields {
  return { schema: cx.catalog.get('schema', relation.schema).name, table: relation.name };
}
