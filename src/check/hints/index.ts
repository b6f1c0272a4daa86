/**
 * Says why a statement failed and what to write instead. `errors.ts` maps an error to a rule and a
 * hint. For a PL/pgSQL body that does not parse, `parse-errors.ts` tries the edits of `repairs.ts`
 * until one gets the parser further.
 */
import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Diagnostic } from '../../scripts/diagnostics.js';
import { generatedExcerpt, type Excerpt, type Place } from '../../scripts/places.js';
import { tokensOf } from '../../scripts/tokens.js';
import { byteLength, offsetAtPosition } from '../../syntax/positions.js';
import { splitScript } from '../../syntax/script.js';
import type { Finding } from '../findings.js';
import { wholeFragment } from '../fragment.js';
import { headerOfDefinition, readDefinition, type Definition } from './definitions.js';
import { explainError, isUnsupported, type Explanation } from './errors.js';
import { causeInBody, declares } from './parse-errors.js';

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
  diagnostic: Diagnostic & { readonly place: Place },
  statement?: Excerpt,
): Finding {
  const { message, help = [] } = diagnostic;
  if (isUnsupported(error))
    return {
      rule: 'unsupported',
      place: diagnostic.place,
      message,
      hint: 'What this statement defines is not checked.',
    };
  const cause: Cause = statement
    ? causeOf(cx, error, statement)
    : { rule: 'sql-error', hint: 'Correct the script.' };
  return {
    rule: cause.rule,
    place: cause.place ?? diagnostic.place,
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
 * Explains an error as the client received it: with a position in characters, within the statement
 * or a query that a routine ran, in place of the parse tree's location in bytes.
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
  // The body is SQL, so the error is explained among the body's tokens, not the statement's.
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
  const closesWithEnd = tokens.slice(-2).some(({ value }) => value === 'end');
  // BEGIN may also open a transaction, and DECLARE a cursor.
  const isPlpgsql =
    first === 'begin'
      ? !TRANSACTION_WORDS.includes(second)
      : PLPGSQL_OPENINGS.includes(first) && (first !== 'declare' || closesWithEnd);
  if (language === 'sql' && isPlpgsql)
    return {
      rule: 'wrong-language',
      hint: 'This body is PL/pgSQL. Declare it LANGUAGE plpgsql.',
      place,
    };
  const isSql = QUERY_OPENINGS.includes(first) && !closesWithEnd;
  if (language !== 'plpgsql' || !isSql) return undefined;
  const { start, end } = tokens[0];
  return {
    rule: 'wrong-language',
    hint: 'This body is plain SQL. Declare it LANGUAGE sql, or put it between BEGIN and END.',
    place: body.placeOf(start, end),
  };
}
