import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { byteLength } from '../../syntax/positions.js';
import { isSpace } from '../../types/ascii.js';
import { skipSpaces } from '../../types/compound.js';
import { storageOrder } from '../../types/json/jsonb.js';
import { TYPE } from '../../types/oids.js';
import { compareText } from '../../types/text.js';
import type { Type } from '../../types/type.js';

/** The pairs are kept in the order of jsonb's keys: shorter keys first. */
export type Hstore = ReadonlyMap<string, string | null>;
export type Pair = readonly [key: string, value: string | null];

/** The first of any duplicates wins. */
export function hstoreOf(pairs: readonly Pair[]): Hstore {
  const reversed = pairs.toReversed();
  return new Map(storageOrder(reversed.map(([key]) => key)).map((position) => reversed[position]));
}

export function hstoreSubscript(container: Hstore, key: string | null): string | null {
  return key === null ? null : (container.get(key) ?? null);
}

function withHstoreSubscript(
  container: Hstore | null,
  key: string | null,
  value: string | null,
): Hstore {
  if (key === null)
    throw sqlError('null_value_not_allowed', 'hstore subscript in assignment must not be null');
  return hstoreOf([[key, value], ...(container ?? [])]);
}

function parseHstore(text: string): Hstore {
  let at = skipSpaces(text, 0);
  const syntaxError = (): SqlError => {
    if (at >= text.length)
      return sqlError('syntax_error', 'syntax error in hstore: unexpected end of string');
    const [character] = text.slice(at, at + 2);
    const position = byteLength(text.slice(0, at));
    return sqlError(
      'syntax_error',
      `syntax error in hstore, near "${character}" at position ${position}`,
    );
  };
  const take = (): string => {
    if (at >= text.length) throw syntaxError();
    return text[at++];
  };
  const readWord = (stop: string): string => {
    let word = '';
    if (text[at] === '"') {
      at++;
      for (let char = take(); char !== '"'; char = take()) word += char === '\\' ? take() : char;
      return word;
    }
    if (text[at] === '=' && stop === '=') throw syntaxError();
    do {
      const char = take();
      word += char === '\\' ? take() : char;
    } while (at < text.length && text[at] !== stop && !isSpace(text.charCodeAt(at)));
    return word;
  };
  const readValue = (): string | null => {
    const isQuoted = text[at] === '"';
    const word = readWord(',');
    return !isQuoted && word.toLowerCase() === 'null' ? null : word;
  };
  const expect = (symbol: string): void => {
    at = skipSpaces(text, at);
    for (const char of symbol) {
      if (text[at] !== char) throw syntaxError();
      at++;
    }
    at = skipSpaces(text, at);
  };
  const pairs: Pair[] = [];
  while (at < text.length) {
    const key = readWord('=');
    expect('=>');
    pairs.push([key, readValue()]);
    if (skipSpaces(text, at) === text.length) break;
    expect(',');
  }
  return hstoreOf(pairs);
}

function formatHstore(hstore: Hstore): string {
  const quote = (text: string | null): string =>
    text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`;
  return Array.from(hstore, ([key, value]) => `${quote(key)}=>${quote(value)}`).join(', ');
}

/** PostgreSQL compares the stored forms, so the order has no meaning beyond being consistent. */
function compareHstores(a: Hstore, b: Hstore): number {
  const [left, right] = [a, b].map((hstore) => [...hstore].flat().join(''));
  const common = Math.min(left.length, right.length);
  const byText =
    compareText(left.slice(0, common), right.slice(0, common)) || left.length - right.length;
  if (byText !== 0 || a.size !== b.size) return byText || a.size - b.size;
  const [ours, theirs] = [a, b].map((hstore) => [...hstore].flat());
  const at = ours.findIndex((text, i) => text !== theirs[i]);
  if (at < 0) return 0;
  return (ours[at] ?? '').length - (theirs[at] ?? '').length || (ours[at] === null ? 1 : -1);
}

/** An index files an hstore under these, and under its keys. */
export function pairTerms(hstore: Hstore): string[] {
  return Array.from(hstore, ([key, value]) => `${key}=>${value}`);
}

export const HSTORE: Type<Hstore> = {
  oid: 15100,
  name: 'hstore',
  array: 15101,
  kind: 'base',
  category: 'U',
  length: -1,
  parse: parseHstore,
  format: formatHstore,
  compare: compareHstores,
  key: formatHstore,
  terms: (hstore) => [...hstore.keys(), ...pairTerms(hstore)],
  subscripting: {
    keyType: TYPE.text,
    valueType: TYPE.text,
    read: hstoreSubscript,
    write: withHstoreSubscript,
  },
};
