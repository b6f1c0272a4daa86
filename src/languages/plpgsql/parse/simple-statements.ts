import type { Condition } from '../../../errors/conditions.js';
import { TYPE } from '../../../types/oids.js';
import type {
  Call,
  EndTransaction,
  Execute,
  Exit,
  Into,
  Perform,
  QuerySource,
  Return,
  ReturnQuery,
  Sql,
} from '../ast.js';
import { validSyntaxOf } from '../embedded-sql.js';
import type { Parser } from './parser.js';
import {
  readDynamicQuery,
  readExpression,
  readExpressions,
  readInto,
  readRange,
  readStatement,
} from './sql-text.js';

export function readExit(p: Parser): Exit {
  const first = p.take();
  const kind = first.spelling === 'exit' ? 'exit' : 'continue';
  const named = p.peek().names.length === 1 ? p.take() : undefined;
  const condition = p.expect(';', 'when').spelling === 'when' ? readExpression(p) : undefined;
  const label = p.scope.findLabel(
    named ? ({ name }) => name === named.value : ({ of }) => of === 'loop',
  );
  if (named && !label) {
    throw p.error(
      'syntax_error',
      `there is no label "${named.value}" attached to any block or loop enclosing this statement`,
      named,
    );
  }
  if (!label) {
    const message =
      kind === 'exit'
        ? 'EXIT cannot be used outside a loop, unless it has a label'
        : 'CONTINUE cannot be used outside a loop';
    throw p.error('syntax_error', message, first);
  }
  if (named && kind === 'continue' && label.of !== 'loop') {
    throw p.error('syntax_error', `block label "${named.value}" cannot be used in CONTINUE`, named);
  }
  return { kind, label, condition, ...p.since(first) };
}

export function readReturn(p: Parser): Return | ReturnQuery {
  const first = p.take();
  if (p.peek().kind === 'end') throw p.syntaxError('unexpected end of function definition');
  const form = p.accept('next', 'query');
  if (form && !p.header.returnsSet) {
    throw p.error(
      'datatype_mismatch',
      `cannot use RETURN ${form.toUpperCase()} in a non-SETOF function`,
      first,
    );
  }
  if (form === 'query') {
    const query: QuerySource = p.accept('execute')
      ? readDynamicQuery(p, ';', '; or USING')
      : { dynamic: false, sql: readStatement(p) };
    return { kind: 'returnQuery', query, ...p.since(first) };
  }
  const kind = form ? 'returnNext' : 'return';
  const refusal = whyNoValue(p, kind);
  if (refusal) {
    if (!p.accept(';'))
      throw p.error(refusal.condition, refusal.message, p.peek(), { hint: refusal.hint });
    return { kind, ...p.since(first) };
  }
  const only = p.peek(1).spelling === ';' ? p.lookUp(p.peek()) : undefined;
  return {
    kind,
    value: readExpression(p),
    variable: only?.field === undefined ? only?.variable : undefined,
    ...p.since(first),
  };
}

/** The error for giving RETURN a value in this routine, or undefined if it takes one. */
function whyNoValue(
  { header }: Parser,
  kind: Return['kind'],
): { condition: Condition; message: string; hint?: string } | undefined {
  const condition = 'datatype_mismatch';
  const refusal = `RETURN ${kind === 'return' ? '' : 'NEXT '}cannot have a parameter in`;
  if (kind === 'return') {
    if (header.returnsSet)
      return {
        condition,
        message: `${refusal} function returning set`,
        hint: 'Use RETURN NEXT or RETURN QUERY.',
      };
    if (header.returns === TYPE.void) {
      if (header.kind === 'procedure')
        return { condition: 'syntax_error', message: `${refusal} a procedure` };
      return { condition, message: `${refusal} function returning void` };
    }
  }
  return header.parameters.some(({ isOutput }) => isOutput)
    ? { condition, message: `${refusal} function with OUT parameters` }
    : undefined;
}

export function readPerform(p: Parser): Perform {
  const first = p.peek();
  const { start, end } = readRange(p, 'statement', [';']);
  // SELECT is one letter shorter than PERFORM.
  const sql = p.checked(
    p.embed('statement', { start: start + 1, end }, `SELECT${p.source.slice(first.end, end)}`),
  );
  return { kind: 'perform', sql, ...p.since(first) };
}

export function readCall(p: Parser): Call {
  const first = p.peek();
  const sql = readStatement(p);
  // Which arguments are outputs is known only once the procedure has been found.
  for (const variable of validSyntaxOf(sql)?.variables ?? []) variable.isReassigned = true;
  return { kind: first.spelling === 'call' ? 'call' : 'do', sql, ...p.since(first) };
}

export function readExecute(p: Parser): Execute {
  const first = p.take();
  const sql = readExpression(p, ['into', 'using', ';'], 'INTO or USING or ;');
  let into: Into | undefined;
  let using: Sql[] | undefined;
  while (p.previous.spelling !== ';') {
    if (p.previous.spelling === 'into' && !into) {
      into = readInto(p);
      p.take();
    } else if (p.previous.spelling === 'using' && !using)
      using = readExpressions(p, [';', 'into'], ', or ; or INTO');
    else throw p.syntaxError('syntax error', p.previous);
  }
  return { kind: 'execute', sql, into, using: using ?? [], ...p.since(first) };
}

export function readEndTransaction(p: Parser): EndTransaction {
  const first = p.take();
  let chain = false;
  if (p.accept('and')) {
    chain = !p.accept('no');
    p.expect('chain');
  }
  p.expect(';');
  return { kind: first.spelling === 'commit' ? 'commit' : 'rollback', chain, ...p.since(first) };
}
