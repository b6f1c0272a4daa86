import { TYPE } from '../../../types/oids.js';
import type { LoopControl, Target } from '../ast.js';
import { readCursorArguments } from './cursors.js';
import { plainType } from './data-types.js';
import type { Parser } from './parser.js';
import {
  isWholeRecord,
  readDynamicQuery,
  readExpression,
  readRange,
  readScalarTargets,
} from './sql-text.js';
import type { Token } from './tokens.js';

/** What follows FOR: existing variables, or a name that only some kinds of loop can declare. */
interface LoopVariables {
  readonly token: Token;
  readonly targets?: readonly Target[];
}

const NEEDS_TARGETS =
  'loop variable of loop over rows must be a record variable or list of scalar variables';

/** From the keyword that starts a loop through LOOP. The loop's own scope has been entered. */
export function readLoopControl(p: Parser): LoopControl {
  const { spelling } = p.take();
  if (spelling === 'loop') return { over: 'nothing' };
  if (spelling === 'while') return { over: 'condition', condition: readExpression(p, ['loop']) };
  const variables = readLoopVariables(p);
  return spelling === 'for' ? readFor(p, variables) : readForeach(p, variables);
}

function readLoopVariables(p: Parser): LoopVariables {
  const token = p.peek();
  const first = p.lookUp(token);
  if (!first && (token.names.length !== 1 || p.peek(1).spelling === ','))
    throw p.notAVariable(token);
  p.take();
  if (!first) return { token };
  const isList = !isWholeRecord(first) && p.at(',');
  return { token, targets: isList ? readScalarTargets(p, first) : [first] };
}

function readFor(p: Parser, variables: LoopVariables): LoopControl {
  const { token, targets } = variables;
  p.expect('in');
  if (p.accept('execute')) {
    const query = readDynamicQuery(p, 'loop', 'LOOP or USING');
    if (!targets) throw p.error('datatype_mismatch', NEEDS_TARGETS, token);
    return { over: 'query', query, targets: rowTargets(p, targets) };
  }
  const named = p.lookUp(p.peek())?.variable;
  if (named?.type === TYPE.refcursor) {
    const cursorToken = p.take();
    if (targets && targets.length > 1)
      throw p.error('syntax_error', 'cursor FOR loop must have only one target variable', token);
    if (!named.cursor)
      throw p.error(
        'syntax_error',
        'cursor FOR loop must use a bound cursor variable',
        cursorToken,
      );
    const args = readCursorArguments(p, named.name, named.cursor, 'loop');
    const variable = p.declare(token.names.join('.'), 'loop', plainType(p, TYPE.record), token);
    return { over: 'cursor', variable, cursor: named, args };
  }
  const reverse = p.at('reverse') ? p.take() : undefined;
  const range = readRange(p, 'expression', ['..', 'loop'], 'LOOP');
  if (p.previous.spelling === 'loop') {
    if (reverse) throw p.error('syntax_error', 'cannot specify REVERSE in query FOR loop', reverse);
    const sql = p.checked(p.embed('statement', range));
    if (!targets) throw p.error('syntax_error', NEEDS_TARGETS, token);
    return { over: 'query', query: { dynamic: false, sql }, targets: rowTargets(p, targets) };
  }
  const from = p.checked(p.embed('expression', range));
  const to = readExpression(p, ['loop', 'by']);
  const step = p.previous.spelling === 'by' ? readExpression(p, ['loop']) : undefined;
  if (targets && targets.length > 1)
    throw p.error('syntax_error', 'integer FOR loop must have only one target variable', token);
  const variable = p.declare(token.names.join('.'), 'loop', plainType(p, TYPE.int4), token);
  return { over: 'integers', variable, from, to, step, reverse: reverse !== undefined };
}

function rowTargets(p: Parser, targets: readonly Target[]): Target[] {
  if (targets.length === 1 && !isWholeRecord(targets[0])) p.nextNumber();
  return targets.map((target) => p.assignable(target));
}

function readForeach(p: Parser, { token, targets }: LoopVariables): LoopControl {
  let slice = 0;
  if (p.accept('slice')) {
    if (p.peek().kind !== 'number' || !/^\d{1,9}$/.test(p.peek().value)) throw p.syntaxError();
    slice = Number(p.take().value);
  }
  p.expect('in');
  p.expect('array');
  const array = readExpression(p, ['loop']);
  if (!targets)
    throw p.error(
      'syntax_error',
      'loop variable of FOREACH must be a known variable or list of variables',
      token,
    );
  return { over: 'array', targets: targets.map((target) => p.assignable(target)), slice, array };
}
