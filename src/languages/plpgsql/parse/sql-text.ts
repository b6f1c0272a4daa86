import type {
  Assignment,
  Into,
  QuerySource,
  SourceRange,
  Sql,
  SqlStatement,
  Target,
} from '../ast.js';
import type { Parser } from './parser.js';
import type { Token } from './tokens.js';

/**
 * Takes tokens through the first of `ends` that is outside brackets, which becomes `p.previous`,
 * and returns the range before it. `expected` is how an error message names `ends`.
 */
export function readRange(
  p: Parser,
  noun: 'expression' | 'statement',
  ends: readonly string[],
  expected = ends[0].toUpperCase(),
): SourceRange {
  const first = p.peek();
  let end = first.start;
  for (let depth = 0, token; ; end = token.end) {
    token = p.take();
    const { spelling } = token;
    if (depth === 0 && ends.includes(spelling)) break;
    if (token.names.length > 1) p.lookUp(token);
    if (spelling === '(' || spelling === '[') depth++;
    else if (spelling === ')' || spelling === ']') depth--;
    const isOver = token.kind === 'end' || spelling === ';';
    if (depth < 0 || (isOver && depth > 0)) throw p.syntaxError('mismatched parentheses', token);
    if (isOver) throw p.error('syntax_error', `missing "${expected}" at end of SQL ${noun}`, token);
  }
  if (end === first.start)
    throw p.syntaxError(
      noun === 'expression' ? 'missing expression' : 'missing SQL statement',
      first,
    );
  return { start: first.start, end };
}

export function readExpression(p: Parser, ends: readonly string[] = [';'], expected?: string): Sql {
  return p.checked(p.embed('expression', readRange(p, 'expression', ends, expected)));
}

export function readStatement(p: Parser): Sql {
  return p.checked(p.embed('statement', readRange(p, 'statement', [';'])));
}

/** Expressions between commas, up to one of `ends`. */
export function readExpressions(p: Parser, ends: readonly string[], expected: string): Sql[] {
  const list: Sql[] = [];
  do list.push(readExpression(p, [',', ...ends], expected));
  while (p.previous.spelling === ',');
  return list;
}

/** What follows EXECUTE where a query is wanted. */
export function readDynamicQuery(p: Parser, end: string, expected: string): QuerySource {
  const sql = readExpression(p, [end, 'using'], expected);
  const using =
    p.previous.spelling === 'using' ? readExpressions(p, [end], `, or ${end.toUpperCase()}`) : [];
  return { dynamic: true, sql, using };
}

export function readAssignment(p: Parser, target: Target & { readonly names: number }): Assignment {
  const first = p.peek();
  p.assignable(target);
  const operator = findAssignmentOperator(p);
  const range = readRange(p, 'statement', [';']);
  if (!operator.accepted) throw p.syntaxError('syntax error', operator.token);
  const { start, end } = operator.token;
  const assigns = {
    target,
    names: first.names.slice(0, target.names),
    operator: start - range.start,
    value: end - range.start,
  };
  const sql = p.checked({ ...p.embed('assignment', range), assigns });
  return { kind: 'assignment', target, sql, ...p.since(first) };
}

/** Looks ahead, past the target's subscripts and fields. */
function findAssignmentOperator(p: Parser): { token: Token; accepted: boolean } {
  for (let distance = 1, depth = 0; ; distance++) {
    const token = p.peek(distance);
    const { spelling } = token;
    if (token.kind === 'end' || spelling === ';')
      return { token: { ...token, kind: 'end' }, accepted: false };
    if (spelling === '[') depth++;
    else if (spelling === ']') depth--;
    else if (depth <= 0 && spelling !== '.' && p.peek(distance - 1).spelling !== '.') {
      return { token, accepted: spelling === ':=' || spelling === '=' };
    }
  }
}

/** A statement that is plain SQL, apart from an INTO clause anywhere in it. */
export function readSqlStatement(p: Parser): SqlStatement {
  const first = p.peek();
  const definesRoutine = startsRoutineDefinition(p);
  let into: (Into & SourceRange) | undefined;
  let parentheses = 0;
  let blocks = 0;
  for (let before = p.take(); ; before = p.previous) {
    const token = p.take();
    const { spelling } = token;
    if (token.kind === 'end') throw p.syntaxError('unexpected end of function definition', token);
    if (token.names.length > 1) p.lookUp(token);
    if (spelling === '(') parentheses++;
    else if (spelling === ')' && parentheses > 0) parentheses--;
    if (definesRoutine && parentheses === 0) {
      if (spelling === 'begin' || spelling === 'case') blocks++;
      else if (spelling === 'end' && blocks > 0) blocks--;
    }
    if (spelling === ';' && parentheses === 0 && blocks === 0) break;
    if (spelling !== 'into') continue;
    // The INTO of INSERT, MERGE and IMPORT FOREIGN SCHEMA belongs to the SQL.
    if (['insert', 'merge'].includes(before.spelling) || first.spelling === 'import') continue;
    if (into) throw p.syntaxError('INTO specified more than once', token);
    into = { ...readInto(p), start: token.start, end: p.peek().start };
  }
  const { source, previous: semicolon } = p;
  const text = into
    ? source.slice(first.start, into.start) +
      ' '.repeat(into.end - into.start) +
      source.slice(into.end, semicolon.start)
    : source.slice(first.start, semicolon.start);
  const trimmed = text.trimEnd();
  const sql = p.checked(
    p.embed('statement', { start: first.start, end: first.start + trimmed.length }, trimmed),
  );
  return { kind: 'sql', sql, into, ...p.since(first) };
}

/** CREATE FUNCTION and CREATE PROCEDURE may hold semicolons, between BEGIN ATOMIC and END. */
function startsRoutineDefinition(p: Parser): boolean {
  if (!p.at('create')) return false;
  const noun =
    p.peek(1).spelling === 'or' && p.peek(2).spelling === 'replace' ? p.peek(3) : p.peek(1);
  return noun.spelling === 'function' || noun.spelling === 'procedure';
}

export function isWholeRecord({ variable, field }: Target): boolean {
  return variable.isRecord && field === undefined;
}

export function readInto(p: Parser): Into {
  const strict = p.accept('strict') !== undefined;
  return { strict, targets: readTargets(p) };
}

export function readTargets(p: Parser): Target[] {
  const first = p.assignable(p.reference());
  if (!isWholeRecord(first)) return readScalarTargets(p, first);
  if (p.at(','))
    throw p.error(
      'syntax_error',
      'record variable cannot be part of multiple-item INTO list',
      p.peek(),
    );
  return [first];
}

/** The rest of a list whose first item has been taken. */
export function readScalarTargets(p: Parser, first: Target): Target[] {
  const targets = [p.assignable(first)];
  while (p.accept(',')) targets.push(scalar(p, p.assignable(p.reference())));
  p.nextNumber();
  return targets;
}

/** Refuses a whole record. `target` must be the last token taken, which the error quotes. */
export function scalar(p: Parser, target: Target): Target {
  if (isWholeRecord(target))
    throw p.error(
      'syntax_error',
      `"${p.previous.names.join('.')}" is not a scalar variable`,
      target,
    );
  return target;
}
