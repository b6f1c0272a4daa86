import type { LoopControl, Statement } from '../ast.js';

const LOOP_NAMES: Record<LoopControl['over'], string> = {
  nothing: 'LOOP',
  condition: 'WHILE',
  integers: 'FOR with integer loop variable',
  query: 'FOR over SELECT rows',
  cursor: 'FOR over cursor',
  array: 'FOREACH over array',
};

const NAMES: Partial<Record<Statement['kind'], string>> = {
  block: 'statement block',
  assignment: 'assignment',
  returnNext: 'RETURN NEXT',
  returnQuery: 'RETURN QUERY',
  sql: 'SQL statement',
};

/** What CONTEXT calls a statement. */
export function statementName(statement: Statement): string {
  if (statement.kind === 'getDiagnostics')
    return statement.stacked ? 'GET STACKED DIAGNOSTICS' : 'GET DIAGNOSTICS';
  if (statement.kind !== 'loop') return NAMES[statement.kind] ?? statement.kind.toUpperCase();
  const { control } = statement;
  return control.over === 'query' && control.query.dynamic
    ? 'FOR over EXECUTE statement'
    : LOOP_NAMES[control.over];
}
