import { sqlError, SqlError } from '../../errors/sql-error.js';
import { withEscapePrefixes } from '../../syntax/backslash-strings.js';
import { locationOf, nodeAs, someNode, stringOf, type Node } from '../../syntax/nodes.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import { byteLength, offsetAtByte, placeError } from '../../syntax/positions.js';
import { scan } from '../../syntax/scanner.js';
import type { Sql, Variable } from './ast.js';

/** The SQL parser takes only whole statements, so an expression is parsed as a select list. */
const SELECT = 'SELECT ';

export interface SqlSyntax {
  readonly statement: ParsedStatement;
  /**
   * For an assignment: the subscripts and fields that lead from its target to the part that is
   * replaced.
   */
  readonly indirection: Node[];
  /** Every variable that the SQL may refer to. Their values are its parameters, in this order. */
  readonly variables: readonly Variable[];
  /** `variables`, without an assignment's target if its old value is not read. */
  readonly read: readonly Variable[];
}

type Trees = Pick<SqlSyntax, 'statement' | 'indirection'>;

const trees = new WeakMap<Sql, Trees>();
const syntaxes = new WeakMap<Sql, SqlSyntax>();

/**
 * Parses the SQL, and throws on a syntax error. Unlike `syntaxOf` it does not look for variables:
 * defining a routine has no need of them, and many routines are never called.
 */
export function parseSql(sql: Sql): Trees {
  let found = trees.get(sql);
  if (!found) {
    const indirection = indirectionOf(sql);
    const text = sql.backslashesEscape ? withEscapePrefixes(valueText(sql)) : valueText(sql);
    found = {
      statement: sql.form === 'statement' ? parseOne(text) : parseSelectList(text),
      indirection,
    };
    trees.set(sql, found);
  }
  return found;
}

/** Locations in the tree, and in errors, are for `placeSqlError` and `bodyOffset` to interpret. */
export function syntaxOf(sql: Sql): SqlSyntax {
  let syntax = syntaxes.get(sql);
  if (!syntax) {
    const { statement, indirection } = parseSql(sql);
    const read = variablesIn(sql, [statement.node, indirection]);
    const variables = sql.assigns ? [...new Set([sql.assigns.target.variable, ...read])] : read;
    syntax = { statement, indirection, variables, read: indirection.length > 0 ? variables : read };
    syntaxes.set(sql, syntax);
  }
  return syntax;
}

/** Returns undefined on a syntax error, which is reported only when execution reaches the SQL. */
export function validSyntaxOf(sql: Sql): SqlSyntax | undefined {
  try {
    return syntaxOf(sql);
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** The location of the first character of the text. */
export function firstLocation(sql: Sql): number {
  return sql.form === 'statement' ? 0 : SELECT.length;
}

/** Where in the routine's body a location of the parse tree is. */
export function bodyOffset(sql: Sql, location: number): number {
  const offset = offsetAtByte(sql.text, location - firstLocation(sql)) - (sql.lead ?? 0);
  return Math.min(sql.end, sql.start + Math.max(0, offset));
}

/** Turns an error's location in the parse tree into a position in `sql.text`. */
export function placeSqlError(thrown: unknown, sql: Sql): void {
  if (!(thrown instanceof SqlError) || thrown.fields.location === undefined) return;
  thrown.fields.location -= firstLocation(sql);
  placeError(thrown, sql.text, 'internal');
}

/** The names in `a.b` or `$1`, including a final `*`. Undefined for any other node. */
export function referenceNames(node: Node | undefined): string[] | undefined {
  const parameter = nodeAs(node, 'ParamRef');
  if (parameter) return [`$${parameter.number ?? 0}`];
  return nodeAs(node, 'ColumnRef')?.fields?.map((field) =>
    'A_Star' in field ? '*' : stringOf(field),
  );
}

function variablesIn(sql: Sql, tree: unknown): Variable[] {
  const variables = new Set<Variable>();
  someNode(tree, (node) => {
    const cursor = nodeAs(node, 'CurrentOfExpr')?.cursor_name;
    const names = cursor === undefined ? referenceNames(node) : [cursor];
    const found = names && sql.scope.resolve(names);
    if (!found) return false;
    variables.add(found.variable);
    const systemColumn = found.variable.systemColumns?.get(names[found.used]);
    if (systemColumn) variables.add(systemColumn);
    return false;
  });
  return [...variables];
}

/** An assignment's target is blanked out rather than cut off, so that locations hold. */
function valueText({ text, assigns }: Sql): string {
  return assigns
    ? ' '.repeat(byteLength(text.slice(0, assigns.value))) + text.slice(assigns.value)
    : text;
}

function parseOne(text: string): ParsedStatement {
  const [statement] = parseStatements(text);
  if (!statement)
    throw sqlError('syntax_error', 'syntax error at end of input', { location: byteLength(text) });
  return statement;
}

function parseSelectList(text: string): ParsedStatement {
  const statement = parseOne(SELECT + text);
  const select = nodeAs(statement.node, 'SelectStmt')!;
  if (select.op === 'SETOP_NONE' && !select.intoClause) return statement;
  let depth = 0;
  const { start, end } = scan(statement.source).find(({ kind, value }) => {
    if (kind === 'symbol' && value === '(') depth++;
    if (kind === 'symbol' && value === ')') depth--;
    return (
      depth === 0 && kind === 'word' && ['into', 'union', 'intersect', 'except'].includes(value)
    );
  })!;
  throw syntaxErrorAt(statement.source, start, end);
}

function indirectionOf({ text, assigns }: Sql): Node[] {
  if (!assigns) return [];
  const written = text.slice(0, assigns.operator);
  if (!/[.[]/.test(written)) return [];
  const { node, source } = parseOne(SELECT + written);
  const value = nodeAs(nodeAs(node, 'SelectStmt')!.targetList![0], 'ResTarget')!.val;
  const { arg = value, indirection = [] } = nodeAs(value, 'A_Indirection') ?? {};
  const column = nodeAs(arg, 'ColumnRef');
  const parameter = nodeAs(arg, 'ParamRef');
  if (!column && !parameter) throw syntaxErrorAt(source, SELECT.length, source.length);
  const steps = [...(column?.fields ?? [arg!]), ...indirection];
  if (steps.some((step) => 'A_Star' in step)) {
    const location = locationOf(column ?? parameter);
    throw sqlError('feature_not_supported', 'row expansion via "*" is not supported here', {
      location,
    });
  }
  return steps.slice(assigns.names.length);
}

function syntaxErrorAt(source: string, start: number, end: number): SqlError {
  const location = byteLength(source.slice(0, start));
  return sqlError('syntax_error', `syntax error at or near "${source.slice(start, end)}"`, {
    location,
  });
}
