import { declaredRoutine } from '../../commands/routines/functions.js';
import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Header } from '../../languages/plpgsql/ast.js';
import { BLOCK_HEADER, headerOf } from '../../languages/plpgsql/headers.js';
import type { Excerpt } from '../../scripts/places.js';
import { stringExcerpt } from '../../scripts/source-map.js';
import { tokensOf } from '../../scripts/tokens.js';
import { nodeAs } from '../../syntax/nodes.js';
import { parseStatements } from '../../syntax/parser.js';
import type { Token } from '../../syntax/scanner.js';

/** A CREATE FUNCTION, CREATE PROCEDURE or DO whose body is in quotes. */
export interface Definition {
  readonly statement: Excerpt;
  readonly tokens: readonly Token[];
  readonly body: Excerpt;
  readonly language: string;
  /** Where LANGUAGE and its name are in the statement. */
  readonly languageClause?: { readonly start: number; readonly end: number };
}

export function readDefinition(statement: Excerpt): Definition | undefined {
  if (!/^(?:do|create\s+(?:or\s+replace\s+)?(?:function|procedure))\b/i.test(statement.text))
    return undefined;
  const tokens = tokensOf(statement.text);
  const follows = (i: number, word: string): boolean =>
    tokens[i - 1]?.kind === 'word' && tokens[i - 1].value === word;
  const isBlock = tokens[0].value === 'do';
  const body = tokens.find(
    ({ kind }, i) => kind === 'string' && (isBlock ? !follows(i, 'language') : follows(i, 'as')),
  );
  const named = tokens.findLastIndex((_, i) => follows(i, 'language'));
  const defaultLanguage = isBlock ? 'plpgsql' : '';
  return (
    body && {
      statement,
      tokens,
      body: stringExcerpt(statement, body.start, body.value),
      language: named >= 0 ? tokens[named].value : defaultLanguage,
      languageClause:
        named >= 0 ? { start: tokens[named - 1].start, end: tokens[named].end } : undefined,
    }
  );
}

/** `undefined` if the header itself has an error. */
export function headerOfDefinition(
  cx: ExecutionContext,
  { statement }: Definition,
): Header | undefined {
  try {
    const node = nodeAs(parseStatements(statement.text)[0].node, 'CreateFunctionStmt');
    return node ? headerOf(cx, declaredRoutine(cx, node, 'plpgsql')) : BLOCK_HEADER;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** The routine's name without its schema, or `undefined` for a DO block. */
export function definedName({ tokens }: Definition): string | undefined {
  return tokens[0].value === 'do'
    ? undefined
    : tokens[tokens.findIndex(({ value }) => value === '(') - 1]?.value;
}
