import type { AnalysisContext, AnalysisOptions } from '../../analyze/analysis.js';
import { coerce, resolveUnknown } from '../../analyze/coerce.js';
import { startOf } from '../../analyze/properties.js';
import { analyzeAssignment } from '../../analyze/standalone.js';
import { analyzeStatement } from '../../analyze/statement.js';
import { sqlError } from '../../errors/sql-error.js';
import type { Expression } from '../../tree/expression.js';
import type { Query, Statement } from '../../tree/query.js';
import { isRowType } from '../shapes.js';
import type { Sql } from './ast.js';
import { firstLocation, syntaxOf } from './embedded-sql.js';
import type { ScopeResolver } from './variable-resolver.js';

export interface SqlOptions extends AnalysisOptions {
  readonly variables: ScopeResolver;
}

/**
 * Analyses an expression, an assignment or a statement that can be planned. An assignment becomes
 * the query for its target's new value.
 */
export function analyzeSql(cx: AnalysisContext, sql: Sql, options: SqlOptions): Statement {
  const { statement, indirection } = syntaxOf(sql);
  if (!sql.assigns) return analyzeStatement(cx, statement.node, options);
  const { variable, field } = sql.assigns.target;
  const target = options.variables.reference(variable, field, firstLocation(sql));
  const query = analyzeStatement(cx, statement.node, { ...options, keepUnknown: true }) as Query;
  const { length } = query.targets;
  if (length !== 1) throw sqlError('syntax_error', `assignment source returned ${length} columns`);
  const [name] = sql.assigns.names;
  const [{ expression: value }] = query.targets;
  const expression =
    indirection.length > 0
      ? analyzeAssignment(cx, target, name, indirection, value, options)
      : fit(cx, value, target, name);
  return { ...query, targets: [{ name, expression }] };
}

/**
 * Casts a value to the type of its target. A row of another row type is left as it is, to be
 * converted field by field at run time.
 */
function fit(cx: AnalysisContext, value: Expression, target: Expression, name: string): Expression {
  if (
    value.type !== target.type &&
    isRowType(cx.type(value.type)) &&
    isRowType(cx.type(target.type))
  )
    return value;
  const converted = coerce(cx, value, target.type, target.typmod, 'plpgsql');
  if (converted) return resolveUnknown(cx, converted);
  const message = `variable "${name}" is of type ${cx.typeName(target.type)} but expression is of type ${cx.typeName(value.type)}`;
  throw sqlError('datatype_mismatch', message, {
    hint: 'You will need to rewrite or cast the expression.',
    location: startOf(value),
  });
}
