import type { Call, Native } from '../../catalog/native.js';
import { pace } from '../../errors/pacing.js';
import { sqlError } from '../../errors/sql-error.js';
import { characterLength, charactersOf, isHighSurrogate } from '../../types/characters.js';
import type { Collator } from '../../types/ordering.js';
import { fn, generic, indexed, operator, type Declarations, type Family } from '../declare.js';
import { caseRulesOf } from './case-rules.js';
import { requireDeterministic } from './collation.js';
import { BY_LIKE_PREFIX } from './prefixes.js';

const PERCENT = 37;
const UNDERSCORE = 95;
const BACKSLASH = 92;

type Matcher = (text: string, pattern: string) => boolean;

export function requireOneCharacterEscape(escape: string): void {
  if (characterLength(escape) > 1) {
    throw sqlError('invalid_escape_sequence', 'invalid escape string', {
      hint: 'Escape string must be empty or one character.',
    });
  }
}

function danglingEscape(): never {
  throw sqlError('invalid_escape_sequence', 'LIKE pattern must not end with escape character');
}

function widthAt(text: string, offset: number): number {
  return isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1;
}

/**
 * `t` and `p` are offsets in the text and the pattern. On a mismatch, only the latest % has to take
 * one more character, so no pattern is worse than quadratic.
 */
function matchesLike(text: string, pattern: string): boolean {
  let t = 0;
  let p = 0;
  let retryText = 0;
  let retryPattern = -1;
  while (t < text.length) {
    let symbol = p < pattern.length ? pattern.charCodeAt(p++) : -1;
    if (symbol === PERCENT) {
      if (p === pattern.length) return true;
      retryText = t;
      retryPattern = p;
      continue;
    }
    if (symbol === UNDERSCORE) {
      t += widthAt(text, t);
      continue;
    }
    if (symbol === BACKSLASH)
      symbol = p < pattern.length ? pattern.charCodeAt(p++) : danglingEscape();
    if (text.charCodeAt(t) === symbol) t++;
    else if (retryPattern < 0) return false;
    else {
      pace(t - retryText + 1);
      retryText += widthAt(text, retryText);
      t = retryText;
      p = retryPattern;
    }
  }
  while (p < pattern.length && pattern.charCodeAt(p) === PERCENT) p++;
  return p === pattern.length;
}

/**
 * LIKE under a nondeterministic collation, where a run of literal characters may equal text of any
 * length.
 */
function matchesLikeUnder(collator: Collator, text: string, pattern: string): boolean {
  const characters = charactersOf(text);
  const offsets = [...characters.keys(), characters.length];
  let reached = [0];
  for (const [piece] of pattern.matchAll(/[%_]|(?:\\.|[^%_\\])+|\\/gsu)) {
    const literal = piece === '\\' ? danglingEscape() : piece.replace(/\\(.)/gsu, '$1');
    const spans = (from: number, to: number): boolean =>
      piece === '%' ||
      (piece === '_'
        ? to === from + 1
        : collator.compare(characters.slice(from, to).join(''), literal) === 0);
    reached = offsets.filter((to) => {
      pace(reached.length * to);
      return reached.some((from) => from <= to && spans(from, to));
    });
  }
  return reached.includes(characters.length);
}

function matcherFor(call: Call, ignoreCase: boolean): Matcher {
  const { collator } = call;
  if (ignoreCase) {
    const { lower } = caseRulesOf(call);
    return (text, pattern) => {
      requireDeterministic(call, 'ILIKE');
      return matchesLike(lower(text), lower(pattern));
    };
  }
  if (collator?.deterministic === false)
    return (text, pattern) => matchesLikeUnder(collator, text, pattern);
  const written = call.constantAt(1);
  const pattern = typeof written === 'string' ? written : '';
  const [, before, literal, after] = /^(%?)([^%_\\]+)(%?)$/.exec(pattern) ?? [];
  if (before && after) return (text) => text.includes(literal);
  if (before) return (text) => text.endsWith(literal);
  return after ? (text) => text.startsWith(literal) : matchesLike;
}

export function likeBody(ignoreCase: boolean, wanted: boolean): Native {
  return generic((call) => {
    const matches = matcherFor(call, ignoreCase);
    return wanted ? matches : (text: string, pattern: string) => !matches(text, pattern);
  });
}

/** Rewrites a pattern to use the backslash as its escape. */
function likeEscape(pattern: string, escape: string): string {
  requireOneCharacterEscape(escape);
  let result = '';
  let isEscaped = false;
  for (const character of pattern) {
    if (isEscaped) result += character;
    else if (character === escape) result += '\\';
    else result += character === '\\' ? '\\\\' : character;
    isEscaped = !isEscaped && character === escape;
  }
  return result;
}

function likeOperators(type: string, patternType: string): Declarations {
  const rest = `(${type}, ${patternType}) bool`;
  const uses = type === 'bytea' ? [] : [BY_LIKE_PREFIX];
  return [
    operator('~~', `${type}like${rest}`, indexed(likeBody(false, true), uses)),
    operator('!~~', `${type}nlike${rest}`, likeBody(false, false)),
    type === 'bpchar'
      ? []
      : [fn(`like${rest}`, likeBody(false, true)), fn(`notlike${rest}`, likeBody(false, false))],
    type === 'bytea'
      ? []
      : [
          operator('~~*', `${type}iclike${rest}`, likeBody(true, true)),
          operator('!~~*', `${type}icnlike${rest}`, likeBody(true, false)),
        ],
  ];
}

export const likePatterns: Family = () => [
  ['text', 'name', 'bpchar'].map((type) => likeOperators(type, 'text')),
  likeOperators('bytea', 'bytea'),
  fn('like_escape(text, text) text', likeEscape),
  fn('like_escape(bytea, bytea) bytea', likeEscape),
];
