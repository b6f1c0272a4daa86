import type { Native } from '../../catalog/native.js';
import { js } from '../../codegen/code.js';
import { requireMemory } from '../../errors/memory.js';
import { MAX_IDENTIFIER_BYTES, truncateIdentifier } from '../../syntax/identifiers.js';
import { outOfRange } from '../../types/data-errors.js';
import type { Span } from '../../types/indexing.js';
import {
  charOfByte,
  compareText,
  formatChar,
  parseChar,
  withoutPadding,
} from '../../types/text.js';
import { bySpansAround, comparisons, mixedComparisons } from '../comparisons.js';
import {
  cast,
  fn,
  inlined,
  operator,
  relabel,
  type Declarations,
  type Family,
} from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { UNCHANGED } from '../numbers/integers.js';

/**
 * V8 copies joined strings only when the result is read. From this length, memory is checked at the
 * join, since that copy could exhaust the heap with no chance to raise an error.
 */
const LONG_TEXT = 2 ** 20;

export function concatenate(a: string, b: string): string {
  if (a.length + b.length > LONG_TEXT) requireMemory(a.length + b.length);
  return a + b;
}

export const CONCATENATE: Native = inlined(
  concatenate,
  ([a, b]) =>
    js`${a}.length + ${b}.length <= ${LONG_TEXT} ? ${a} + ${b} : ${concatenate}(${a}, ${b})`,
);

/** The usual comparisons, with functions named by `nameOf`, which gets eq, ne, lt... */
function namedComparisons(
  nameOf: (suffix: string) => string,
  left: string,
  right: string,
): Declarations {
  return comparisons('', left, right).map((each) => ({
    ...each,
    signature: each.signature.replace(/^\w+/, nameOf),
  }));
}

/** `~<~` and the like, which ignore the collation. */
function patternComparisons(type: string, compare: (a: string, b: string) => number): Declarations {
  const exactly = (_: number, text: string): Span => ({ low: text, high: text });
  const all = mixedComparisons(
    (suffix) => `${type}_pattern_${suffix}`,
    `${type}, ${type}`,
    (_, a: string, b: string) => compare(a, b),
    '',
    (symbol) =>
      type === 'text'
        ? bySpansAround(symbol, exactly).map((use) => ({ ...use, byCodePoint: true }))
        : [],
  );
  return [
    all
      .filter(({ symbol }) => symbol !== '=' && symbol !== '<>')
      .map((each) => ({ ...each, symbol: `~${each.symbol}~` })),
    fn(`bt${type}_pattern_cmp(${type}, ${type}) int4`, (a: string, b: string) =>
      Math.sign(compare(a, b)),
    ),
  ];
}

/** A type's casts to text, varchar and bpchar, where they differ from its output. */
export function castsToStrings(
  source: string,
  format: (value: never) => string,
  toText: 'implicit' | 'assignment' = 'assignment',
): Declarations {
  return [
    cast(source, 'text', toText, format),
    cast(source, 'varchar', 'assignment', format),
    cast(source, 'bpchar', 'assignment', format),
  ];
}

function charFromInteger(value: number): string {
  if (value < -128 || value > 127) throw outOfRange('"char" out of range');
  return charOfByte(value);
}

function casts(): Declarations {
  return [
    relabel('text', 'varchar', 'implicit'),
    relabel('text', 'bpchar', 'implicit'),
    relabel('varchar', 'text', 'implicit'),
    relabel('varchar', 'bpchar', 'implicit'),
    relabel('pg_node_tree', 'text', 'implicit'),
    ['text', 'varchar'].map((type) => [
      cast('bpchar', type, 'implicit', withoutPadding),
      cast(type, 'name', 'implicit', (text: string) => truncateIdentifier(text)),
    ]),
    cast('bpchar', 'name', 'implicit', (text: string) => withoutPadding(truncateIdentifier(text))),
    cast('name', 'text', 'implicit', UNCHANGED),
    ['varchar', 'bpchar'].map((type) => cast('name', type, 'assignment', UNCHANGED)),
    ['text', 'varchar', 'bpchar'].map((type) => cast(type, 'char', 'assignment', parseChar)),
    castsToStrings('char', formatChar, 'implicit'),
    cast('char', 'int4', 'explicit', (value: string) => (value.charCodeAt(0) << 24) >> 24),
    cast('int4', 'char', 'explicit', charFromInteger),
  ];
}

export const textOperators: Family = () => [
  casts(),
  namedComparisons(
    (suffix) => (suffix === 'eq' || suffix === 'ne' ? `text${suffix}` : `text_${suffix}`),
    'text',
    'text',
  ),
  namedComparisons((suffix) => `name${suffix}text`, 'name', 'text'),
  namedComparisons((suffix) => `text${suffix}name`, 'text', 'name'),
  comparisons('name', 'name'),
  comparisons('bpchar', 'bpchar'),
  comparisons('char', 'char', 'char', { nativeOrder: true }),
  ['text', 'name', 'char'].map((type) => threeWayComparison(`bt${type}cmp`, type)),
  threeWayComparison('btnametextcmp', 'name', 'text'),
  threeWayComparison('bttextnamecmp', 'text', 'name'),
  threeWayComparison('bpcharcmp', 'bpchar'),
  patternComparisons('text', compareText),
  patternComparisons('bpchar', (a, b) => compareText(withoutPadding(a), withoutPadding(b))),
  extremes('text', 'text_'),
  extremes('bpchar', 'bpchar_'),
  operator('||', 'textcat(text, text) text', CONCATENATE),
  fn(
    'nameconcatoid(name, oid) name',
    (name: string, oid: number) =>
      `${truncateIdentifier(name, MAX_IDENTIFIER_BYTES - `_${oid}`.length)}_${oid}`,
  ),
];
