import { sqlError } from '../errors/sql-error.js';
import { truncateIdentifier } from '../syntax/identifiers.js';
import { utf8Bytes } from './bytea.js';
import { advance, characterLength } from './characters.js';
import { invalidParameter } from './data-errors.js';
import { COLLATION, TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import type { Modifiers, Type } from './type.js';

/** JavaScript's order is that of code points unless both strings have one of these. */
const HIGH_UNIT = /[\ud800-\uffff]/;
/** Strings that agree this far often agree further, and `<` skips a prefix faster than a loop. */
const LONG_PREFIX = 6;
/** Beyond this length, looking for a high unit may cost more than it saves. */
const SHORT_TEXT = 256;

/** Code-point order. JavaScript's `<` would put surrogates before U+E000. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 || y < 0xd800 ? x - y : a.codePointAt(i)! - b.codePointAt(i)!;
    if (i === LONG_PREFIX && a.length < SHORT_TEXT && !HIGH_UNIT.test(a)) {
      if (a === b) return 0;
      return a < b ? -1 : 1;
    }
  }
  return a.length - b.length;
}

/** Trailing spaces mean nothing in a bpchar. */
export function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return text.slice(0, end);
}

/** Checks the `n` of a type such as varchar(n) or bit(n). */
export function declaredLength(
  modifiers: readonly number[],
  typeName: string,
  limit: number,
): number {
  if (modifiers.length !== 1) throw invalidParameter('invalid type modifier');
  if (modifiers[0] < 1) throw invalidParameter(`length for type ${typeName} must be at least 1`);
  if (modifiers[0] > limit)
    throw invalidParameter(`length for type ${typeName} cannot exceed ${limit}`);
  return modifiers[0];
}

const HEADER = 4;
export const MAX_DECLARED_LENGTH = 10485760;

function lengthLimit(shortName: string, sqlName: string, padded: boolean): Modifiers<string> {
  return {
    pack: (modifiers) => declaredLength(modifiers, shortName, MAX_DECLARED_LENGTH) + HEADER,
    format: (typmod) => (typmod > HEADER ? `(${typmod - HEADER})` : ''),
    apply(value, typmod, explicit) {
      const limit = typmod - HEADER;
      if (!padded && value.length <= limit) return value;
      const length = characterLength(value);
      if (length <= limit) return padded ? value + ' '.repeat(limit - length) : value;
      const end = advance(value, 0, limit);
      if (explicit || withoutPadding(value).length <= end) return value.slice(0, end);
      throw sqlError(
        'string_data_right_truncation',
        `value too long for type ${sqlName}(${limit})`,
      );
    },
  };
}

/**
 * A "char" is one byte, held as the character with that number, or as the empty string for zero.
 */
export function parseChar(text: string): string {
  if (!/^\\[0-7]{3}$/.test(text)) return utf8Bytes(text.slice(0, 2)).charAt(0);
  return charOfByte(parseInt(text.slice(1), 8));
}

export function charOfByte(byte: number): string {
  return (byte & 0xff) === 0 ? '' : String.fromCharCode(byte & 0xff);
}

export function formatChar(value: string): string {
  return value < '\x80' ? value : `\\${value.charCodeAt(0).toString(8)}`;
}

/** What the types whose values are their own text share. */
export const PLAIN_STRING = {
  kind: 'base',
  length: -1,
  parse: (text: string): string => text,
  format: (value: string): string => value,
} as const;

const TEXT = {
  ...PLAIN_STRING,
  category: 'S',
  collation: COLLATION.default,
  compare: compareText,
  key: identityKey,
  primitive: true,
} as const;

export const TEXT_TYPES: readonly Type<string>[] = [
  { ...TEXT, oid: TYPE.text, name: 'text', array: 1009, preferred: true },
  {
    ...TEXT,
    oid: TYPE.varchar,
    name: 'varchar',
    array: 1015,
    modifiers: lengthLimit('varchar', 'character varying', false),
  },
  {
    ...TEXT,
    oid: TYPE.bpchar,
    name: 'bpchar',
    array: 1014,
    compare: (a, b) => compareText(withoutPadding(a), withoutPadding(b)),
    key: withoutPadding,
    primitive: false,
    modifiers: lengthLimit('char', 'character', true),
  },
  {
    ...TEXT,
    oid: TYPE.name,
    name: 'name',
    array: 1003,
    length: 64,
    collation: COLLATION.c,
    parse: (text) => truncateIdentifier(text),
  },
  {
    ...TEXT,
    oid: TYPE.char,
    name: 'char',
    array: 1002,
    category: 'Z',
    length: 1,
    collation: undefined,
    parse: parseChar,
    format: formatChar,
    compare: compareNatively,
  },
  { ...TEXT, oid: TYPE.pg_node_tree, name: 'pg_node_tree', category: 'Z' },
  { ...PLAIN_STRING, oid: TYPE.refcursor, name: 'refcursor', array: 2201, category: 'U' },
];
