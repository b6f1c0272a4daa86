import { joinTexts } from '../../errors/memory.js';
import { invalidParameter } from '../../types/data-errors.js';
import { parseFloat4, parseFloat8 } from '../../types/float/text.js';
import { allTerms, anyTerm, byTerms, type TermQuery } from '../../types/indexing.js';
import { checkedInt2, checkedInt4, checkedInt8 } from '../../types/integer.js';
import { jsonbContains } from '../../types/json/comparison.js';
import {
  formatJsonb,
  isArray,
  isScalar,
  JSON_NULL,
  JsonbObject,
  kindOf,
  parseJsonb,
  quoteJson,
  type Jsonb,
} from '../../types/json/jsonb.js';
import { containedTerms, keyTerm } from '../../types/json/terms.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import type { ArrayValue, Value } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, indexed, operator, type Declaration, type Family } from '../declare.js';
import { threeWayComparison } from '../extremes.js';
import { JSONB_READER } from './readers.js';

function hasKey(value: Jsonb, key: Value): boolean {
  if (value instanceof JsonbObject) return value.get(key as string) !== undefined;
  return isArray(value) ? value.includes(key as string) : value === key;
}

function hasAnyKey(value: Jsonb, keys: ArrayValue): boolean {
  return keys.elements.some((key) => key !== null && hasKey(value, key));
}

function hasAllKeys(value: Jsonb, keys: ArrayValue): boolean {
  return keys.elements.every((key) => key === null || hasKey(value, key));
}

function isContained(inner: Jsonb, outer: Jsonb): boolean {
  return jsonbContains(outer, inner);
}

function containing(inner: Jsonb): TermQuery {
  return allTerms(containedTerms(inner));
}

function keyTerms({ elements }: ArrayValue): number[] {
  return elements.filter((key) => typeof key === 'string').map(keyTerm);
}

function pretty(value: Jsonb, indent = '\n'): string {
  if (isScalar(value)) return formatJsonb(value);
  const inner = `${indent}    `;
  const label = (i: number): string =>
    value instanceof JsonbObject ? `${quoteJson(value.keys[i])}: ` : '';
  const lines = JSONB_READER.members(value).map(
    (member, i) => inner + label(i) + pretty(member, inner),
  );
  const body = joinTexts(lines, ',') + indent;
  return isArray(value) ? `[${body}]` : `{${body}}`;
}

function scalarCast(
  target: string,
  sqlName: string,
  convert: (value: never) => Value,
): Declaration {
  return cast('jsonb', target, 'explicit', (value: Jsonb) => {
    if (value === JSON_NULL) return null;
    const kind = kindOf(value);
    if (kind === (target === 'bool' ? 'boolean' : 'number')) return convert(value as never);
    throw invalidParameter(
      `cannot cast jsonb ${kind === 'number' ? 'numeric' : kind} to type ${sqlName}`,
    );
  });
}

export const jsonbOperators: Family = () => [
  comparisons('jsonb_', 'jsonb'),
  threeWayComparison('jsonb_cmp', 'jsonb'),
  operator(
    '@>',
    'jsonb_contains(jsonb, jsonb) bool',
    indexed(jsonbContains, [byTerms(0, containing)]),
  ),
  operator(
    '<@',
    'jsonb_contained(jsonb, jsonb) bool',
    indexed(isContained, [byTerms(1, containing)]),
  ),
  operator('?', 'jsonb_exists(jsonb, text) bool', indexed(hasKey, [byTerms(0, keyTerm)])),
  operator(
    '?|',
    'jsonb_exists_any(jsonb, _text) bool',
    indexed(hasAnyKey, [byTerms(0, (keys) => anyTerm(keyTerms(keys)))]),
  ),
  operator(
    '?&',
    'jsonb_exists_all(jsonb, _text) bool',
    indexed(hasAllKeys, [byTerms(0, (keys) => allTerms(keyTerms(keys)))]),
  ),
  fn('jsonb_pretty(jsonb) text', (value: Jsonb) => pretty(value)),
  cast('json', 'jsonb', 'assignment', parseJsonb),
  cast('jsonb', 'json', 'assignment', (value: Jsonb) => formatJsonb(value)),
  scalarCast('bool', 'boolean', (value: boolean) => value),
  scalarCast('numeric', 'numeric', (value: Numeric) => value),
  scalarCast('int2', 'smallint', (value: Numeric) => checkedInt2(value.round().coefficient)),
  scalarCast('int4', 'integer', (value: Numeric) => checkedInt4(value.round().coefficient)),
  scalarCast('int8', 'bigint', (value: Numeric) => checkedInt8(value.round().coefficient)),
  scalarCast('float4', 'real', (value: Numeric) => parseFloat4(value.toString())),
  scalarCast('float8', 'double precision', (value: Numeric) => parseFloat8(value.toString())),
];
