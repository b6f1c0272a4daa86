import { coerce, coerceToBoolean } from '../../analyze/coerce.js';
import { collationOf, startOf, volatilityOf } from '../../analyze/properties.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { columnIndex, type Relation, type Table } from '../../catalog/relations.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { fold } from '../../execute/evaluate.js';
import type { Node } from '../../syntax/nodes.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { isNullConstant } from '../../tree/open-literals.js';
import { OLD_ROW } from '../../tree/query.js';
import { instantiate, isExpression, rewrite, walk, type TreeNode } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import { amendColumn } from '../catalog-edits.js';

/**
 * PostgreSQL analyses some expressions away from the statement's text, so their errors have no
 * position.
 */
export function withoutPositions<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError) error.fields.location = undefined;
    throw error;
  }
}

function assignedTo(
  cx: ExecutionContext,
  expression: Expression,
  { name, type, typmod }: ColumnType,
): Expression {
  const assigned = coerce(cx, expression, type, typmod, 'assignment');
  if (assigned) return instantiate(assigned);
  const message = `column "${name}" is of type ${cx.typeName(type)} but default expression is of type ${cx.typeName(expression.type)}`;
  throw sqlError('datatype_mismatch', message, {
    hint: 'You will need to rewrite or cast the expression.',
  });
}

export function analyzeDefault(cx: ExecutionContext, node: Node, column: ColumnType): Expression {
  return assignedTo(cx, analyzeExpression(cx, node, { clause: 'DEFAULT' }), column);
}

/** DEFAULT NULL is the same as no default, unless a domain makes it differ. */
export function setDefault<R extends Relation>(
  cx: ExecutionContext,
  relation: R,
  position: number,
  value: Expression | undefined,
): R {
  const stored = value && !isNullConstant(value) ? value : undefined;
  return amendColumn(cx, relation, position, {
    default: stored,
    defaultOid: stored && cx.newOid(),
  });
}

/** A simple SQL function is judged by its body, whatever it was declared to be. */
export function isImmutable(cx: ExecutionContext, tree: unknown): boolean {
  const isSo = (each: unknown): boolean => volatilityOf(cx.catalog, each) === 'immutable';
  return isSo(tree) || isSo(fold(cx, tree, false));
}

export function setGenerationExpression(
  cx: ExecutionContext,
  table: Table,
  position: number,
  node: Node,
  stored: boolean,
): Table {
  const column = table.columns[position];
  const expression = analyzeExpression(cx, node, { clause: 'generated', relation: table });
  walk(expression, (each) => forbidSelfReference(table, each));
  if (!isImmutable(cx, expression))
    throw sqlError('invalid_object_definition', 'generation expression is not immutable');
  if (!stored) walk(expression, (each) => forbidUserCode(cx, each));
  const generated = { expression: assignedTo(cx, expression, column), stored };
  return amendColumn(cx, table, position, { generated, defaultOid: cx.newOid() });
}

function forbidSelfReference(table: Table, node: TreeNode): void {
  if (node.kind === 'wholeRow') {
    throw sqlError(
      'invalid_object_definition',
      'cannot use whole-row variable in column generation expression',
      {
        detail: 'This would cause the generated column to depend on its own value.',
        location: node.location,
      },
    );
  }
  if (node.kind === 'column' && table.columns[node.index]?.generated) {
    throw sqlError(
      'invalid_object_definition',
      `cannot use generated column "${table.columns[node.index].name}" in column generation expression`,
      {
        detail: 'A generated column cannot reference another generated column.',
        location: node.location,
      },
    );
  }
}

function forbidUserCode(cx: ExecutionContext, node: TreeNode): void {
  if (!isExpression(node)) return;
  const isOwn = (oid: Oid): boolean => !cx.catalog.builtins.byOid(oid);
  const what =
    node.kind === 'call' && isOwn(node.routine) ? 'function' : isOwn(node.type) && 'type';
  if (!what) return;
  throw sqlError('feature_not_supported', `generation expression uses user-defined ${what}`, {
    detail: `Virtual generated columns that make use of user-defined ${what}s are not yet supported.`,
    location: startOf(node),
  });
}

export function analyzeCondition(
  cx: ExecutionContext,
  relation: Relation,
  node: Node,
  clause: 'check' | 'index predicate' | 'policy',
): Expression {
  const construct = clause === 'index predicate' ? 'WHERE' : clause.toUpperCase();
  return instantiate(
    coerceToBoolean(cx, analyzeExpression(cx, node, { clause, relation }), construct),
  );
}

/** The position in `to` of the column that has the same name in `from`. */
export function mapColumn(from: Relation, to: Relation, position: number): number {
  return position < 0 ? position : columnIndex(to, from.columns[position].name);
}

/** Translates a stored tree from one table's columns to those of the same names in another. */
export function mapColumns<T>(from: Relation, to: Relation, tree: T): T {
  return rewrite(tree, (node) => {
    if ((node.kind !== 'column' && node.kind !== 'wholeRow') || node.source > OLD_ROW)
      return undefined;
    return node.kind === 'column'
      ? { ...node, index: mapColumn(from, to, node.index) }
      : { ...node, type: to.rowType! };
  });
}

export function requireKnownCollation(
  cx: ExecutionContext,
  expression: Expression,
  complaint: () => string,
): void {
  if (
    cx.type(expression.type).collation === undefined ||
    collationOf(cx.catalog, expression) !== undefined
  )
    return;
  throw sqlError('indeterminate_collation', complaint(), {
    hint: 'Use the COLLATE clause to set the collation explicitly.',
  });
}

/** The position of the column that a key reads, or `undefined` if the key is an expression. */
export function keyColumn(expression: Expression): number | undefined {
  if (expression.kind === 'collate') return keyColumn(expression.arg);
  return expression.kind === 'column' ? expression.index : undefined;
}
