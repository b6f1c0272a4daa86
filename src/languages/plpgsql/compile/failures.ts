/**
 * A JavaScript `throw` costs as much as hundreds of statements. So where an error is to be expected
 * and its handlers are in the same routine, the code jumps to them instead.
 */
import { constant, js, type Code } from '../../../codegen/code.js';
import { SqlError } from '../../../errors/sql-error.js';
import { fold } from '../../../execute/evaluate.js';
import { TYPE } from '../../../types/oids.js';
import type { Sql } from '../ast.js';
import { ofType, type Computed } from './expressions.js';
import type { Enclosure, Generator } from './generator.js';
import { emitExpression, mayGoStale, tryInlining } from './inlining.js';

/**
 * The part of a block that its handlers protect. Breaking out of `failed` leads to them, with the
 * error in `thrown`.
 */
export interface Protection extends Enclosure {
  readonly failed: Code;
  readonly thrown: Code;
}

/** A statement that raises `error`. */
export function failWith(g: Generator, error: Code): Code {
  const protection = g.enclosures.findLast(
    (enclosure): enclosure is Protection => 'failed' in enclosure,
  );
  return protection
    ? js`${protection.thrown} = ${error}; break ${protection.failed};`
    : js`throw ${error};`;
}

/**
 * Compiles a cast from text to a number inside a protected block so that bad input jumps to the
 * handlers without a throw. `use` is given the value. Returns undefined for any other expression.
 */
export function tryReading(
  g: Generator,
  sql: Sql,
  use: (computed: Computed) => Code,
): Code | undefined {
  if (!g.isProtected) return undefined;
  return tryInlining(g, sql, (expression) => {
    if (
      expression.kind !== 'cast' ||
      expression.method !== 'text' ||
      mayGoStale(g, sql, expression)
    )
      return undefined;
    const { arg } = expression;
    const { tryParse } = g.cx.type(expression.type);
    if (!tryParse || (arg.type !== TYPE.text && arg.type !== TYPE.varchar)) return undefined;
    // A constant is read while the expression is planned, and CONTEXT says so.
    if (fold(g.cx, arg, false).kind === 'constant') return undefined;
    const text = g.locals.add('text');
    const value = g.locals.add('value');
    return js`${g.at(sql, sql)};
      ${text} = ${emitExpression(g, sql, arg).code};
      ${value} = ${text} === null ? null : ${tryParse}(${text});
      if (${value} instanceof ${constant(SqlError)}) { ${failWith(g, value)} }
      ${use(ofType(value, expression))}`;
  });
}
