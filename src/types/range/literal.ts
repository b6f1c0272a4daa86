import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { readQuotable, skipSpaces, writeQuotable } from '../compound.js';
import type { Datum, Value } from '../value.js';
import {
  EMPTY_RANGE,
  includesLower,
  includesUpper,
  lowerCut,
  upperCut,
  type Cut,
  type Range,
  type RangeAlgebra,
} from './range.js';

const NEEDS_QUOTES = /[()[\],"\\ \t-\r]/;
const EMPTY = 'empty';

function saysEmpty(text: string, at: number): boolean {
  return text.slice(at, at + EMPTY.length).toLowerCase() === EMPTY;
}

export function formatRange(range: Range, formatBound: (value: Datum) => string): string {
  if (range === EMPTY_RANGE) return EMPTY;
  const bound = ({ value }: Cut): string =>
    value === null ? '' : writeQuotable(formatBound(value), NEEDS_QUOTES);
  const opening = includesLower(range) ? '[' : '(';
  const closing = includesUpper(range) ? ']' : ')';
  return `${opening}${bound(range.lower)},${bound(range.upper)}${closing}`;
}

export function parseRange(
  text: string,
  algebra: RangeAlgebra,
  parseBound: (text: string) => Datum,
): Range {
  const malformed = (detail: string): SqlError =>
    sqlError('invalid_text_representation', `malformed range literal: "${text}"`, { detail });
  let at = skipSpaces(text, 0);
  if (saysEmpty(text, at)) {
    if (skipSpaces(text, at + EMPTY.length) < text.length)
      throw malformed('Junk after "empty" key word.');
    return EMPTY_RANGE;
  }
  const readBound = (): string | null => {
    const start = at;
    const bound = readQuotable(text, at, ',)]');
    if (!bound) throw malformed('Unexpected end of input.');
    at = bound.end;
    return at === start ? null : bound.value;
  };
  const opening = text[at++];
  if (opening !== '[' && opening !== '(') throw malformed('Missing left parenthesis or bracket.');
  const lower = readBound();
  if (text[at++] !== ',') throw malformed('Missing comma after lower bound.');
  const upper = readBound();
  const closing = text[at++];
  if (closing === ',') throw malformed('Too many commas.');
  if (skipSpaces(text, at) < text.length)
    throw malformed('Junk after right parenthesis or bracket.');
  const valueOf = (bound: string | null): Value => (bound === null ? null : parseBound(bound));
  return algebra.make(
    lowerCut(valueOf(lower), opening === '['),
    upperCut(valueOf(upper), closing === ']'),
  );
}

/** The ranges of a multirange literal, as written. */
export function parseRangeList(text: string, parseMember: (text: string) => Range): Range[] {
  const malformed = (detail: string): SqlError =>
    sqlError('invalid_text_representation', `malformed multirange literal: "${text}"`, { detail });
  let at = skipSpaces(text, 0);
  const peek = (): string => {
    at = skipSpaces(text, at);
    if (at >= text.length) throw malformed('Unexpected end of input.');
    return text[at];
  };
  const readMember = (): Range => {
    const first = peek();
    const start = at;
    if (saysEmpty(text, at)) at += EMPTY.length;
    else if ('[('.includes(first)) at = (readQuotable(text, at, ')]')?.end ?? text.length) + 1;
    else throw malformed('Expected range start.');
    if (at > text.length) throw malformed('Unexpected end of input.');
    return parseMember(text.slice(start, at));
  };
  if (text[at++] !== '{') throw malformed('Missing left brace.');
  const ranges: Range[] = [];
  while (peek() !== '}') {
    if (ranges.length > 0 && text[at++] !== ',')
      throw malformed('Expected comma or end of multirange.');
    ranges.push(readMember());
  }
  if (skipSpaces(text, at + 1) < text.length) throw malformed('Junk after closing right brace.');
  return ranges;
}
