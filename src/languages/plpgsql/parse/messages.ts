import { codesNamed } from '../../../errors/conditions.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { Assert, DiagnosticsItem, GetDiagnostics, Raise, RaiseOption, Sql } from '../ast.js';
import type { Parser } from './parser.js';
import { readExpression, readExpressions, scalar } from './sql-text.js';

const LEVELS = ['exception', 'warning', 'notice', 'info', 'log', 'debug'];
const OPTIONS: RaiseOption[] = [
  'errcode',
  'message',
  'detail',
  'hint',
  'column',
  'constraint',
  'datatype',
  'table',
  'schema',
];
const CURRENT_ITEMS: DiagnosticsItem[] = ['row_count', 'pg_routine_oid', 'pg_context'];
const STACKED_ITEMS: DiagnosticsItem[] = [
  'pg_context',
  'returned_sqlstate',
  'message_text',
  'pg_exception_detail',
  'pg_exception_hint',
  'pg_exception_context',
  'column_name',
  'constraint_name',
  'pg_datatype_name',
  'table_name',
  'schema_name',
];

export function isSqlState(text: string): boolean {
  return /^[0-9A-Z]{5}$/.test(text);
}

export function requireCodes(conditionName: string): string[] {
  const codes = codesNamed(conditionName);
  if (codes.length === 0)
    throw sqlError('undefined_object', `unrecognized exception condition "${conditionName}"`);
  return codes;
}

/** `SQLSTATE '22012'` or a name, with the codes that it stands for. */
export function readCondition(p: Parser): { name: string; codes: string[] } {
  const name = p.identifier();
  if (name !== 'sqlstate') return { name, codes: requireCodes(name) };
  if (p.peek().kind !== 'string') throw p.syntaxError();
  if (!isSqlState(p.peek().value)) throw p.syntaxError('invalid SQLSTATE code');
  const { value } = p.take();
  return { name: value, codes: [value] };
}

export function readRaise(p: Parser): Raise {
  const first = p.take();
  p.latestLine = p.lineAt(first.start);
  if (p.accept(';'))
    return { kind: 'raise', level: 'EXCEPTION', args: [], options: [], ...p.since(first) };
  const level = (p.accept(...LEVELS) ?? 'exception').toUpperCase() as Raise['level'];
  if (p.peek().kind === 'end') throw p.syntaxError('unexpected end of function definition');
  let format: string[] | undefined;
  let condition: Raise['condition'];
  let args: Sql[] = [];
  if (p.peek().kind === 'string') {
    if (/[un]/i.test(p.source[p.peek().start])) throw p.syntaxError();
    format = splitFormat(p.take().value);
    if (p.expect(',', ';', 'using').spelling === ',')
      args = readExpressions(p, [';', 'using'], ', or ; or USING');
  } else if (!p.accept('using')) {
    if (!p.at('sqlstate') && p.lookUp(p.peek())) throw p.syntaxError();
    const { name, codes } = readCondition(p);
    condition = { name, code: codes[0] };
    p.expect(';', 'using');
  }
  const options = p.previous.spelling === 'using' ? readRaiseOptions(p) : [];
  if (format && format.length - 1 !== args.length) {
    throw sqlError(
      'syntax_error',
      `too ${format.length - 1 < args.length ? 'many' : 'few'} parameters specified for RAISE`,
    );
  }
  return { kind: 'raise', level, condition, format, args, options, ...p.since(first) };
}

function splitFormat(format: string): string[] {
  const parts = [''];
  for (const piece of format.split(/(%%?)/)) {
    if (piece === '%') parts.push('');
    else parts[parts.length - 1] += piece === '%%' ? '%' : piece;
  }
  return parts;
}

function readRaiseOptions(p: Parser): Raise['options'] {
  const options = [];
  do {
    if (p.peek().kind === 'end') throw p.syntaxError('unexpected end of function definition');
    const name = p.accept(...OPTIONS);
    if (!name) throw p.syntaxError('unrecognized RAISE statement option');
    if (!p.accept('=', ':=')) throw p.syntaxError('syntax error, expected "="');
    options.push({ name, value: readExpression(p, [',', ';'], ', or ;') });
  } while (p.previous.spelling === ',');
  return options;
}

export function readAssert(p: Parser): Assert {
  const first = p.take();
  const condition = readExpression(p, [',', ';'], ', or ;');
  const message = p.previous.spelling === ',' ? readExpression(p) : undefined;
  return { kind: 'assert', condition, message, ...p.since(first) };
}

export function readGetDiagnostics(p: Parser): GetDiagnostics {
  const first = p.take();
  const stacked = p.accept('current', 'stacked') === 'stacked';
  p.expect('diagnostics');
  const items = [];
  do {
    const target = scalar(p, p.reference());
    if (p.at('['))
      throw p.error(
        'syntax_error',
        `"${p.previous.names.join('.')}" is not a scalar variable`,
        target,
      );
    p.assignable(target);
    p.expect('=', ':=');
    const item = p.accept(...CURRENT_ITEMS, ...STACKED_ITEMS);
    if (!item) throw p.syntaxError('unrecognized GET DIAGNOSTICS item');
    items.push({ target, item });
  } while (p.accept(','));
  p.expect(';');
  const allowed = stacked ? STACKED_ITEMS : CURRENT_ITEMS;
  const misplaced = items.find(({ item }) => !allowed.includes(item))?.item;
  if (misplaced) {
    const area = stacked ? 'STACKED' : 'CURRENT';
    throw p.error(
      'syntax_error',
      `diagnostics item ${misplaced.toUpperCase()} is not allowed in GET ${area} DIAGNOSTICS`,
      first,
    );
  }
  return { kind: 'getDiagnostics', stacked, items, ...p.since(first) };
}
