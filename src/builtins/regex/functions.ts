import type { Native } from '../../catalog/native.js';
import {
  contextual,
  fn,
  generic,
  indexed,
  operator,
  type Declarations,
  type Family,
} from '../declare.js';
import { BY_REGEX_PREFIX } from '../text/prefixes.js';
import { RegexFunctions } from './operations.js';
import { similarToRegex } from './similar.js';

export function regexBody(method: keyof RegexFunctions, extraFlags?: string): Native {
  return generic((call) => {
    const functions = new RegexFunctions(call, extraFlags);
    return contextual(functions[method].bind(functions));
  });
}

/** The body of `~`, `!~`, `~*` or `!~*`. */
export function regexOperatorBody(flags: string, wanted: boolean): Native {
  return generic((call) => {
    const functions = new RegexFunctions(call, flags);
    return contextual(
      (cx, text: string, pattern: string) => functions.like(cx, text, pattern) === wanted,
    );
  });
}

/** One overload for each number of the optional parameters. */
function overloads(
  name: string,
  optional: readonly string[],
  result: string,
  method: keyof RegexFunctions,
  required: readonly string[] = [],
): Declarations {
  return Array.from({ length: optional.length + 1 }, (_, count) => {
    const parameters = ['string text', 'pattern text', ...required, ...optional.slice(0, count)];
    return fn(`regexp_${name}(${parameters.join(', ')}) ${result}`, regexBody(method));
  });
}

export const regularExpressions: Family = () => [
  ['text', 'name', 'bpchar'].map((type) => [
    operator(
      '~',
      `${type}regexeq(${type}, text) bool`,
      indexed(regexOperatorBody('', true), [BY_REGEX_PREFIX]),
    ),
    operator('!~', `${type}regexne(${type}, text) bool`, regexOperatorBody('', false)),
    operator('~*', `${type}icregexeq(${type}, text) bool`, regexOperatorBody('i', true)),
    operator('!~*', `${type}icregexne(${type}, text) bool`, regexOperatorBody('i', false)),
  ]),
  overloads('like', ['flags text'], 'bool', 'like'),
  overloads('match', ['flags text'], '_text', 'match'),
  overloads('matches', ['flags text'], 'setof _text', 'matches'),
  overloads('count', ['start int4', 'flags text'], 'int4', 'count'),
  overloads(
    'instr',
    ['start int4', 'N int4', 'endoption int4', 'flags text', 'subexpr int4'],
    'int4',
    'instr',
  ),
  overloads('substr', ['start int4', 'N int4', 'flags text', 'subexpr int4'], 'text', 'substr'),
  overloads('replace', ['flags text'], 'text', 'replace', ['replacement text']),
  overloads('replace', ['N int4', 'flags text'], 'text', 'replaceFrom', [
    'replacement text',
    'start int4',
  ]),
  overloads('split_to_table', ['flags text'], 'setof text', 'splitToTable'),
  overloads('split_to_array', ['flags text'], '_text', 'splitToArray'),
  fn('substring(text, text) text', regexBody('substring')),
  fn('substring(text, text, text) text', regexBody('similarSubstring')),
  fn('similar_to_escape(text) text', similarToRegex),
  fn('similar_to_escape(text, text) text', similarToRegex),
  fn(
    'similar_escape(text, text) text nonstrict',
    (pattern: string | null, escape: string | null) =>
      pattern === null ? null : similarToRegex(pattern, escape ?? undefined),
  ),
];
