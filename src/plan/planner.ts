import { columnTypeOf, volatilityOf } from '../analyze/properties.js';
import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import { sizeClass } from '../catalog/reads.js';
import type { Relation } from '../catalog/relations.js';
import { BOOLEAN, columnOf, constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { SourceId } from '../tree/query.js';
import { findExpression, freeSources, rewrite, walk, type TreeNode } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { CtePlan } from './plan.js';
import { isOn } from './rules.js';
import { foldConstants, type Folder } from './simplify/fold.js';

/** The state of planning one statement. */
export interface Planner {
  readonly cx: Context;
  /** The sources whose rows are written or locked, or whose system columns are read. */
  readonly located: Set<SourceId>;
  /** The table behind each source that has been met so far, for estimates. */
  readonly tables: Map<SourceId, Relation>;
  /** The WITH queries that have been planned so far. */
  readonly ctes: Map<SourceId, CtePlan>;
  /** Folds and inlines what was not in the statement when it was simplified, such as an index's key. */
  readonly simplify: <T>(tree: T) => T;
  /**
   * Whether the statement reads more than a few thousand rows of any table. If not, a poor plan
   * costs less than the search for a better one.
   */
  readonly hasLargeTables: () => boolean;
}

/** `relations` are all that the statement touches. */
export function newPlanner(
  cx: Context,
  folder: Folder,
  located: Set<SourceId>,
  relations: readonly Relation[],
): Planner {
  let isAnyLarge: boolean | undefined;
  return {
    cx,
    located,
    tables: new Map(),
    ctes: new Map(),
    simplify: (tree) => foldConstants(cx.catalog, tree, folder),
    hasLargeTables: () => (isAnyLarge ??= hasLargeTables(cx, relations)),
  };
}

export function hasLargeTables(cx: Context, relations: readonly Relation[]): boolean {
  return !isOn('smallTableShortcuts') || relations.some((relation) => isLarge(cx, relation));
}

function isLarge(cx: Context, relation: Relation): boolean {
  if (relation.variant !== 'table' && relation.variant !== 'materializedView') return false;
  if (relation.variant === 'table' && relation.partitionKey) return true;
  const size = sizeClass(cx.transaction.store.sizeOf(relation));
  cx.catalog.reads?.noteSize(relation, size);
  return size > 0;
}

/** The sources outside a tree whose current rows it reads. A WITH query that is kept is not one. */
export function outerRowsOf({ ctes }: Planner, tree: unknown): SourceId[] {
  return [...freeSources(tree)].filter((source) => !ctes.get(source)?.isKept);
}

/** Whether a tree reads the current row of a source outside itself. */
export function readsOuterRow(tree: unknown): boolean {
  const outer = freeSources(tree);
  if (outer.size === 0) return false;
  walk(tree, (node) => {
    if (node.kind === 'cte' && !node.recursive) outer.delete(node.cte);
  });
  return outer.size > 0;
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

/** For each source, the columns that are read. `all` stands for a whole-row reference. */
export type ColumnsRead = Map<SourceId, Set<number | 'all'>>;

export function columnsRead(tree: unknown): ColumnsRead {
  const read = new Map<SourceId, Set<number | 'all'>>();
  walk(tree, (node) => noteColumnRead(read, node));
  return read;
}

export function noteColumnRead(read: ColumnsRead, node: TreeNode): void {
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
