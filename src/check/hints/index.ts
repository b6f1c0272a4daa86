import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Header } from '../../languages/plpgsql/ast.js';
import { parseBody } from '../../languages/plpgsql/parse/body.js';
import type { Diagnostic } from '../../scripts/diagnostics.js';
import { generatedExcerpt, type Excerpt, type Place } from '../../scripts/places.js';
import { tokensOf } from '../../scripts/tokens.js';
import { byteLength, offsetAtByte, offsetAtPosition } from '../../syntax/positions.js';
import { splitScript } from '../../syntax/script.js';
import type { Finding } from '../findings.js';
import { placeOfName, wholeFragment } from '../fragment.js';
import { headerOfDefinition, readDefinition, type Definition } from './definitions.js';
import { explainError, isUnsupported, type Explanation } from './errors.js';
import { findRepair } from './repairs.js';

/** `place` is given where the cause is not at the place of the error. */
type Cause = Explanation & { readonly place?: Place };

const PLPGSQL_OPENINGS = [
  'declare',
  '<<',
  '#',
  'if',
  'return',
  'raise',
  'perform',
  'for',
  'foreach',
  'while',
  'loop',
];
const QUERY_OPENINGS = ['select', 'insert', 'update', 'delete', 'merge', 'with', 'values', 'table'];
const TRANSACTION_WORDS = [';', 'transaction', 'work', 'isolation', 'atomic'];

/** The finding for a statement of a script that has failed. */
export function explainFailure(
  cx: ExecutionContext,
  error: SqlError,
  diagnostic: Diagnostic,
  statement?: Excerpt,
): Finding {
  const { message, help = [] } = diagnostic;
  if (isUnsupported(error))
    return {
      rule: 'unsupported',
      place: diagnostic.place!,
      message,
      hint: 'What this statement defines is not checked.',
    };
  const cause: Cause = statement
    ? causeOf(cx, error, statement)
    : { rule: 'sql-error', hint: 'Correct the script.' };
  return {
    rule: cause.rule,
    place: cause.place ?? diagnostic.place!,
    message,
    hint: help[0] ?? cause.hint,
  };
}

/** What there is to say beside PostgreSQL's own report of a failed statement. */
export function helpFor(cx: ExecutionContext, error: SqlError, statement: Excerpt): string[] {
  if (!/^(?:42|22023|55000|0A000)/.test(error.code) || isUnsupported(error)) return [];
  const { hint, place, isGeneral } = causeOf(cx, error, statement);
  const own = hint.replace(error.fields.detail ?? '', '').trim();
  return isGeneral ? [] : [place ? `at line ${place.line}: ${own}` : own];
}

function causeOf(cx: ExecutionContext, error: SqlError, statement: Excerpt): Cause {
  const definition = readDefinition(statement);
  const isRunning = error.context?.some(({ place }) => place);
  const inDefinition =
    definition && !isRunning ? causeInDefinition(cx, error, definition) : undefined;
  return inDefinition ?? explainSent(cx, error, statement);
}

/**
 * By now the error has a position, in the statement or in a query that a routine ran, rather than a
 * location.
 */
function explainSent(cx: ExecutionContext, error: SqlError, statement: Excerpt): Explanation {
  const { internalQuery, internalPosition, position } = error.fields;
  const within =
    internalQuery === undefined ? statement : generatedExcerpt(internalQuery, statement);
  const at = internalQuery === undefined ? position : internalPosition;
  const location =
    at === undefined
      ? undefined
      : byteLength(within.text.slice(0, offsetAtPosition(within.text, at)));
  const running = error.context?.find(({ place }) => place);
  const isDynamic = running?.text.includes('EXECUTE');
  const fragment = {
    ...wholeFragment(within, (name) => declares(running?.place?.body ?? '', name)),
    isDynamic,
  };
  return explainError(
    cx,
    new SqlError(error.code, error.message, { ...error.fields, location }),
    fragment,
  );
}

/**
 * A rough test, for when the body has not been parsed: whether the name comes before the first
 * BEGIN.
 */
function declares(body: string, name: string): boolean {
  const tokens = tokensOf(body);
  const declarations = tokens.slice(
    0,
    Math.max(
      0,
      tokens.findIndex(({ value }) => value === 'begin'),
    ),
  );
  return declarations.some(
    ({ value }, i) => value === name && ['declare', ';'].includes(declarations[i - 1]?.value),
  );
}

function causeInDefinition(
  cx: ExecutionContext,
  error: SqlError,
  definition: Definition,
): Cause | undefined {
  const { statement, tokens, body, language } = definition;
  const [, repeated] = /^parameter name "(.*)" used more than once$/s.exec(error.message) ?? [];
  const second = tokens
    .filter(({ value }, i) => value === repeated && tokens[i + 1]?.value !== '(')
    .at(1);
  if (second)
    return {
      ...explainSent(cx, error, statement),
      place: statement.placeOf(second.start, second.end),
    };
  const mistaken = wrongLanguage(definition);
  if (mistaken) return mistaken;
  const header = language === 'plpgsql' ? headerOfDefinition(cx, definition) : undefined;
  if (header) return causeInBody(cx, header, body);
  const last = error.message.startsWith('return type mismatch')
    ? [...splitScript(body.text)].at(-1)
    : undefined;
  if (last)
    return {
      ...explainSent(cx, error, statement),
      place: body.placeOf(last.start, last.start + last.sql.length),
    };
  // The grammar of the body is SQL's, so its tokens are the ones that tell.
  const { position } = error.fields;
  const offset =
    position === undefined
      ? -1
      : offsetAtPosition(statement.text, position) - statement.text.indexOf(body.text);
  if (offset < 0 || offset > body.text.length || !statement.text.includes(body.text))
    return undefined;
  const located = new SqlError(error.code, error.message, {
    ...error.fields,
    location: byteLength(body.text.slice(0, offset)),
  });
  return explainError(
    cx,
    located,
    wholeFragment(body, (name) =>
      tokens.some(({ value }, i) => value === name && ['(', ','].includes(tokens[i - 1]?.value)),
    ),
  );
}

function wrongLanguage({
  statement,
  body,
  language,
  languageClause: clause,
}: Definition): Cause | undefined {
  const tokens = tokensOf(body.text);
  const [first = '', second = ''] = tokens.map(({ value }) => value);
  const place = clause && statement.placeOf(clause.start, clause.end);
  const isPlpgsql =
    first === 'begin'
      ? !TRANSACTION_WORDS.includes(second)
      : PLPGSQL_OPENINGS.includes(first) &&
        !(first === 'declare' && tokens.at(-1)?.value !== 'end' && tokens.at(-2)?.value !== 'end');
  if (language === 'sql' && isPlpgsql)
    return {
      rule: 'wrong-language',
      hint: 'This body is PL/pgSQL. Declare it LANGUAGE plpgsql.',
      place,
    };
  const isSql =
    QUERY_OPENINGS.includes(first) && !tokens.slice(-2).some(({ value }) => value === 'end');
  if (language !== 'plpgsql' || !isSql) return undefined;
  const { start, end } = tokens[0];
  return {
    rule: 'wrong-language',
    hint: 'This body is plain SQL. Declare it LANGUAGE sql, or put it between BEGIN and END.',
    place: body.placeOf(start, end),
  };
}

/** Why a PL/pgSQL body does not parse; nothing if it does. */
export function causeInBody(
  cx: ExecutionContext,
  header: Header,
  body: Excerpt,
): (Cause & Finding) | undefined {
  const failureOf = (text: string): { error: SqlError; offset: number } | undefined => {
    try {
      return void parseBody(cx, header, text, { checkSyntax: true });
    } catch (error) {
      if (error instanceof SqlError) return { error, offset: offsetOfFailure(error, text) };
      throw error;
    }
  };
  const failure = failureOf(body.text);
  if (!failure) return undefined;
  const { error, offset } = failure;
  const { message } = error;
  error.fields.location = byteLength(body.text.slice(0, offset));
  const isVariable = (name: string): boolean =>
    header.parameters.some((each) => each.name === name) || declares(body.text, name);
  const explanation = explainError(cx, error, wholeFragment(body, isVariable));
  const isCertain = ['at-sign-variable', 'raise-arguments', 'result-mismatch'].includes(
    explanation.rule,
  );
  const repair = isCertain
    ? undefined
    : findRepair(body.text, (text) => failureOf(text)?.offset ?? Infinity);
  if (!repair) return { ...explanation, message, place: placeOfName(body, offset) };
  return {
    rule: repair.rule,
    hint: repair.hint,
    message,
    place: body.placeOf(repair.shown.start, repair.shown.end),
  };
}

/** Some errors say only which line they are near. */
function offsetOfFailure({ fields }: SqlError, text: string): number {
  if (fields.location !== undefined) return offsetAtByte(text, fields.location);
  const [, line = '1'] = /near line (\d+)$/.exec(fields.innerContext?.at(-1)?.text ?? '') ?? [];
  const start = text.split('\n', Number(line) - 1).reduce((sum, { length }) => sum + length + 1, 0);
  return tokensOf(text, start, 1)[0]?.start ?? start;
}
