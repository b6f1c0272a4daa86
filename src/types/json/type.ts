/**
 * `json` is kept as its text, and `jsonb` as a tree (jsonb.ts). One parser (parser.ts) serves both.
 * comparison.ts orders `jsonb` values, and paths.ts and subscripts.ts look into and edit them.
 */
import { TYPE } from '../oids.js';
import type { Type } from '../type.js';
import { compareJsonb, jsonbKey } from './comparison.js';
import { formatJsonb, parseJsonb, type Jsonb } from './jsonb.js';
import { parseJson, type JsonBuilder } from './parser.js';
import { jsonbTerms } from './terms.js';

const DISCARD: JsonBuilder<void> = { scalar() {}, array() {}, object() {} };

function checkJson(text: string): string {
  parseJson(text, DISCARD, false);
  return text;
}

/** The text as it was written. */
export const JSON_TYPE: Type<string> = {
  oid: TYPE.json,
  name: 'json',
  array: 199,
  kind: 'base',
  category: 'U',
  length: -1,
  parse: checkJson,
  format: (text) => text,
};

export const JSONB: Type<Jsonb> = {
  oid: TYPE.jsonb,
  name: 'jsonb',
  array: 3807,
  kind: 'base',
  category: 'U',
  length: -1,
  parse: parseJsonb,
  format: (value) => formatJsonb(value),
  compare: compareJsonb,
  key: jsonbKey,
  terms: jsonbTerms,
  inLocale: ({ compare }): Type<Jsonb> => ({
    ...JSONB,
    compare: (a, b) => compareJsonb(a, b, compare),
  }),
};
