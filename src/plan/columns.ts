/*
 * Which columns a tree reads, and putting expressions in their place.
 */

import { columnTypeOf } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { columnOf, constantOf, isNull } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { SourceId } from '../tree/query.js';
import { rewrite, walk, type TreeNode } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';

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
  return isNull(arg, true);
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

/** Nodes that one substitution may add. Nested subqueries could otherwise double a tree at each level. */
const MOST_GROWTH = 5000;

/** Whether `substituteColumns` would leave a tree of a reasonable size. */
export function isWorthSubstituting(
  tree: unknown,
  source: SourceId,
  columns: readonly Expression[],
): boolean {
  if (columns.every(({ kind }) => kind === 'column')) return true;
  const uses = columns.map(() => 0);
  walk(tree, (node) => {
    if (node.kind === 'column' && node.source === source && node.index >= 0) uses[node.index]++;
  });
  let growth = 0;
  columns.forEach((column, i) =>
    walk(column, (node) => {
      if (node !== column && uses[i] > 1) growth += uses[i] - 1;
    }),
  );
  return growth <= MOST_GROWTH;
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
