/* What a pattern tells of how the strings that match it begin, so that an index can find them. */
import type { Span, SpanUse } from '../../types/indexing.js';

const LAST_CODE_POINT = 0x10ffff;
const BEFORE_SURROGATES = 0xd7ff;
const AFTER_SURROGATES = 0xe000;

/** The first string that sorts after all those with a prefix, if there is one. */
function after(prefix: string): string | undefined {
  const points = Array.from(prefix);
  const last = points.pop()?.codePointAt(0);
  if (last === undefined) return undefined;
  if (last === LAST_CODE_POINT) return after(points.join(''));
  const next = last === BEFORE_SURROGATES ? AFTER_SURROGATES : last + 1;
  return points.join('') + String.fromCodePoint(next);
}

function byPrefix(prefixOf: (pattern: string) => string): SpanUse {
  const search = (pattern: string): Span | undefined => {
    const prefix = prefixOf(pattern);
    return prefix ? { low: prefix, high: after(prefix), excludesHigh: true } : undefined;
  };
  return { finds: 'span', operand: 0, byCodePoint: true, search };
}

function unescaped(literal: string): string {
  return literal.replace(/\\(.)/gsu, '$1');
}

function likePrefix(pattern: string): string {
  return unescaped(/^(?:[^%_\\]|\\.){0,200}/su.exec(pattern)?.[0] ?? '');
}

/** Whether a regular expression may be a choice between branches, of which `^` anchors only one. */
function mayBranch(pattern: string): boolean {
  if (!pattern.includes('|')) return false;
  // Brackets, comments and escapes can hide parentheses.
  if (/[[#\\]/.test(pattern)) return true;
  let depth = 0;
  for (const character of pattern) {
    if (character === '(') depth++;
    else if (character === ')') depth--;
    else if (character === '|' && depth === 0) return true;
  }
  return false;
}

/** The literal characters after `^`, up to one that a quantifier, or a comment, follows. */
const ANCHORED = /^\^((?:(?:[^\\^$.|?*+()[\]{}]|\\[!-/:-@[-`{-~])(?![?*{]|\(\?#)){1,200})/su;

function regexPrefix(pattern: string): string {
  return mayBranch(pattern) ? '' : unescaped(ANCHORED.exec(pattern)?.[1] ?? '');
}

export const BY_PREFIX = byPrefix((prefix) => prefix);
export const BY_LIKE_PREFIX = byPrefix(likePrefix);
export const BY_REGEX_PREFIX = byPrefix(regexPrefix);
