import { js, Remark, type Code } from '../../../codegen/code.js';
import type { Statement } from '../ast.js';
import { compileAssignment } from './assignments.js';
import { compileBlock } from './blocks.js';
import { compileCase, compileIf } from './conditionals.js';
import { compileClose, compileFetch, compileOpen } from './cursors.js';
import type { Generator } from './generator.js';
import { compileExit, compileLoop } from './loops.js';
import { compileAssert, compileGetDiagnostics, compileRaise } from './messages.js';
import {
  compileCall,
  compileEndTransaction,
  compileExecute,
  compilePerform,
  compileSql,
} from './queries.js';
import { compileReturn, compileReturnNext, compileReturnQuery } from './returns.js';

type Compiler<Kind> = (g: Generator, statement: Statement & { readonly kind: Kind }) => Code;

const COMPILERS: { readonly [Kind in Statement['kind']]: Compiler<Kind> } = {
  block: compileBlock,
  assignment: compileAssignment,
  if: compileIf,
  case: compileCase,
  loop: compileLoop,
  exit: compileExit,
  continue: compileExit,
  return: compileReturn,
  returnNext: compileReturnNext,
  returnQuery: compileReturnQuery,
  raise: compileRaise,
  assert: compileAssert,
  getDiagnostics: compileGetDiagnostics,
  sql: compileSql,
  perform: compilePerform,
  execute: compileExecute,
  call: compileCall,
  do: compileCall,
  commit: compileEndTransaction,
  rollback: compileEndTransaction,
  open: compileOpen,
  fetch: compileFetch,
  move: compileFetch,
  close: compileClose,
};

export function compileStatements(g: Generator, statements: readonly Statement[]): Code {
  return js`${statements.map((statement) => compileStatement(g, statement))}`;
}

function compileStatement(g: Generator, statement: Statement): Code {
  const compile = COMPILERS[statement.kind] as Compiler<Statement['kind']>;
  const remark = new Remark('own line', () => {
    const [firstLine] = g.body.source.slice(statement.start, statement.end).split('\n', 1);
    return `line ${statement.line}: ${firstLine}`;
  });
  return js`${remark} ${g.count(statement)} ${g.during(statement, () => compile(g, statement))}\n`;
}
