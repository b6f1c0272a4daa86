import { quoteIdentifier } from '../../../syntax/identifiers.js';
import { TYPE } from '../../../types/oids.js';
import type { BoundCursor, Close, Fetch, Open, QuerySource, Sql, Variable } from '../ast.js';
import { readScrollOption } from './declarations.js';
import type { Parser } from './parser.js';
import { readDynamicQuery, readExpression, readStatement, readTargets } from './sql-text.js';

function readCursorVariable(p: Parser): Variable {
  const target = p.reference();
  const { variable } = target;
  if (variable.isRecord || p.at('['))
    throw p.error('datatype_mismatch', 'cursor variable must be a simple variable', target);
  if (variable.type !== TYPE.refcursor) {
    throw p.error(
      'datatype_mismatch',
      `variable "${variable.name}" must be of type cursor or refcursor`,
      target,
    );
  }
  return variable;
}

export function readOpen(p: Parser): Open {
  const first = p.take();
  const cursor = readCursorVariable(p);
  if (cursor.cursor) {
    const args = readCursorArguments(p, cursor.name, cursor.cursor, ';');
    return { kind: 'open', cursor, args, ...p.since(first) };
  }
  const scroll = readScrollOption(p);
  if (!p.accept('for')) throw p.syntaxError('syntax error, expected "FOR"');
  const query: QuerySource = p.accept('execute')
    ? readDynamicQuery(p, ';', 'USING or ;')
    : { dynamic: false, sql: readStatement(p) };
  return { kind: 'open', cursor, query, scroll, ...p.since(first) };
}

/**
 * Reads a bound cursor's arguments and then the token `end`. Returns them as one select list in the
 * order of the parameters, or undefined if the cursor has none.
 */
export function readCursorArguments(
  p: Parser,
  name: string,
  cursor: BoundCursor,
  end: string,
): Sql | undefined {
  const names = cursor.parameters.map((parameter) => parameter.name);
  const hasParameters = names.length > 0;
  if (p.at('(') !== hasParameters) {
    throw p.error(
      'syntax_error',
      `cursor "${name}" has ${hasParameters ? '' : 'no '}arguments`,
      p.peek(),
    );
  }
  if (!hasParameters) {
    p.expect(end);
    return undefined;
  }
  const start = p.take().end;
  const texts: string[] = [];
  let anyNamed = false;
  for (let written = 0; written < names.length; written++) {
    const first = p.peek();
    let position = written;
    if (first.names.length === 1 && [':=', '=>'].includes(p.peek(1).spelling)) {
      position = names.indexOf(p.take().value);
      if (position < 0)
        throw p.error(
          'syntax_error',
          `cursor "${name}" has no argument named "${first.value}"`,
          first,
        );
      p.take();
      anyNamed = true;
    }
    if (position in texts) {
      throw p.error(
        'syntax_error',
        `value for parameter "${names[position]}" of cursor "${name}" specified more than once`,
        first,
      );
    }
    texts[position] = readExpression(p, [',', ')'], '," or ")').text;
    const isLast = written === names.length - 1;
    if (isLast !== (p.previous.spelling === ')')) {
      throw p.error(
        'syntax_error',
        `${isLast ? 'too many' : 'not enough'} arguments for cursor "${name}"`,
        p.previous,
      );
    }
  }
  const list = texts.map((text, i) =>
    anyNamed ? `${text} AS ${quoteIdentifier(names[i])}` : text,
  );
  const sql = p.embed('expression', { start, end: p.previous.start }, list.join(', '));
  p.expect(end);
  return sql;
}

export function readFetch(p: Parser): Fetch {
  const first = p.take();
  const kind = first.spelling === 'fetch' ? 'fetch' : 'move';
  const { direction, count } = readDirection(p);
  const cursor = readCursorVariable(p);
  if (kind === 'fetch') p.expect('into');
  const targets = kind === 'fetch' ? readTargets(p) : [];
  p.expect(';');
  if (kind === 'fetch' && count !== 1 && (direction === 'forward' || direction === 'backward')) {
    throw p.error('feature_not_supported', 'FETCH statement cannot return multiple rows', first);
  }
  return { kind, cursor, direction, count, targets, ...p.since(first) };
}

function readDirection(p: Parser): Pick<Fetch, 'direction' | 'count'> {
  const readCount = (): Sql => readExpression(p, ['from', 'in'], 'FROM or IN');
  const beforeFrom = (
    direction: Fetch['direction'],
    count: number,
  ): Pick<Fetch, 'direction' | 'count'> => {
    if (!p.accept('from', 'in')) throw p.syntaxError('expected FROM or IN');
    return { direction, count };
  };
  if (p.peek().kind === 'end') throw p.syntaxError('unexpected end of function definition');
  const word = p.accept(
    'next',
    'prior',
    'first',
    'last',
    'absolute',
    'relative',
    'forward',
    'backward',
  );
  if (word === 'next' || word === 'prior')
    return beforeFrom(word === 'next' ? 'forward' : 'backward', 1);
  if (word === 'first' || word === 'last') return beforeFrom('absolute', word === 'first' ? 1 : -1);
  if (word === 'absolute' || word === 'relative') return { direction: word, count: readCount() };
  const direction = word === 'backward' ? word : 'forward';
  if (p.accept('all')) return beforeFrom(direction, Infinity);
  if (p.accept('from', 'in') || (!word && p.lookUp(p.peek()))) return { direction, count: 1 };
  return { direction, count: readCount() };
}

export function readClose(p: Parser): Close {
  const first = p.take();
  const cursor = readCursorVariable(p);
  p.expect(';');
  return { kind: 'close', cursor, ...p.since(first) };
}
