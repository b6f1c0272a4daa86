import type { AnalysisOptions } from '../analyze/analysis.js';
import { parsedLiterals } from '../analyze/coerce.js';
import { hasStableText } from '../analyze/properties.js';
import { analyzeStatement } from '../analyze/statement.js';
import { parseStatements, type ParsedStatement } from '../syntax/parser.js';
import { placeError } from '../syntax/positions.js';
import type { Expression } from '../tree/expression.js';
import type { Statement } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import type { Oid } from '../types/value.js';
import type { ExecutionContext } from './context.js';
import { compileStatement, Executable } from './executable.js';
import { Guarded } from './guard.js';

const CACHED_STATEMENTS = 500;
/** Longer texts are mostly data, and are not sent twice. */
const LONGEST_CACHED_TEXT = 20_000;

export type Origin = 'client' | 'internal';

/** A parsed statement, which is analysed when first needed and again whenever what it depends on has changed. */
export class PreparedStatement {
  private executable = this.guarded();
  /** Whether its plan holds a value that might come out differently now, such as that of the literal 'today'. */
  readsSession = false;

  constructor(
    readonly parsed: ParsedStatement,
    private readonly origin: Origin,
    private readonly options: AnalysisOptions = {},
  ) {}

  plan(cx: ExecutionContext): Executable {
    return this.executable.get(cx);
  }

  forget(): void {
    this.executable = this.guarded();
  }

  private guarded(): Guarded<Executable> {
    return new Guarded((cx) => {
      try {
        const statement = analyzeStatement(cx, this.parsed.node, this.options);
        const executable = compileStatement(cx, statement);
        this.readsSession = executable.ranRoutines || holdsSessionValue(cx, statement);
        return executable;
      } catch (error) {
        throw placeError(error, this.parsed.source, this.origin);
      }
    });
  }
}

export function holdsSessionValue(cx: ExecutionContext, statement: Statement): boolean {
  const isContextual = (node: Expression): boolean =>
    node.kind === 'constant' && parsedLiterals.has(node) && hasStableText(cx.catalog, node.type);
  return findExpression(statement, isContextual, true) !== undefined;
}

const cache = new Map<string, readonly PreparedStatement[]>();
const seenOnce = new Set<string>();

/** A text is kept from its second use on, so that a script's one-off statements neither live long nor evict others. */
function remember(key: string, statements: readonly PreparedStatement[]): void {
  if (!seenOnce.delete(key)) {
    if (seenOnce.add(key).size > CACHED_STATEMENTS) seenOnce.clear();
    return;
  }
  if (cache.set(key, statements).size > CACHED_STATEMENTS) cache.delete(cache.keys().next().value!);
}

function cacheKey(sql: string, parameterTypes: readonly Oid[], origin: Origin): string {
  return `${origin} ${parameterTypes.join()} ${sql}`;
}

/** As `cachedStatements`, but nothing for a text that would have to be parsed. */
export function knownStatements(
  sql: string,
  parameterTypes: readonly Oid[],
  origin: Origin,
): readonly PreparedStatement[] | undefined {
  const statements = sql.length <= LONGEST_CACHED_TEXT ? cache.get(cacheKey(sql, parameterTypes, origin)) : undefined;
  for (const statement of statements ?? []) if (statement.readsSession) statement.forget();
  return statements;
}

/**
 * The statements of a text, shared by all who send the same one. Unlike a statement that was prepared, each must behave
 * as if it had just been read.
 */
export function cachedStatements(
  _cx: ExecutionContext,
  sql: string,
  parameterTypes: readonly Oid[] = [],
  origin: Origin = 'internal',
): readonly PreparedStatement[] {
  let statements = knownStatements(sql, parameterTypes, origin);
  if (statements) return statements;
  try {
    statements = parseStatements(sql).map(
      (parsed) => new PreparedStatement(parsed, origin, { parameterTypes: [...parameterTypes] }),
    );
  } catch (error) {
    throw placeError(error, sql, origin);
  }
  if (sql.length <= LONGEST_CACHED_TEXT) remember(cacheKey(sql, parameterTypes, origin), statements);
  return statements;
}
