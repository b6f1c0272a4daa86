import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Header } from '../../languages/plpgsql/ast.js';
import { parseBody } from '../../languages/plpgsql/parse/body.js';
import type { Excerpt } from '../../scripts/places.js';
import { tokensOf } from '../../scripts/tokens.js';
import { byteLength, offsetAtByte } from '../../syntax/positions.js';
import type { Finding } from '../findings.js';
import { placeOfName, wholeFragment } from '../fragment.js';
import type { Rule } from '../rules.js';
import { explainError, type Explanation } from './errors.js';
import { findRepair } from './repairs.js';

/** Rules that name the cause so surely that no repair is tried. */
const CERTAIN_RULES: readonly Rule[] = ['at-sign-variable', 'raise-arguments', 'result-mismatch'];

/** Why a PL/pgSQL body does not parse, or `undefined` if it does. */
export function causeInBody(
  cx: ExecutionContext,
  header: Header,
  body: Excerpt,
): (Explanation & Finding) | undefined {
  const error = parseErrorIn(cx, header, body.text);
  return error && explainParseError(cx, header, body, error);
}

export function explainParseError(
  cx: ExecutionContext,
  header: Header,
  body: Excerpt,
  error: SqlError,
): Explanation & Finding {
  const offset = offsetOfFailure(error, body.text);
  const { message } = error;
  error.fields.location = byteLength(body.text.slice(0, offset));
  const isVariable = (name: string): boolean =>
    header.parameters.some((each) => each.name === name) || declares(body.text, name);
  const explanation = explainError(cx, error, wholeFragment(body, isVariable));
  const failureOf = (text: string): number => {
    const failure = parseErrorIn(cx, header, text);
    return failure ? offsetOfFailure(failure, text) : Infinity;
  };
  const repair = CERTAIN_RULES.includes(explanation.rule)
    ? undefined
    : findRepair(body.text, failureOf);
  if (!repair) return { ...explanation, message, place: placeOfName(body, offset) };
  const { rule, hint, shown } = repair;
  return { rule, hint, message, place: body.placeOf(shown.start, shown.end) };
}

/** A rough test for a body that has not been parsed: is the name declared before any BEGIN? */
export function declares(body: string, name: string): boolean {
  const tokens = tokensOf(body);
  const begin = tokens.findIndex(({ value }) => value === 'begin');
  return tokens.some(
    ({ value }, i) =>
      i < begin && value === name && ['declare', ';'].includes(tokens[i - 1]?.value),
  );
}

function parseErrorIn(cx: ExecutionContext, header: Header, text: string): SqlError | undefined {
  try {
    parseBody(cx, header, text, { checkSyntax: true });
    return undefined;
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

/** Some errors say only which line they are near. */
function offsetOfFailure({ fields }: SqlError, text: string): number {
  if (fields.location !== undefined) return offsetAtByte(text, fields.location);
  const [, line = '1'] = /near line (\d+)$/.exec(fields.innerContext?.at(-1)?.text ?? '') ?? [];
  const start = text.split('\n', Number(line) - 1).reduce((sum, { length }) => sum + length + 1, 0);
  return tokensOf(text, start, 1)[0]?.start ?? start;
}
