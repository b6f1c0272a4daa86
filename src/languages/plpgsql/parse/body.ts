/**
 * The PL/pgSQL parser, a recursive descent that starts here and goes on in statements.ts. Its state
 * is a `Parser` (parser.ts). Embedded SQL is cut out as text (sql-text.ts): its syntax may be
 * checked here, but it is analysed later.
 */
import type { AnalysisContext } from '../../../analyze/analysis.js';
import type { ContextLine } from '../../../errors/frame.js';
import { sqlError, SqlError } from '../../../errors/sql-error.js';
import { refuseEscapedQuotes } from '../../../syntax/backslash-strings.js';
import { SYSTEM_COLUMN_TYPES } from '../../../tree/expression.js';
import { TYPE } from '../../../types/oids.js';
import type { Oid } from '../../../types/value.js';
import type { Body, Header, Variable } from '../ast.js';
import { plainType } from './data-types.js';
import { Parser, type ParseOptions } from './parser.js';
import { readBlock, readLabelName } from './statements.js';

const TRIGGER_VARIABLES: readonly (readonly [string, Oid])[] = [
  ['new', TYPE.record],
  ['old', TYPE.record],
  ['tg_name', TYPE.name],
  ['tg_when', TYPE.text],
  ['tg_level', TYPE.text],
  ['tg_op', TYPE.text],
  ['tg_relid', TYPE.oid],
  ['tg_relname', TYPE.name],
  ['tg_table_name', TYPE.name],
  ['tg_table_schema', TYPE.name],
  ['tg_nargs', TYPE.int4],
  ['tg_argv', TYPE.textArray],
];

const EVENT_TRIGGER_VARIABLES: readonly (readonly [string, Oid])[] = [
  ['tg_event', TYPE.text],
  ['tg_tag', TYPE.text],
];

const CONFLICT_RULES = new Map<string, Body['conflict']>([
  ['error', 'error'],
  ['use_variable', 'variable'],
  ['use_column', 'column'],
]);

/**
 * Parses a body, resolving its variables and their types. An error has a `location` in the source
 * where there is one to give, and a last line of `innerContext` that says which line it is near.
 */
export function parseBody(
  cx: AnalysisContext,
  header: Header,
  source: string,
  options: ParseOptions,
): Body {
  const p = new Parser(cx, header, source, options);
  try {
    refuseEscapedQuotes(cx, source);
    const parameters = declareParameters(p);
    const implicit = declareImplicitVariables(p);
    const directives = readDirectives(p);
    const block = readBlock(p, readLabelName(p));
    p.accept(';');
    if (p.peek().kind !== 'end') throw p.syntaxError();
    return {
      header,
      source,
      block,
      ...parameters,
      implicit,
      ...directives,
      variables: p.variables,
      statements: p.statements,
    };
  } catch (error) {
    if (error instanceof SqlError) {
      error.fields.innerContext = [
        ...(error.fields.innerContext ?? []),
        compilationContext(header.name, p.latestLine),
      ];
    }
    throw error;
  }
}

export function compilationContext(routineName: string, line = 1): ContextLine {
  return { text: `compilation of PL/pgSQL function "${routineName}" near line ${line}` };
}

function declareParameters(p: Parser): Pick<Body, 'inputs' | 'outputs'> {
  const inputs: Variable[] = [];
  const outputs: Variable[] = [];
  p.header.parameters.forEach(({ name, type, isInput, isOutput }, i) => {
    if (name !== undefined && p.scope.own(name)) {
      throw sqlError('invalid_function_definition', `parameter name "${name}" used more than once`);
    }
    const variable = p.declare(name ?? `$${i + 1}`, 'parameter', plainType(p, type));
    p.scope = p.scope.declare(`$${i + 1}`, variable);
    if (isInput) inputs.push(variable);
    if (isOutput) outputs.push(variable);
  });
  // PostgreSQL numbers the row that gathers the outputs as if it were a variable.
  if (outputs.length > (p.header.kind === 'procedure' ? 0 : 1)) p.nextNumber();
  return { inputs, outputs };
}

function declareImplicitVariables(p: Parser): Map<string, Variable> {
  const { kind, returns, hasPolymorphicResult, parameters } = p.header;
  const hasResultVariable = hasPolymorphicResult && !parameters.some(({ isOutput }) => isOutput);
  const variables = [
    ...(kind === 'trigger' ? TRIGGER_VARIABLES : []),
    ...(kind === 'event trigger' ? EVENT_TRIGGER_VARIABLES : []),
    ...(hasResultVariable ? [['$0', returns] as const] : []),
    ['found', TYPE.bool] as const,
  ];
  const implicit = new Map(
    variables.map(([name, type]) => [name, p.declare(name, 'implicit', plainType(p, type))]),
  );
  for (const row of [implicit.get('new'), implicit.get('old')]) {
    if (!row) continue;
    row.systemColumns = systemColumnsOf(row, p.source);
    for (const hidden of row.systemColumns.values()) implicit.set(hidden.name, hidden);
  }
  return implicit;
}

/** A variable for each system column that the source may name. They are in no scope. */
function systemColumnsOf(row: Variable, source: string): Map<string, Variable> {
  const folded = source.toLowerCase();
  const named = Object.entries(SYSTEM_COLUMN_TYPES).filter(([column]) => folded.includes(column));
  return new Map(
    named.map(([column, type]) => [
      column,
      { ...row, name: `${row.name}.${column}`, type, isRecord: false },
    ]),
  );
}

function readDirectives(p: Parser): Pick<Body, 'conflict' | 'printStrictParameters'> {
  let conflict = p.cx.setting('plpgsql.variable_conflict');
  let printStrictParameters = p.cx.setting('plpgsql.print_strict_params');
  while (p.accept('#')) {
    const directive = p.expect('option', 'variable_conflict', 'print_strict_params').spelling;
    if (directive === 'option') p.expect('dump');
    else if (directive === 'variable_conflict')
      conflict = p.expect(...CONFLICT_RULES.keys()).spelling;
    else printStrictParameters = readOnOrOff(p);
  }
  return {
    conflict: CONFLICT_RULES.get(conflict)!,
    printStrictParameters: printStrictParameters === 'on',
  };
}

function readOnOrOff(p: Parser): string {
  const option = p.identifier();
  if (option === 'on' || option === 'off') return option;
  throw sqlError('internal_error', `unrecognized print_strict_params option ${option}`);
}
