import { simpleExpressionOf } from '../../../analyze/standalone.js';
import { isPlannable } from '../../../analyze/statement.js';
import { FIRST_USER_OID } from '../../../catalog/objects.js';
import { js, type Code } from '../../../codegen/code.js';
import { SqlError } from '../../../errors/sql-error.js';
import { emitInline } from '../../../execute/inline.js';
import { nodeAs, someNode } from '../../../syntax/nodes.js';
import type { Expression } from '../../../tree/expression.js';
import { findExpression } from '../../../tree/walk.js';
import { callsStableRoutine } from '../../snapshots.js';
import { analyzeSql } from '../analysis.js';
import { retainedParameters } from '../array-ownership.js';
import type { Body, Sql, Statement, Variable } from '../ast.js';
import { validSyntaxOf } from '../embedded-sql.js';
import { ScopeResolver } from '../variable-resolver.js';
import { variablesOf, type Generator } from './generator.js';

export interface Inlined {
  readonly code: Code;
  readonly nullable: boolean;
}

/**
 * Gives `emit` the analysed expression, if it is one that can be written into the routine's own code. A mistake must
 * stay silent until it is reached, so any error here just means that it cannot.
 */
export function tryInlining<T>(g: Generator, sql: Sql, emit: (expression: Expression) => T | undefined): T | undefined {
  const { cx, surroundings } = g;
  const syntax = validSyntaxOf(sql);
  if (!syntax || !syntax.variables.every(surroundings.fixedTypeOf)) return undefined;
  const { node } = syntax.statement;
  if (nodeAs(node, 'SelectStmt')!.fromClause || someNode([node, syntax.indirection], (each) => 'SubLink' in each))
    return undefined;
  const { frame } = cx;
  try {
    const variables = new ScopeResolver(cx, sql, g.body.conflict, (variable) => surroundings.fixedTypeOf(variable)!);
    const expression = simpleExpressionOf(analyzeSql(cx, sql, { variables }));
    if (!expression || foldsUserRoutine(g, expression)) return undefined;
    return surroundings.readOnly || !callsStableRoutine(cx.catalog, expression) ? emit(expression) : undefined;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    cx.frame = frame;
    return undefined;
  }
}

/** Folding would run the routine now, though the call may never be reached. */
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
    parameter: ({ index }) => ({ code: g.slot(variables[index]), nullable: !isNeverNull(variables[index]) }),
  });
  const retained = Array.from(retainedParameters(g.cx.catalog, expression), (index) => variables[index]);
  return { code: js`(${g.disown(retained)}${code})`, nullable };
}

function isNeverNull({ notNull, origin, isRecord, isReassigned }: Variable): boolean {
  return notNull === true || (origin === 'loop' && !isRecord && !isReassigned);
}

/** Whether the expression could come to mean something else while its routine is running. */
export function mayGoStale(g: Generator, expression: Expression): boolean {
  const isUsers = (node: Expression): boolean =>
    node.type >= FIRST_USER_OID || (node.kind === 'call' && node.routine >= FIRST_USER_OID);
  return mayDefineObjects(g.body) || findExpression(expression, isUsers) !== undefined;
}

const definers = new WeakMap<Body, boolean>();

function mayDefineObjects(body: Body): boolean {
  const isUtility = (statement: Statement): boolean => {
    if (statement.kind !== 'sql') return statement.kind === 'execute' || statement.kind === 'do';
    const syntax = validSyntaxOf(statement.sql);
    return syntax !== undefined && !isPlannable(syntax.statement.node);
  };
  if (!definers.has(body)) definers.set(body, body.statements.some(isUtility));
  return definers.get(body)!;
}
