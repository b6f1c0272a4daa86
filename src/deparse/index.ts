/**
 * Prints typed trees and catalog objects as SQL, in the words and layout of PostgreSQL's
 * `pg_get_viewdef` and its kin. It reads the catalog and the search path, to name each object as
 * briefly as is unambiguous, and changes nothing.
 *
 * Printing starts in this file with a new `Printer`, always called `p`, which holds the text and
 * the names in sight. A statement goes to `queries.ts` or `modifications.ts`, which give each FROM
 * item a name (`source-names.ts`) and print its clauses through `from.ts`, `expressions.ts` and
 * `calls.ts`. Those files import each other because the tree is recursive. Constants and columns
 * are in `leaves.ts`. `definitions/` builds on this file to print constraints, indexes, partitions,
 * routines and triggers.
 */
import type { Relation } from '../catalog/relations.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type { Constant, Expression } from '../tree/expression.js';
import { OLD_ROW, OWN_ROW, type Statement } from '../tree/query.js';
import { printExpression } from './expressions.js';
import { printConstant } from './leaves.js';
import { printModification } from './modifications.js';
import { Printer, type DeparseContext, type DeparseOptions } from './printer.js';
import { printQuery } from './queries.js';

export interface ExpressionTextOptions extends DeparseOptions {
  /** What OWN_ROW is a row of. */
  readonly relation?: Relation;
  /** Call that row NEW, and OLD_ROW OLD. */
  readonly trigger?: boolean;
}

/** A stored expression as SQL that means the same under the current search path. */
export function expressionText(
  cx: DeparseContext,
  expression: Expression,
  options: ExpressionTextOptions = {},
): string {
  const p = new Printer(cx, options);
  const { relation, trigger = false } = options;
  if (relation) {
    const columns = relation.columns.map(({ name }) => name);
    p.sources
      .set(OWN_ROW, { name: trigger ? 'new' : relation.name, columns })
      .set(OLD_ROW, { name: 'old', columns });
    p.namesInUse.push(relation.name);
    p.qualifies = trigger;
  }
  printExpression(p, expression, false);
  return p.text;
}

/** A statement, with no semicolon. `columnNames` are a view's, which may have been renamed. */
export function statementText(
  cx: DeparseContext,
  statement: Statement,
  options: DeparseOptions & { readonly columnNames?: readonly string[] } = {},
): string {
  const p = new Printer(cx, options);
  if (statement.kind === 'select') printQuery(p, statement, options.columnNames);
  else printModification(p, statement);
  return p.text;
}

/** A key of an index or of a partitioned table, without its collation. */
export function keyDefinition(
  cx: DeparseContext,
  key: Expression,
  relation: Relation,
  pretty = true,
): string {
  const expression = key.kind === 'collate' ? key.arg : key;
  const text = expressionText(cx, expression, { relation, pretty });
  const shown = withoutImplicitCasts(expression);
  const looksLikeCall =
    shown.kind === 'choice' ||
    shown.kind === 'nullIf' ||
    (shown.kind === 'call' && (shown.form === 'function' || shown.form === 'syntax'));
  return shown.kind === 'column' || looksLikeCall ? text : `(${text})`;
}

/** A constant without a cast, for places where its type is known. */
export function literalText(cx: DeparseContext, constant: Constant): string {
  const p = new Printer(cx, {});
  printConstant(p, constant, false);
  return p.text;
}
