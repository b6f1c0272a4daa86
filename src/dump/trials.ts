/**
 * Rows are checked and their generated values are computed again as a dump loads, by routines that
 * may name things without their schemas. This finds, by trial, a search path under which they can.
 */
import { fullName } from '../catalog/namespace.js';
import { liveColumns, type Index, type Relation, type Table } from '../catalog/relations.js';
import { expressionText } from '../deparse/index.js';
import { SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Row } from '../types/value.js';
import { routinesIn } from './needs.js';

/** The schemas that follow `pg_catalog` and those of extensions. */
export type SearchPath = readonly string[];

export const USUAL_PATH: SearchPath = ['public'];

export function currentRows(cx: ExecutionContext, query: string): readonly Row[] {
  const { snapshot } = cx;
  cx.snapshot = cx.transaction.takeSnapshot();
  try {
    return cx.runQuery(query).rows;
  } finally {
    cx.snapshot = snapshot;
  }
}

/** Whether a condition is true of every row and raises no error. What it writes is undone. */
function holdsThroughout(
  cx: ExecutionContext,
  relation: Relation,
  condition: string,
  path: SearchPath,
): boolean {
  const { frame, transaction } = cx;
  const query = `SELECT FROM ONLY ${fullName(cx, relation)} WHERE NOT (${condition}) LIMIT 1`;
  const settings = [{ name: 'search_path', value: path.map(quoteIdentifier).join(', ') }];
  const savepoint = transaction.savepoint();
  try {
    const rows = cx.settings.during(settings, () => currentRows(cx, query));
    transaction.rollbackTo(savepoint);
    transaction.release(savepoint);
    return rows.length === 0;
  } catch (thrown) {
    if (!(thrown instanceof SqlError) || thrown.is('query_canceled')) throw thrown;
    cx.recover(thrown, savepoint, frame);
    return false;
  }
}

/** A condition that is true whenever the expression can be computed. */
function computing(expression: string): string {
  return `pg_catalog.num_nulls(${expression}) >= 0`;
}

/** Every schema, starting with those of the routines that these expressions call. */
export function widePath(cx: ExecutionContext, tree: unknown): SearchPath {
  const homes = routinesIn(cx.catalog, tree).map(({ schema }) => nameOf(cx, schema));
  const schemas = cx.catalog.allOwn('schema').filter(({ temporary }) => !temporary);
  return [...new Set([...homes, ...USUAL_PATH, ...schemas.map(({ name }) => name).sort()])];
}

function indexCondition(cx: ExecutionContext, relation: Relation, index: Index): string {
  const keys = index.keys.map(({ expression }) => expressionText(cx, expression, { relation }));
  const condition = computing(keys.join(', '));
  if (!index.predicate) return condition;
  return `CASE WHEN ${expressionText(cx, index.predicate, { relation })} THEN ${condition} ELSE true END`;
}

/**
 * CREATE INDEX runs routines with no search path. An index whose routines need one was made while
 * its table was empty, and must be again.
 */
export function mustPrecedeRows(cx: ExecutionContext, index: Index): boolean {
  const table = cx.catalog.get('relation', index.table);
  if (table.variant !== 'table') return false;
  if (routinesIn(cx.catalog, [index.keys, index.predicate]).length === 0) return false;
  return !holdsThroughout(cx, table, indexCondition(cx, table, index), []);
}

/** Whether each value of a column is accepted when it is read back from its text. */
export function readsBack(cx: ExecutionContext, relation: Relation, position: number): boolean {
  const { name, type } = relation.columns[position];
  const again = `${quoteIdentifier(name)}::pg_catalog.text::${cx.typeName(type)}`;
  return holdsThroughout(cx, relation, computing(again), USUAL_PATH);
}

/** `undefined` if loading the table's rows calls no routine of the user's. */
export function pathForRows(cx: ExecutionContext, table: Table): SearchPath | undefined {
  const generated = liveColumns(table).flatMap((position) => {
    const { name, generated } = table.columns[position];
    if (!generated?.stored || routinesIn(cx.catalog, generated.expression).length === 0) return [];
    return [{ name: quoteIdentifier(name), expression: generated.expression }];
  });
  const indexes = cx.catalog.indexesOn(table.oid).filter((index) => mustPrecedeRows(cx, index));
  if (generated.length === 0 && indexes.length === 0) return undefined;
  const texts = generated.map(({ expression }) =>
    expressionText(cx, expression, { relation: table }),
  );
  const isComputable = [
    ...texts.map(computing),
    ...indexes.map((index) => indexCondition(cx, table, index)),
  ];
  const isUnchanged = generated.map(
    ({ name }, i) => `${name}::pg_catalog.text IS NOT DISTINCT FROM (${texts[i]})::pg_catalog.text`,
  );
  const wide = widePath(cx, [
    generated.map(({ expression }) => expression),
    indexes.map(({ keys, predicate }) => [keys, predicate]),
  ]);
  const paths = [USUAL_PATH, ...wide.map((first) => [...new Set([first, ...wide])])];
  const satisfying = (conditions: readonly string[]): SearchPath | undefined =>
    paths.find((path) => holdsThroughout(cx, table, conditions.join(' AND '), path));
  return satisfying([...isComputable, ...isUnchanged]) ?? satisfying(isComputable) ?? wide;
}
