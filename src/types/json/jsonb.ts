import { byteLength } from '../../syntax/positions.js';
import { Numeric } from '../numeric/numeric.js';
import { compareText } from '../text.js';
import { parseJson, type JsonBuilder, type JsonKind } from './parser.js';

/** JSON's null is a value, so it cannot be SQL's. */
export const JSON_NULL = Object.freeze({ isJsonNull: true });

export type Jsonb = typeof JSON_NULL | string | boolean | Numeric | JsonbArray | JsonbObject;
export type JsonbArray = readonly Jsonb[];

/** Keys are distinct and in the order of `compareKeys`. Objects of one shape may share them. */
export class JsonbObject {
  constructor(
    readonly keys: readonly string[],
    readonly values: readonly Jsonb[],
  ) {}

  static readonly EMPTY = new JsonbObject([], []);

  /** From pairs in any order. */
  static of(keys: readonly string[], values: readonly Jsonb[]): JsonbObject {
    const order = storageOrder(keys);
    return new JsonbObject(
      order.map((i) => keys[i]),
      order.map((i) => values[i]),
    );
  }

  get(key: string): Jsonb | undefined {
    const position = findKey(this.keys, key);
    return position < 0 ? undefined : this.values[position];
  }

  with(key: string, value: Jsonb): JsonbObject {
    const position = findKey(this.keys, key);
    if (position >= 0) return new JsonbObject(this.keys, this.values.with(position, value));
    return new JsonbObject(this.keys.toSpliced(~position, 0, key), this.values.toSpliced(~position, 0, value));
  }

  filter(keeps: (key: string, value: Jsonb) => boolean): JsonbObject {
    const kept = this.keys.map((key, i) => keeps(key, this.values[i]));
    return new JsonbObject(
      this.keys.filter((_, i) => kept[i]),
      this.values.filter((_, i) => kept[i]),
    );
  }
}

/** Shorter keys come first, in jsonb and in hstore. */
export function compareKeys(a: string, b: string): number {
  return byteLength(a) - byteLength(b) || compareText(a, b);
}

/** The positions of the keys to keep, sorted. The last of any duplicates wins. */
export function storageOrder(keys: readonly string[]): number[] {
  const sizes = keys.map(byteLength);
  const order = keys.map((_, i) => i).sort((i, j) => sizes[i] - sizes[j] || compareText(keys[i], keys[j]) || i - j);
  return order.filter((position, i) => i + 1 === order.length || keys[position] !== keys[order[i + 1]]);
}

/** The position of a key, or else the complement of where it would go. */
function findKey(keys: readonly string[], key: string): number {
  const found = keys.length <= 16 ? keys.indexOf(key) : -1;
  if (found >= 0) return found;
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareKeys(keys[middle], key);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}

export function isArray(value: Jsonb): value is JsonbArray {
  return Array.isArray(value);
}

export function isScalar(value: Jsonb): boolean {
  return !isArray(value) && !(value instanceof JsonbObject);
}

export function kindOf(value: Jsonb): JsonKind {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (value instanceof Numeric) return 'number';
  return value instanceof JsonbObject ? 'object' : isArray(value) ? 'array' : 'null';
}

export const JSONB_BUILDER: JsonBuilder<Jsonb> = {
  scalar(kind, text) {
    if (kind === 'string') return text;
    if (kind === 'number') return /^\d{1,15}$/.test(text) ? Numeric.of(Number(text)) : Numeric.parse(text);
    return kind === 'null' ? JSON_NULL : text === 'true';
  },
  array: (items) => items,
  object: JsonbObject.of,
};

export function parseJsonb(text: string): Jsonb {
  return parseJson(text, JSONB_BUILDER);
}

export function quoteJson(text: string): string {
  return JSON.stringify(text);
}

export function formatJsonb(value: Jsonb, formatNumber: (number: Numeric) => string = String): string {
  if (typeof value === 'string') return quoteJson(value);
  if (value instanceof Numeric) return formatNumber(value);
  if (isArray(value)) return `[${value.map((item) => formatJsonb(item, formatNumber)).join(', ')}]`;
  if (!(value instanceof JsonbObject)) return value === JSON_NULL ? 'null' : `${value}`;
  return `{${value.keys.map((key, i) => `${quoteJson(key)}: ${formatJsonb(value.values[i], formatNumber)}`).join(', ')}}`;
}
