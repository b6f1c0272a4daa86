import { comparisons } from '../../builtins/comparisons.js';
import {
  fn,
  indexed,
  operator,
  type Declarations,
  type ExtensionDeclaration,
} from '../../builtins/declare.js';
import { threeWayComparison } from '../../builtins/extremes.js';
import { mapElements } from '../../types/array/dimensions.js';
import { allTerms, anyTerm, byTerms, type TermQuery } from '../../types/indexing.js';
import { ArrayValue } from '../../types/value.js';
import { hstoreConversion } from './conversion.js';
import { HSTORE, hstoreOf, hstoreSubscript, pairTerms, type Hstore } from './type.js';

function filter(hstore: Hstore, keeps: (key: string, value: string | null) => boolean): Hstore {
  return new Map([...hstore].filter(([key, value]) => keeps(key, value)));
}

function contains(outer: Hstore, inner: Hstore): boolean {
  return [...inner].every(([key, value]) => outer.get(key) === value);
}

function keysIn({ elements }: ArrayValue): string[] {
  return elements.filter((key) => key !== null) as string[];
}

/** The ordering operators are spelled `#<#` and so on. */
function hstoreComparisons(): Declarations {
  return comparisons('hstore_', 'hstore').map((declaration) =>
    ['=', '<>'].includes(declaration.symbol)
      ? declaration
      : { ...declaration, symbol: `#${declaration.symbol}#` },
  );
}

const exists = (hstore: Hstore, key: string): boolean => hstore.has(key);
const existsAny = (hstore: Hstore, keys: ArrayValue): boolean =>
  keysIn(keys).some((key) => hstore.has(key));
const existsAll = (hstore: Hstore, keys: ArrayValue): boolean =>
  keysIn(keys).every((key) => hstore.has(key));
const isContained = (inner: Hstore, outer: Hstore): boolean => contains(outer, inner);
const containing = (inner: Hstore): TermQuery => allTerms(pairTerms(inner));

const EXTENSION: ExtensionDeclaration = {
  version: '1.8',
  comment: 'data type for storing sets of (key, value) pairs',
  types: [HSTORE],
  indexSupport: {
    operatorClasses: [
      { name: 'btree_hstore_ops', method: 'btree', type: 'hstore', isDefault: true },
      { name: 'hash_hstore_ops', method: 'hash', type: 'hstore', isDefault: true },
      {
        name: 'gist_hstore_ops',
        method: 'gist',
        type: 'hstore',
        isDefault: true,
        hasSignature: true,
      },
      { name: 'gin_hstore_ops', method: 'gin', type: 'hstore', isDefault: true },
    ],
  },
  family: () => [
    hstoreConversion(),
    hstoreComparisons(),
    threeWayComparison('hstore_cmp', 'hstore'),
    operator('->', 'fetchval(hstore, text) text', hstoreSubscript),
    operator('->', 'slice_array(hstore, _text) _text', (hstore: Hstore, keys: ArrayValue) =>
      mapElements<string>(keys, (key) => hstoreSubscript(hstore, key)),
    ),
    fn('slice(hstore, _text) hstore', (hstore: Hstore, keys: ArrayValue) =>
      filter(hstore, (key) => keys.elements.includes(key)),
    ),
    operator('?', 'exist(hstore, text) bool', indexed(exists, [byTerms(0, (key: string) => key)])),
    fn('isexists(hstore, text) bool', exists),
    operator(
      '?|',
      'exists_any(hstore, _text) bool',
      indexed(existsAny, [byTerms(0, (keys) => anyTerm(keysIn(keys)))]),
    ),
    operator(
      '?&',
      'exists_all(hstore, _text) bool',
      indexed(existsAll, [byTerms(0, (keys) => allTerms(keysIn(keys)))]),
    ),
    ['defined', 'isdefined'].map((name) =>
      fn(
        `${name}(hstore, text) bool`,
        (hstore: Hstore, key: string) => hstoreSubscript(hstore, key) !== null,
      ),
    ),
    operator('-', 'delete(hstore, text) hstore', (hstore: Hstore, unwanted: string) =>
      filter(hstore, (key) => key !== unwanted),
    ),
    operator('-', 'delete(hstore, _text) hstore', (hstore: Hstore, keys: ArrayValue) =>
      filter(hstore, (key) => !keys.elements.includes(key)),
    ),
    operator('-', 'delete(hstore, hstore) hstore', (hstore: Hstore, unwanted: Hstore) =>
      filter(hstore, (key, value) => unwanted.get(key) !== value),
    ),
    operator('||', 'hs_concat(hstore, hstore) hstore', (a: Hstore, b: Hstore) =>
      hstoreOf([...b, ...a]),
    ),
    operator('@>', 'hs_contains(hstore, hstore) bool', indexed(contains, [byTerms(0, containing)])),
    operator(
      '<@',
      'hs_contained(hstore, hstore) bool',
      indexed(isContained, [byTerms(1, containing)]),
    ),
    fn('akeys(hstore) _text', (hstore: Hstore) => ArrayValue.of([...hstore.keys()])),
    fn('avals(hstore) _text', (hstore: Hstore) => ArrayValue.of([...hstore.values()])),
    fn('skeys(hstore) setof text', (hstore: Hstore) => [...hstore.keys()]),
    fn('svals(hstore) setof text', (hstore: Hstore) => [...hstore.values()]),
    fn('each(hs hstore, out key text, out value text) setof record', (hstore: Hstore) => [
      ...hstore,
    ]),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}
