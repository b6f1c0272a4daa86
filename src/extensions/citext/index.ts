import { comparisons } from '../../builtins/comparisons.js';
import {
  cast,
  contextual,
  fn,
  generic,
  operator,
  relabel,
  type Declarations,
  type ExtensionDeclaration,
} from '../../builtins/declare.js';
import { extremes, threeWayComparison } from '../../builtins/extremes.js';
import { regexBody, regexOperatorBody } from '../../builtins/regex/functions.js';
import { RegexFunctions } from '../../builtins/regex/operations.js';
import { caseRulesOf, icuRules } from '../../builtins/text/case-rules.js';
import { likeBody } from '../../builtins/text/like.js';
import { position } from '../../builtins/text/slicing.js';
import { translate } from '../../builtins/text/strings.js';
import { formatWithPrefix } from '../../types/inet.js';
import { lowerCase } from '../../types/letter-case.js';
import { COLLATION } from '../../types/oids.js';
import { compareText, PLAIN_STRING, withoutPadding } from '../../types/text.js';
import type { Type } from '../../types/type.js';

const CITEXT_TYPE: Type<string> = {
  ...PLAIN_STRING,
  oid: 15000,
  name: 'citext',
  array: 15001,
  category: 'S',
  collation: COLLATION.default,
  compare: (a, b) => compareText(lowerCase(a), lowerCase(b)),
  key: lowerCase,
  inLocale({ locale }): Type<string> {
    const { lower } = icuRules(locale);
    return { ...CITEXT_TYPE, compare: (a, b) => compareText(lower(a), lower(b)), key: lower };
  },
};

/** Both spellings of each operator ignore case. */
function patternOperators(patternType: string): Declarations {
  const rest = `(citext, ${patternType}) bool`;
  return [
    operator('~', `texticregexeq${rest}`, regexOperatorBody('i', true)),
    operator('~*', `texticregexeq${rest}`),
    operator('!~', `texticregexne${rest}`, regexOperatorBody('i', false)),
    operator('!~*', `texticregexne${rest}`),
    operator('~~', `texticlike${rest}`, likeBody(true, true)),
    operator('~~*', `texticlike${rest}`),
    operator('!~~', `texticnlike${rest}`, likeBody(true, false)),
    operator('!~~*', `texticnlike${rest}`),
  ];
}

function regexFunctions(flags: string): Declarations {
  return [
    fn(`regexp_match(string citext, pattern citext${flags}) _text`, regexBody('match', 'i')),
    fn(
      `regexp_matches(string citext, pattern citext${flags}) setof _text`,
      regexBody('matches', 'i'),
    ),
    fn(
      `regexp_replace(string citext, pattern citext, replacement text${flags}) text`,
      regexBody('replace', 'i'),
    ),
    fn(
      `regexp_split_to_array(string citext, pattern citext${flags}) _text`,
      regexBody('splitToArray', 'i'),
    ),
    fn(
      `regexp_split_to_table(string citext, pattern citext${flags}) setof text`,
      regexBody('splitToTable', 'i'),
    ),
  ];
}

function stringFunctions(): Declarations {
  return [
    fn(
      'strpos(citext, citext) int4',
      generic((call) => {
        const { lower } = caseRulesOf(call);
        return (text: string, sought: string) => position(lower(text), lower(sought));
      }),
    ),
    fn(
      'translate(citext, citext, text) text',
      generic((call) => {
        const { lower, upper } = caseRulesOf(call);
        return (text: string, from: string, to: string) =>
          translate(translate(text, lower(from), to), upper(from), to);
      }),
    ),
    fn(
      'replace(citext, citext, citext) text',
      generic((call) =>
        contextual((cx, text: string, sought: string, replacement: string) =>
          new RegexFunctions(call).replace(cx, text, sought, replacement, 'gqi'),
        ),
      ),
    ),
    fn(
      'split_part(citext, citext, int4) text',
      generic((call) =>
        contextual(
          (cx, text: string, delimiter: string, field: number) =>
            new RegexFunctions(call).splitToTable(cx, text, delimiter, 'qi')[field - 1] ?? null,
        ),
      ),
    ),
  ];
}

const EXTENSION: ExtensionDeclaration = {
  version: '1.8',
  comment: 'data type for case-insensitive character strings',
  types: [CITEXT_TYPE],
  indexSupport: {
    operatorClasses: [
      { name: 'citext_ops', method: 'btree', type: 'citext', isDefault: true },
      { name: 'citext_ops', method: 'hash', type: 'citext', isDefault: true },
      { name: 'citext_pattern_ops', method: 'btree', type: 'citext' },
    ],
  },
  family: () => [
    relabel('citext', 'text', 'implicit'),
    relabel('citext', 'varchar', 'implicit'),
    relabel('citext', 'bpchar', 'assignment'),
    relabel('text', 'citext', 'assignment'),
    relabel('varchar', 'citext', 'assignment'),
    cast('bpchar', 'citext', 'assignment', withoutPadding),
    cast('bool', 'citext', 'assignment', (value: boolean) => `${value}`),
    cast('inet', 'citext', 'assignment', formatWithPrefix),
    comparisons('citext_', 'citext'),
    threeWayComparison('citext_cmp', 'citext'),
    extremes('citext', 'citext_'),
    ['citext', 'text'].map(patternOperators),
    ['', ', flags text'].map(regexFunctions),
    stringFunctions(),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}
