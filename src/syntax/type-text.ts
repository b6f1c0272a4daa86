import { sqlError, SqlError } from '../errors/sql-error.js';
import { nodeAs, nodesAs, type TypeName } from './nodes.js';
import { parseStatements } from './parser.js';
import { scan } from './scanner.js';

/** The parser reads only statements. In this one, little but the end can follow a type's name. */
const PREFIX = 'DROP TYPE IF EXISTS ';
const INVALID = 'invalid type name';

/**
 * Refuses what DROP TYPE would accept after the name: more names, CASCADE or RESTRICT, a semicolon.
 */
function requireOneName(text: string): void {
  let depth = 0;
  const tokens = scan(text);
  for (const [i, { kind, value, start, end }] of tokens.entries()) {
    if (kind === 'symbol') depth += Number(value === '(') - Number(value === ')');
    const isBehavior =
      kind === 'word' && /^(cascade|restrict)$/.test(value) && i > 0 && tokens[i - 1].value !== '.';
    if (depth > 0 || !(isBehavior || (kind === 'symbol' && ',;'.includes(value)))) continue;
    throw sqlError('syntax_error', `syntax error at or near "${text.slice(start, end)}"`);
  }
}

/** Reads a type's name that stands alone, such as the text of a `regtype`. */
export function parseTypeName(text: string): TypeName {
  const invalid = `${INVALID} "${text}"`;
  let typeName: TypeName | undefined;
  try {
    const [statement] = text.trim() === '' ? [] : parseStatements(PREFIX + text);
    requireOneName(text);
    [typeName] = nodesAs(nodeAs(statement?.node, 'DropStmt')?.objects, 'TypeName');
  } catch (error) {
    if (error instanceof SqlError)
      Object.assign(error.fields, { location: undefined, innerContext: [{ text: invalid }] });
    throw error;
  }
  if (!typeName || typeName.setof) throw sqlError('syntax_error', invalid);
  return typeName;
}

/**
 * Whether `parseTypeName` failed on an empty text or on SETOF, rather than on a syntax error.
 * PostgreSQL counts those as bad input.
 */
export function isInvalidTypeName(error: unknown): boolean {
  return error instanceof SqlError && error.is('syntax_error') && error.message.startsWith(INVALID);
}
