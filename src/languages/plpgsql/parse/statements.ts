import { TYPE } from '../../../types/oids.js';
import type {
  Block,
  Branch,
  Case,
  Exceptions,
  Handler,
  If,
  Label,
  Loop,
  Statement,
} from '../ast.js';
import { readClose, readFetch, readOpen } from './cursors.js';
import { plainType } from './data-types.js';
import { readDeclarations } from './declarations.js';
import { readLoopControl } from './loop-controls.js';
import { readAssert, readCondition, readGetDiagnostics, readRaise } from './messages.js';
import type { Parser } from './parser.js';
import {
  readCall,
  readEndTransaction,
  readExecute,
  readExit,
  readPerform,
  readReturn,
} from './simple-statements.js';
import { readAssignment, readExpression, readSqlStatement } from './sql-text.js';

const READERS = new Map<string, (p: Parser) => Statement>([
  ['assert', readAssert],
  ['call', readCall],
  ['case', readCase],
  ['close', readClose],
  ['commit', readEndTransaction],
  ['continue', readExit],
  ['do', readCall],
  ['execute', readExecute],
  ['exit', readExit],
  ['fetch', readFetch],
  ['get', readGetDiagnostics],
  ['if', readIf],
  ['move', readFetch],
  ['open', readOpen],
  ['perform', readPerform],
  ['raise', readRaise],
  ['return', readReturn],
  ['rollback', readEndTransaction],
  ...['<<', 'declare', 'begin', 'loop', 'while', 'for', 'foreach'].map(
    (word) => [word, readLabelled] as const,
  ),
]);

/** PL/pgSQL's own words that start no statement, and so are not handed to SQL either. */
const INNER_KEYWORDS = new Set(
  `absolute alias and array backward chain collate column column_name constant constraint constraint_name current cursor
  datatype debug default detail diagnostics dump elseif elsif errcode error exception first forward hint info is last log
  message message_text next no notice option pg_context pg_datatype_name pg_exception_context pg_exception_detail
  pg_exception_hint pg_routine_oid print_strict_params prior query relative returned_sqlstate reverse row_count rowtype
  schema schema_name scroll slice sqlstate stacked table table_name type use_column use_variable variable_conflict
  warning`.split(/\s+/),
);

/** Stops at the first token that starts no statement. */
function readStatements(p: Parser): Statement[] {
  return p.nested(() => {
    const statements: Statement[] = [];
    for (;;) {
      if (p.accept('null')) {
        p.expect(';');
        continue;
      }
      const statement = readStatement(p);
      if (!statement) return statements;
      statements.push(statement);
      p.statements.push(statement);
    }
  });
}

function readStatement(p: Parser): Statement | undefined {
  const token = p.peek();
  const isName = token.names.length > 0;
  const looksAssigned = isName && [':=', '=', '['].includes(p.peek(1).spelling);
  const target = looksAssigned || token.names.length > 1 ? p.lookUp(token) : undefined;
  if (target) return readAssignment(p, target);
  const reader = READERS.get(token.spelling);
  if (reader) return reader(p);
  if (!isName || INNER_KEYWORDS.has(token.spelling)) return undefined;
  if (looksAssigned || p.peek(1).spelling === '.') throw p.notAVariable(token);
  return readSqlStatement(p);
}

export function readLabelName(p: Parser): string | undefined {
  if (!p.accept('<<')) return undefined;
  const name = p.identifier();
  p.expect('>>');
  return name;
}

function readLabelled(p: Parser): Block | Loop {
  const name = readLabelName(p);
  const statement = p.at('loop', 'while', 'for', 'foreach')
    ? readLoop(p, name)
    : readBlock(p, name);
  p.expect(';');
  return statement;
}

function readEndLabel(p: Parser, { name }: Label): void {
  if (p.peek().names.length !== 1) return;
  const token = p.take();
  if (token.value === name) return;
  const problem =
    name === undefined ? 'specified for unlabeled block' : `differs from block's label "${name}"`;
  throw p.error('syntax_error', `end label "${token.value}" ${problem}`, token);
}

export function readBlock(p: Parser, name: string | undefined): Block {
  const label: Label = { name, of: 'block' };
  const first = p.peek();
  return p.within(label, () => {
    const variables = readDeclarations(p);
    const begin = p.expect('begin');
    const body = readStatements(p);
    const exceptions = p.at('exception') ? readExceptions(p) : undefined;
    p.expect('end');
    readEndLabel(p, label);
    return { kind: 'block', label, variables, body, exceptions, ...p.since(first, begin) };
  });
}

function readExceptions(p: Parser): Exceptions {
  const keyword = p.take();
  const [sqlstate, sqlerrm] = ['sqlstate', 'sqlerrm'].map((name) =>
    p.declare(name, 'implicit', plainType(p, TYPE.text), keyword, { constant: true }),
  );
  const handlers: Handler[] = [];
  do {
    const first = p.expect('when');
    const conditions: string[] = [];
    do conditions.push(...(p.accept('others') ? ['others'] : readCondition(p).codes));
    while (p.accept('or'));
    p.expect('then');
    handlers.push({ conditions, body: readStatements(p), ...p.since(first) });
  } while (p.at('when'));
  return { sqlstate, sqlerrm, handlers };
}

function readLoop(p: Parser, name: string | undefined): Loop {
  const label: Label = { name, of: 'loop' };
  const first = p.peek();
  return p.within(label, () => {
    const control = readLoopControl(p);
    const body = readStatements(p);
    p.expect('end');
    p.expect('loop');
    readEndLabel(p, label);
    return { kind: 'loop', label, control, body, ...p.since(first) };
  });
}

/** Starts after the keyword IF, ELSIF or WHEN. */
function readBranch(p: Parser): Branch {
  const first = p.previous;
  const line = p.lineAt(first.start);
  const condition = readExpression(p, ['then']);
  return { condition, body: readStatements(p), start: first.start, end: p.previous.end, line };
}

function readElseAndEnd(p: Parser, keyword: string): Statement[] | undefined {
  const otherwise = p.accept('else') ? readStatements(p) : undefined;
  for (const spelling of ['end', keyword, ';']) p.expect(spelling);
  return otherwise;
}

function readIf(p: Parser): If {
  const first = p.take();
  const branches = [readBranch(p)];
  while (p.accept('elsif', 'elseif')) branches.push(readBranch(p));
  return { kind: 'if', branches, otherwise: readElseAndEnd(p, 'if'), ...p.since(first) };
}

function readCase(p: Parser): Case {
  const first = p.take();
  const sql = p.accept('when') ? undefined : readExpression(p, ['when']);
  const written: Branch[] = [];
  do written.push(readBranch(p));
  while (p.accept('when'));
  const common = { kind: 'case', otherwise: readElseAndEnd(p, 'case'), ...p.since(first) } as const;
  if (!sql) return { ...common, branches: written };
  // The subject's type is a stand-in: the real one is known only when its expression has been
  // analysed.
  const variable = p.declare(
    `__Case__Variable_${p.lastNumber}__`,
    'subject',
    plainType(p, TYPE.int4),
    first,
  );
  const opening = `"${variable.name}" IN (`;
  const branches = written.map((branch) => {
    const { text, start, end } = branch.condition;
    const condition = {
      ...p.embed('expression', { start, end }, `${opening}${text})`),
      lead: opening.length,
    };
    return { ...branch, condition };
  });
  return { ...common, subject: { sql, variable }, branches };
}
