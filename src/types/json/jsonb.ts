import { requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { byteLength } from '../../syntax/positions.js';
import { Numeric } from '../numeric/numeric.js';
import { compareText } from '../text.js';
import { parseJson, type JsonBuilder, type JsonKind } from './parser.js';

/** JSON's null is a value like any other, so it needs something other than SQL's `null`. */
export const JSON_NULL = Object.freeze({ isJsonNull: true });

export type Jsonb = typeof JSON_NULL | string | boolean | Numeric | JsonbArray | JsonbObject;
export type JsonbArray = readonly Jsonb[];

/** Up to this many keys, a linear search is faster than a binary one. */
const FEW_KEYS = 16;

/** Keys are distinct and in the order of `compareKeys`. Objects of one shape may share them. */
export class JsonbObject {
  constructor(
    readonly keys: readonly string[],
    /** The values. Only a subclass that computes them on demand may leave this `undefined`. */
    protected known: readonly Jsonb[] | undefined,
  ) {}

  static readonly EMPTY = new JsonbObject([], []);

  /** Makes an object from keys and values in any order. The last of any duplicate keys wins. */
  static of(keys: readonly string[], values: readonly Jsonb[]): JsonbObject {
    if (isInStorageOrder(keys)) return new JsonbObject(keys, values);
    const order = storageOrder(keys);
    return new JsonbObject(
      order.map((i) => keys[i]),
      order.map((i) => values[i]),
    );
  }

  get values(): readonly Jsonb[] {
    return this.known!;
  }

  get(key: string): Jsonb | undefined {
    const position =
      this.keys.length <= FEW_KEYS ? this.keys.indexOf(key) : findKey(this.keys, key);
    return position < 0 ? undefined : this.valueAt(position);
  }

  protected valueAt(position: number): Jsonb {
    return this.known![position];
  }

  with(key: string, value: Jsonb): JsonbObject {
    const position = findKey(this.keys, key);
    if (position >= 0) return new JsonbObject(this.keys, this.values.with(position, value));
    return new JsonbObject(
      this.keys.toSpliced(~position, 0, key),
      this.values.toSpliced(~position, 0, value),
    );
  }

  filter(keeps: (key: string, value: Jsonb) => boolean): JsonbObject {
    const kept = this.keys.map((key, i) => keeps(key, this.values[i]));
    return new JsonbObject(
      this.keys.filter((_, i) => kept[i]),
      this.values.filter((_, i) => kept[i]),
    );
  }
}

/** Shorter keys come first. */
function compareKeys(a: string, b: string): number {
  return keySize(a) - keySize(b) || compareText(a, b);
}

function keySize(key: string): number {
  for (let i = 0; i < key.length; i++) if (key.charCodeAt(i) > 0x7f) return byteLength(key);
  return key.length;
}

function isInStorageOrder(keys: readonly string[]): boolean {
  for (let i = 1; i < keys.length; i++) if (compareKeys(keys[i - 1], keys[i]) >= 0) return false;
  return true;
}

/** The positions of the keys to keep, sorted. The last of any duplicates wins. */
export function storageOrder(keys: readonly string[]): number[] {
  const sizes = keys.map(keySize);
  const order = keys
    .map((_, i) => i)
    .sort((i, j) => sizes[i] - sizes[j] || compareText(keys[i], keys[j]) || i - j);
  return order.filter(
    (position, i) => i + 1 === order.length || keys[position] !== keys[order[i + 1]],
  );
}

/** The position of a key, or else the bitwise complement of the position where it would go. */
function findKey(keys: readonly string[], key: string): number {
  let low = 0;
  let high = keys.length;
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
  if (value instanceof JsonbObject) return 'object';
  return isArray(value) ? 'array' : 'null';
}

export const JSONB_BUILDER: JsonBuilder<Jsonb> = {
  scalar(kind, text) {
    if (kind === 'string') return text;
    if (kind === 'number')
      return /^\d{1,15}$/.test(text) ? Numeric.of(Number(text)) : Numeric.parse(text);
    return kind === 'null' ? JSON_NULL : text === 'true';
  },
  array: (items) => items,
  object: JsonbObject.of,
};

export function parseJsonb(text: string): Jsonb {
  return parseJson(text, JSONB_BUILDER);
}

const NEEDS_ESCAPES = /[^ !#-[\]-\uffff]/;

export function quoteJson(text: string): string {
  return NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`;
}

export function formatJsonb(value: Jsonb, formatNumber?: (number: Numeric) => string): string {
  pace();
  if (typeof value === 'string') return quoteJson(value);
  if (value instanceof Numeric) return formatNumber ? formatNumber(value) : value.toString();
  let body = '';
  if (value instanceof JsonbObject) {
    const { keys, values } = value;
    for (let i = 0; i < keys.length; i++)
      body += `${i > 0 ? ', ' : ''}${quoteJson(keys[i])}: ${formatJsonb(values[i], formatNumber)}`;
    requireMemory(body.length);
    return `{${body}}`;
  }
  if (!isArray(value)) return value === JSON_NULL ? 'null' : `${value}`;
  for (let i = 0; i < value.length; i++)
    body += (i > 0 ? ', ' : '') + formatJsonb(value[i], formatNumber);
  requireMemory(body.length);
  return `[${body}]`;
}
