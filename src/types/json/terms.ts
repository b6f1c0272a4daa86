/*
 * The terms that an index files a `jsonb` value under: one for each scalar together with the keys
 * that lead to it, and one for each key at the top. They are hashes, small enough for V8 to keep
 * unboxed.
 */
import { Numeric } from '../numeric/numeric.js';
import { isArray, JsonbObject, type Jsonb } from './jsonb.js';

const PATH_SEED = 1;
const KEY_SEED = 2;
/** Only this much of the end of a string is hashed. */
const MOST_CHARACTERS = 128;

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

function mixText(start: number, text: string): number {
  let hash = mix(start, text.length);
  for (let i = Math.max(text.length - MOST_CHARACTERS, 0); i < text.length; i++)
    hash = mix(hash, text.charCodeAt(i));
  return hash;
}

function mixScalar(path: number, scalar: Jsonb): number {
  if (typeof scalar === 'string') return mixText(path, scalar);
  if (!(scalar instanceof Numeric)) return mix(path, -1 - Number(scalar === true));
  const key = scalar.key();
  return Number.isInteger(key) ? mix(mix(path, -3), key as number) : mixText(path, String(key));
}

/** Arrays add nothing to a path, since containment ignores the positions of their elements. */
function addScalarTerms(value: Jsonb, path: number, terms: number[]): void {
  if (value instanceof JsonbObject) {
    const { keys, values } = value;
    for (let i = 0; i < keys.length; i++) addScalarTerms(values[i], mixText(path, keys[i]), terms);
  } else if (isArray(value)) {
    for (let i = 0; i < value.length; i++) addScalarTerms(value[i], path, terms);
  } else terms.push(mixScalar(path, value));
}

/** The terms that every value which contains this one has. */
export function containedTerms(value: Jsonb): number[] {
  const terms: number[] = [];
  addScalarTerms(value, PATH_SEED, terms);
  if (terms.length === 0 && value instanceof JsonbObject) return value.keys.map(keyTerm);
  return terms;
}

/** The term of the values for which `? key` holds. */
export function keyTerm(key: string): number {
  return mixText(KEY_SEED, key);
}

export function jsonbTerms(value: Jsonb): number[] {
  const terms: number[] = [];
  addScalarTerms(value, PATH_SEED, terms);
  const members = isArray(value) ? value : [value];
  const keys = value instanceof JsonbObject ? value.keys : members;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (typeof key === 'string') terms.push(keyTerm(key));
  }
  return terms;
}
