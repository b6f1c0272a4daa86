import { volatilityOf } from '../../analyze/properties.js';
import { parameterOf } from '../../tree/build.js';
import type { Constant, Expression, FunctionCall } from '../../tree/expression.js';
import type { Assignment, Statement } from '../../tree/query.js';
import { findExpression, rewrite } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression } from '../evaluate.js';

/** A parameter that stands where a literal did, together with the conversions that folding would have applied. */
export interface Lifted {
  readonly location: number;
  read(cx: ExecutionContext, text: string): Value;
}

/**
 * Turns the literals at `locations` into parameters, numbered from `first`. That changes nothing where a literal is
 * assigned or is an operand beside a column, since nothing around it could have been folded. Anywhere else it might, and
 * the result is nothing.
 */
export function liftLiterals(
  cx: ExecutionContext,
  written: Statement,
  locations: readonly number[],
  first: number,
): { statement: Statement; lifted: Lifted[] } | undefined {
  const lifted: Lifted[] = [];
  const isWanted = (node: Expression): boolean => node.kind === 'constant' && locations.includes(node.location!);
  const lift = (operand: Expression): Expression => {
    const literal = literalIn(cx, operand);
    if (!literal || !isWanted(literal)) return rewrite(operand, liftOperands);
    const type = cx.type(literal.type);
    const convert = compileExpression(
      cx,
      rewrite(operand, (node) => (node === literal ? parameterOf(0, literal.type) : undefined)),
    );
    lifted.push({
      location: literal.location!,
      read: (current, text) => convert(current, [type.parse(text, current)]),
    });
    return parameterOf(first + lifted.length - 1, operand.type, operand.typmod);
  };
  const liftOperands = (node: Expression): Expression | undefined => {
    if (node.kind === 'logic' || node.kind === 'cast') return undefined;
    if (node.kind !== 'call') return node;
    return isBuiltIn(cx, node) && node.args.some(isColumn) ? { ...node, args: node.args.map(lift) } : undefined;
  };
  const assigned = (assignments: readonly Assignment[]): Assignment[] =>
    assignments.map(({ column, value }) => ({ column, value: lift(value) }));

  let statement = written;
  if ('where' in statement) statement = { ...statement, where: rewrite(statement.where, liftOperands) };
  if (statement.kind === 'insert') statement = { ...statement, assignments: assigned(statement.assignments) };
  if (statement.kind === 'update')
    statement = {
      ...statement,
      changes: { ...statement.changes, assignments: assigned(statement.changes.assignments) },
    };
  const isEach = locations.every((wanted) => lifted.some(({ location }) => location === wanted));
  return isEach && !findExpression(statement, isWanted, true) ? { statement, lifted } : undefined;
}

function isColumn(node: Expression): boolean {
  return node.kind === 'cast' ? isColumn(node.arg) : node.kind === 'column';
}

/** The literal that an expression does nothing but convert, by immutable built-in casts. */
function literalIn(cx: ExecutionContext, node: Expression): Constant | undefined {
  if (node.kind === 'constant') {
    const { kind, category } = cx.type(node.type);
    // How an interval is read depends on the fields that it is then restricted to.
    const isReadPlainly = (kind === 'base' || kind === 'enum') && category !== 'X' && node.type !== TYPE.interval;
    return isReadPlainly && node.typmod === NO_TYPMOD && node.value !== null ? node : undefined;
  }
  if (volatilityOf(cx.catalog, node) !== 'immutable') return undefined;
  if (node.kind === 'cast')
    return node.method === 'domain' || node.method === 'elements' ? undefined : literalIn(cx, node.arg);
  const isCast = node.kind === 'call' && node.form === 'implicitCast' && isBuiltIn(cx, node);
  return isCast ? literalIn(cx, node.args[0]) : undefined;
}

function isBuiltIn(cx: ExecutionContext, { routine }: FunctionCall): boolean {
  return cx.catalog.get('routine', routine).language === 'internal';
}
