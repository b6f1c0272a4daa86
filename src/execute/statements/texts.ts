import { isPlannable } from '../../analyze/statement.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import { placeError } from '../../syntax/positions.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { PreparedStatement, type Origin } from './prepared.js';

/** Longer texts are mostly data or definitions, and are not sent twice. */
const LONGEST_CACHED = { query: 20_000, utility: 500 } as const;

export function parseText(sql: string, origin: Origin): ParsedStatement[] {
  try {
    return parseStatements(sql);
  } catch (error) {
    throw placeError(error, sql, origin);
  }
}

export function isWorthCaching(sql: string, statements: readonly ParsedStatement[]): boolean {
  if (sql.length <= LONGEST_CACHED.utility) return true;
  return sql.length <= LONGEST_CACHED.query && statements.some(({ node }) => isPlannable(node));
}

/**
 * The statements of a text, shared by all connections that send it. Each behaves as if it had just
 * been parsed.
 */
export function cachedStatements(
  cx: ExecutionContext,
  sql: string,
  parameterTypes: readonly Oid[] = [],
  origin: Origin = 'internal',
): readonly PreparedStatement[] {
  const key =
    sql.length <= LONGEST_CACHED.query ? `T${origin} ${parameterTypes.join()} ${sql}` : '';
  const known = cx.statements.get<readonly PreparedStatement[]>(key);
  if (known) {
    for (const statement of known) statement.renew(cx);
    return known;
  }
  const parsed = parseText(sql, origin);
  const statements = parsed.map(
    (each) => new PreparedStatement(each, origin, { parameterTypes: [...parameterTypes] }),
  );
  if (isWorthCaching(sql, parsed)) cx.statements.set(key, statements, sql);
  return statements;
}
