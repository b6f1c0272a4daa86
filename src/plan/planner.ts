import { columnTypeOf, volatilityOf } from '../analyze/properties.js';
import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Relation } from '../catalog/relations.js';
import { BOOLEAN, columnOf, constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { SourceId } from '../tree/query.js';
import { findExpression, freeSources, rewrite, walk, type TreeNode } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Plan } from './plan.js';

/** What planning needs from the layers above it. */
export interface Planner {
  readonly cx: Context;
  /** The sources whose rows are written or locked, or whose system columns are read. */
  readonly located: Set<SourceId>;
  /** The table behind each source that has been met so far, for estimates. */
  readonly tables: Map<SourceId, Relation>;
}

export function newPlanner(cx: Context, located = new Set<SourceId>()): Planner {
  return { cx, located, tables: new Map() };
}

/** A plan, the tuples to expect of it, and its work in units of one scanned row. */
export interface Estimate {
  readonly plan: Plan;
  readonly rows: number;
  readonly cost: number;
}

export function isVolatile(catalog: Catalog, tree: unknown): boolean {
  return volatilityOf(catalog, tree) === 'volatile';
}

/**
 * As `isVolatile`, except that a subquery which reads no outer row runs only once, whatever is in
 * it.
 */
export function variesByEvaluation(catalog: Catalog, expression: Expression): boolean {
  const runsOnce = (node: Expression): boolean =>
    node.kind === 'subquery' && !node.test && freeSources(node).size === 0;
  return isVolatile(
    catalog,
    rewrite(expression, (node) => (runsOnce(node) ? constantOf(node.type, null) : undefined)),
  );
}

/**
 * Whether a value can be computed once, before a scan of the source `id`, and then be searched for.
 */
export function isFixedDuringScan(catalog: Catalog, id: SourceId, value: Expression): boolean {
  if (value.kind === 'constant' || value.kind === 'parameter') return true;
  if (value.kind === 'column') return value.source !== id;
  const sources = freeSources(value);
  if (sources.has(id) || variesByEvaluation(catalog, value)) return false;
  return sources.size === 0 || !findExpression(value, ({ kind }) => kind === 'subquery');
}

/** For each source, the columns that a tree reads. `all` stands for a whole-row reference. */
export function columnsRead(tree: unknown): Map<SourceId, Set<number | 'all'>> {
  const read = new Map<SourceId, Set<number | 'all'>>();
  walk(tree, (node) => noteColumnRead(read, node));
  return read;
}

export function noteColumnRead(read: Map<SourceId, Set<number | 'all'>>, node: TreeNode): void {
  if (node.kind !== 'column' && node.kind !== 'wholeRow') return;
  const column = node.kind === 'column' ? node.index : 'all';
  const columns = read.get(node.source);
  if (columns) columns.add(column);
  else read.set(node.source, new Set<number | 'all'>().add(column));
}

/**
 * True unless an outer join, or a missing OLD or NEW, has put nulls in place of the source's row.
 */
export function isPresent(source: SourceId): Expression {
  const arg: Expression = {
    kind: 'wholeRow',
    source,
    type: TYPE.record,
    typmod: NO_TYPMOD,
    fields: [],
  };
  return { kind: 'nullTest', arg, negated: true, rowwise: false, ...BOOLEAN };
}

export function onlyIf(condition: Expression, result: Expression): Expression {
  const { type, typmod } = result;
  return {
    kind: 'case',
    branches: [{ condition, result }],
    otherwise: constantOf(type, null),
    type,
    typmod,
  };
}

/**
 * Puts expressions in place of a source's columns. Where `present` is false, its whole row is null.
 */
export function substituteColumns<T>(
  tree: T,
  source: SourceId,
  columns: readonly Expression[],
  present?: Expression,
): T {
  return rewrite(tree, (node) => {
    if (node.kind === 'column' && node.source === source && node.index >= 0)
      return columns[node.index];
    if (node.kind !== 'wholeRow' || node.source !== source || node.fields?.length === 0)
      return undefined;
    const row: Expression = {
      kind: 'row',
      args: columns,
      names: node.fields?.map(({ name }) => name) ?? [],
      type: node.type,
      typmod: node.typmod,
    };
    return present ? onlyIf(present, row) : row;
  });
}

/** A column that holds what an expression computed. */
export function resultColumn(
  catalog: Catalog,
  source: SourceId,
  index: number,
  expression: Expression,
): Expression {
  return columnOf(source, index, columnTypeOf(catalog, '', expression));
}
