import { BYTES_PER_CHARACTER, joinTexts, requireMemory } from '../../errors/memory.js';
import {
  formatJsonb,
  JSON_NULL,
  JSONB_BUILDER,
  JsonbObject,
  parseJsonb,
  quoteJson,
  storageOrder,
  type Jsonb,
} from '../../types/json/jsonb.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Field } from '../../types/type.js';
import type { Int8, RecordValue } from '../../types/value.js';
import type { Context } from '../context.js';
import { lazyRowConverter } from './row-objects.js';

/** Builds json, which is text, or jsonb, so that one function can be written for both. */
export interface Writer<T> {
  readonly name: 'json' | 'jsonb';
  readonly null: T;
  string(text: string): T;
  boolean(value: boolean): T;
  /** A finite number, as a value or as the text of a float. */
  number(value: Int8 | Numeric | string): T;
  json(text: string): T;
  jsonb(value: Jsonb): T;
  array(items: T[], comma?: string): T;
  /** Prepares the keys once, and returns a builder of objects that have them. */
  objectOf(keys: readonly string[], comma?: string, colon?: string): (values: T[]) => T;
  /** A converter of rows that puts off converting their fields, if these fields allow that. */
  lazyRow?(fields: readonly Field[]): ((cx: Context, record: RecordValue) => T) | undefined;
}

export const JSON_WRITER: Writer<string> = {
  name: 'json',
  null: 'null',
  string: quoteJson,
  boolean: String,
  number: String,
  json: (text) => text,
  jsonb: formatJsonb,
  array: (items, comma = ',') => `[${joinTexts(items, comma)}]`,
  objectOf(keys, comma = ',', colon = ':') {
    const labels = keys.map((key) => quoteJson(key) + colon);
    return (values) => {
      let body = '';
      for (let i = 0; i < values.length; i++) body += (i > 0 ? comma : '') + labels[i] + values[i];
      requireMemory(body.length * BYTES_PER_CHARACTER);
      return `{${body}}`;
    };
  },
};

export const JSONB_WRITER: Writer<Jsonb> = {
  name: 'jsonb',
  null: JSON_NULL,
  string: (text) => text,
  boolean: (value) => value,
  number(value) {
    if (typeof value === 'string') return JSONB_BUILDER.scalar('number', value, 0, 0);
    return typeof value === 'object' ? value : Numeric.of(value);
  },
  json: parseJsonb,
  jsonb: (value) => value,
  array: (items) => items,
  lazyRow: (fields) => lazyRowConverter(fields, JSONB_WRITER),
  objectOf(keys) {
    const order = storageOrder(keys);
    const sorted = order.map((i) => keys[i]);
    return (values) =>
      new JsonbObject(
        sorted,
        order.map((i) => values[i]),
      );
  },
};
