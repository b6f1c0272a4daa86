import { pace } from '../../errors/pacing.js';
import { Numeric } from '../numeric/numeric.js';
import { compareText } from '../text.js';
import {
  formatJsonb,
  isArray,
  isScalar,
  JsonbObject,
  kindOf,
  type Jsonb,
  type JsonbArray,
} from './jsonb.js';

type TextOrder = (a: string, b: string) => number;

const RANK = { null: 0, string: 1, number: 2, boolean: 3, array: 4, object: 5 };

/** At the top level only, an empty array sorts before every scalar. */
export function compareJsonb(a: Jsonb, b: Jsonb, textOrder: TextOrder = compareText): number {
  if (isArray(a) && a.length === 0 && isScalar(b)) return -1;
  if (isArray(b) && b.length === 0 && isScalar(a)) return 1;
  return compareNested(a, b, textOrder);
}

function compareNested(a: Jsonb, b: Jsonb, textOrder: TextOrder): number {
  if (a === b) return 0;
  const byKind = RANK[kindOf(a)] - RANK[kindOf(b)];
  if (byKind !== 0) return byKind;
  if (typeof a === 'string') return textOrder(a, b as string);
  if (a instanceof Numeric) return a.compare(b as Numeric);
  if (isArray(a)) return compareMembers(a, b as JsonbArray, textOrder);
  if (a instanceof JsonbObject && b instanceof JsonbObject)
    return compareMembers(a.values, b.values, textOrder, a.keys, b.keys);
  return Number(a) - Number(b);
}

function compareMembers(
  a: JsonbArray,
  b: JsonbArray,
  textOrder: TextOrder,
  aKeys?: readonly string[],
  bKeys?: readonly string[],
): number {
  let order = a.length - b.length;
  for (let i = 0; order === 0 && i < a.length; i++) {
    order =
      (aKeys && bKeys && textOrder(aKeys[i], bKeys[i])) || compareNested(a[i], b[i], textOrder);
  }
  return order;
}

export function jsonbKey(value: Jsonb): string {
  return formatJsonb(value, (number) => number.trimmed().toString());
}

/** At the top level only, an array contains a bare scalar that is among its elements. */
export function jsonbContains(outer: Jsonb, inner: Jsonb): boolean {
  return containsNested(outer, isArray(outer) && isScalar(inner) ? [inner] : inner);
}

function containsNested(outer: Jsonb | undefined, inner: Jsonb): boolean {
  pace();
  if (outer === undefined) return false;
  if (inner instanceof JsonbObject) {
    return (
      outer instanceof JsonbObject &&
      inner.keys.every((key, i) => containsNested(outer.get(key), inner.values[i]))
    );
  }
  if (!isArray(inner)) return compareNested(outer, inner, compareText) === 0;
  return (
    isArray(outer) && inner.every((wanted) => outer.some((item) => containsNested(item, wanted)))
  );
}
