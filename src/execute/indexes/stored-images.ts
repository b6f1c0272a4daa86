/* Long values laid out as PostgreSQL stores them, closely enough to tell how well they compress. */
import { utf8Bytes, type Bytes } from '../../types/bytea.js';
import { isArray, isScalar, JsonbObject, type Jsonb } from '../../types/json/jsonb.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Type } from '../../types/type.js';
import type { ArrayValue, Datum } from '../../types/value.js';

/** The header of a value whose length varies. */
export const LENGTH_WORD = 4;

/** Gives a value's bytes, without its length. */
export type Imager = (value: never) => Bytes;

/** `undefined` for a type whose values are taken to be short. */
export function imagerOf(given: Type): Imager | undefined {
  const type = baseOf(given);
  if (type.length !== -1) return undefined;
  if (type.category === 'S') return utf8Bytes;
  if (type.oid === TYPE.bytea) return (bytes: Bytes) => bytes;
  if (type.oid === TYPE.jsonb)
    return (value: Jsonb) => jsonbImage(isScalar(value) ? [value] : value);
  const { element } = type;
  return element && ((array: ArrayValue) => arrayImage(array, element));
}

function word(value: number): Bytes {
  return String.fromCharCode(value & 255, (value >> 8) & 255, (value >> 16) & 255, value >>> 24);
}

function padded(bytes: Bytes): Bytes {
  return bytes.padEnd(Math.ceil(bytes.length / 4) * 4, '\0');
}

/** Only a value's length and variety matter, so its key can stand in for its true bytes. */
function fixedImage(value: Datum, { length, key }: Type): Bytes {
  if (typeof value === 'number' || typeof value === 'boolean')
    return word(Number(value)).padEnd(length, '\0').slice(0, length);
  return String(key?.(value) ?? '')
    .slice(-length)
    .padEnd(length, '\0');
}

function arrayImage({ elements, lengths, lowerBounds }: ArrayValue, element: Type): Bytes {
  const imager = imagerOf(element);
  let image = [lengths.length, 0, element.oid, ...lengths, ...lowerBounds].map(word).join('');
  if (elements.includes(null)) image += padded('\xff'.repeat(Math.ceil(elements.length / 8)));
  for (const value of elements) {
    if (value === null) continue;
    if (element.length > 0) image += fixedImage(value, element);
    else {
      const bytes = imager?.(value as never) ?? '';
      image += padded(word((bytes.length + LENGTH_WORD) << 2) + bytes);
    }
  }
  return image;
}

/** A container is its count, the length of each member, and the members. */
function jsonbImage(value: Jsonb): Bytes {
  if (typeof value === 'string') return utf8Bytes(value);
  if (value instanceof Numeric) return word(32) + word(Number(value.key()) || 0);
  if (!isArray(value) && !(value instanceof JsonbObject)) return '';
  const members = (isArray(value) ? value : [...value.keys, ...value.values]).map(jsonbImage);
  return (
    word(members.length) + members.map(({ length }) => word(length)).join('') + members.join('')
  );
}
