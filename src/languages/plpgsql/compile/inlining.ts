import { coerce } from '../../../analyze/coerce.js';
import { hasStableText } from '../../../analyze/properties.js';
import { simpleExpressionOf } from '../../../analyze/standalone.js';
import { isPlannable } from '../../../analyze/statement.js';
import { FIRST_USER_OID } from '../../../catalog/objects.js';
import { Reads } from '../../../catalog/reads.js';
import { constant, js, type Code } from '../../../codegen/code.js';
import { Locals } from '../../../codegen/locals.js';
import { SqlError } from '../../../errors/sql-error.js';
import { emitInline } from '../../../execute/inline.js';
import { callsStableRoutine } from '../../../execute/routines/snapshots.js';
import { nodeAs, someNode } from '../../../syntax/nodes.js';
import type { Expression, Typed } from '../../../tree/expression.js';
import { findExpression } from '../../../tree/walk.js';
import { TYPE } from '../../../types/oids.js';
import { analyzeSql } from '../analysis.js';
import { parameterUses } from '../array-ownership.js';
import type { Body, Sql, Statement, Variable } from '../ast.js';
import { validSyntaxOf } from '../embedded-sql.js';
import { FieldUse } from '../runtime/plan-cache.js';
import { ScopeResolver } from '../variable-resolver.js';
import { variablesOf, type Generator } from './generator.js';
import { NullFlow } from './null-flow.js';

export interface Inlined {
  readonly code: Code;
  readonly nullable: boolean;
}

/**
 * Calls `emit` with the analysed expression if it can be written into the routine's own code, and
 * otherwise returns undefined. Two things must wait until execution reaches the expression, and so
 * also give undefined: reporting an error, and reading a literal by the settings or the clock.
 */
export function tryInlining<T>(
  g: Generator,
  sql: Sql,
  emit: (expression: Expression) => T | undefined,
): T | undefined {
  const { frame, catalog } = g.cx;
  const reads = new Reads();
  try {
    const result = catalog.track(reads, () => {
      if (!g.analyzed.has(sql)) g.analyzed.set(sql, inlinableExpression(g, sql));
      if (reads.schemas) g.namingUsersObjects.add(sql);
      const expression = g.analyzed.get(sql);
      return expression && emit(expression);
    });
    return reads.dependsOnSession ? undefined : result;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    g.cx.frame = frame;
    return undefined;
  } finally {
    if (!reads.dependsOnSession) g.guard.reads.absorb(reads);
    else g.analyzed.set(sql, undefined);
  }
}

function inlinableExpression(g: Generator, sql: Sql): Expression | undefined {
  const { cx, surroundings } = g;
  const syntax = validSyntaxOf(sql);
  if (!syntax || sql.backslashesEscape || !syntax.variables.every(surroundings.fixedTypeOf))
    return undefined;
  const { node } = syntax.statement;
  if (
    nodeAs(node, 'SelectStmt')!.fromClause ||
    someNode([node, syntax.indirection], (each) => 'SubLink' in each)
  )
    return undefined;
  const variables = new ScopeResolver(cx, sql, g.body.conflict, (variable) =>
    surroundings.fixedTypeOf(variable)!,
  );
  const expression = simpleExpressionOf(analyzeSql(cx, sql, { variables }));
  g.fieldUses.set(sql, FieldUse.of(surroundings, sql, variables.references, expression));
  if (!expression || foldsUserRoutine(g, expression)) return undefined;
  return surroundings.readOnly || !callsStableRoutine(cx.catalog, expression)
    ? expression
    : undefined;
}

/**
 * Casts an expression as an assignment would. A text constant bound for an array is parsed now,
 * unless the way in which its elements are read depends on settings.
 */
export function fitted(
  { cx }: Generator,
  expression: Expression,
  to: Typed,
): Expression | undefined {
  const { element } = cx.type(to.type);
  const isLiteral =
    expression.kind === 'constant' &&
    expression.type === TYPE.text &&
    element &&
    !hasStableText(cx.catalog, element.oid);
  return coerce(
    cx,
    isLiteral ? { ...expression, type: TYPE.unknown } : expression,
    to.type,
    to.typmod,
    'plpgsql',
  );
}

/** Works out where the body's variables cannot be null. */
export function followNulls(g: Generator): NullFlow {
  const answers = new Map<Sql, boolean>();
  const site = {
    cx: g.connection,
    locals: new Locals(),
    parameter: () => ({ code: js``, nullable: false }),
  };
  const propagates = (sql: Sql, variable: Variable): boolean | undefined =>
    tryInlining(g, sql, (expression) => {
      const value = fitted(g, expression, variable);
      return value && !mayGoStale(g, sql, value) && !emitInline(g.cx, value, site).nullable;
    });
  return new NullFlow(
    g.body.block,
    g.unit.hasAllArguments ? g.body.inputs : [],
    (sql, variable) => {
      const answer = answers.get(sql) ?? propagates(sql, variable) === true;
      answers.set(sql, answer);
      return answer;
    },
  );
}

/**
 * Whether constant folding would run a user's routine at compile time, though execution may never
 * reach the call.
 */
function foldsUserRoutine({ cx }: Generator, expression: Expression): boolean {
  const isFolded = (node: Expression): boolean => {
    const routine = node.kind === 'call' ? cx.catalog.get('routine', node.routine) : undefined;
    return (
      routine?.volatility === 'immutable' &&
      routine.language !== 'internal' &&
      !findExpression(node, ({ kind }) => kind === 'parameter')
    );
  };
  return findExpression(expression, isFolded) !== undefined;
}

/** `expression` is all or part of what `sql` was analysed to. */
export function emitExpression(g: Generator, sql: Sql, expression: Expression): Inlined {
  const variables = variablesOf(sql);
  const { code, nullable } = emitInline(g.cx, expression, {
    cx: g.connection,
    locals: g.locals,
    parameter: ({ index }) => ({
      code: g.slot(variables[index]),
      nullable: !g.nullFlow?.isNeverNull(variables[index], sql),
    }),
  });
  const uses = parameterUses(g.cx.catalog, expression);
  const retained = Array.from(uses.retained, (index) => variables[index]);
  const lent = Array.from(uses.lent, (index) => variables[index]);
  const value = g.disowningAfter(code, lent, (_, hadEffects) => hadEffects);
  const use = g.fieldUses.get(sql);
  const reaching =
    use &&
    js`${constant(use)}.epoch === ${g.connection}.epoch || ${constant(use)}.reach(${g.connection}), `;
  return { code: js`(${reaching}${g.disown(retained)}${value})`, nullable };
}

/** Whether the expression could come to mean something else while its routine is running. */
export function mayGoStale(g: Generator, sql: Sql, expression: Expression): boolean {
  const isUsers = (node: Expression): boolean =>
    node.type >= FIRST_USER_OID || (node.kind === 'call' && node.routine >= FIRST_USER_OID);
  if (g.namingUsersObjects.has(sql)) return true;
  return mayDefineObjects(g.body) || findExpression(expression, isUsers) !== undefined;
}

const definers = new WeakMap<Body, boolean>();

function mayDefineObjects(body: Body): boolean {
  const isUtility = (statement: Statement): boolean => {
    if (statement.kind !== 'sql') return statement.kind === 'execute' || statement.kind === 'do';
    const syntax = validSyntaxOf(statement.sql);
    return syntax !== undefined && !isPlannable(syntax.statement.node);
  };
  let mayDefine = definers.get(body);
  if (mayDefine === undefined) {
    mayDefine = body.statements.some(isUtility);
    definers.set(body, mayDefine);
  }
  return mayDefine;
}
