import { sqlError } from '../errors/sql-error.js';
import { bytesFromArray, encodeHex } from '../types/bytea.js';
import type { Environment } from '../types/environment.js';
import { TYPE } from '../types/oids.js';
import { readValue } from '../types/text-io.js';
import { baseOf, NO_TYPMOD, type Type } from '../types/type.js';
import type { Value } from '../types/value.js';

/** What a server would make of a parameter that the `pg` driver sent it. */
export function fromJavaScript(
  value: unknown,
  type: Type,
  env: Environment,
  typmod = NO_TYPMOD,
): Value {
  const { oid } = type;
  if (
    typeof value === 'number' &&
    (value | 0) === value &&
    (oid === TYPE.int4 || oid === TYPE.int8)
  )
    return value | 0;
  const isText = ArrayBuffer.isView(value) && baseOf(type).oid !== TYPE.bytea;
  const text = isText ? new TextDecoder().decode(bytesOf(value)) : textOf(value, []);
  return readValue(type, text === null ? null : wellFormed(text), env, typmod);
}

/** SQL text cannot hold a NUL, and UTF-8 cannot hold half of a surrogate pair. */
function wellFormed(text: string): string {
  if (!/[\0\ud800-\udfff]/.test(text)) return text;
  if (text.includes('\0'))
    throw sqlError(
      'character_not_in_repertoire',
      'invalid byte sequence for encoding "UTF8": 0x00',
    );
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The text that `pg` would send. `within` has the objects whose `toPostgres` led here. */
function textOf(value: unknown, within: readonly unknown[]): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value !== 'object') return String(value);
  if (ArrayBuffer.isView(value)) return `\\x${encodeHex(bytesFromArray(bytesOf(value)))}`;
  // Not `instanceof`, which fails for a date from another realm or from before fake timers were
  // installed.
  if (Object.prototype.toString.call(value) === '[object Date]') return localText(value as Date);
  if (Array.isArray(value))
    return `{${Array.from(value, (each) => elementText(each, within)).join()}}`;
  if (!('toPostgres' in value) || typeof value.toPostgres !== 'function')
    return JSON.stringify(value) ?? null;
  if (within.includes(value))
    throw new TypeError('toPostgres() gives the object that it was called on');
  return textOf(
    value.toPostgres((inner: unknown) => textOf(inner, [])),
    [...within, value],
  );
}

function elementText(element: unknown, within: readonly unknown[]): string {
  const text = textOf(element, within);
  if (text === null) return 'NULL';
  return Array.isArray(element) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/**
 * A date in this machine's time zone, since a `timestamp` or a `date` keeps only the local part.
 */
function localText(date: Date): string {
  const pad = (number: number, width = 2): string => String(number).padStart(width, '0');
  const year = date.getFullYear();
  const west = Math.round(date.getTimezoneOffset());
  const day = `${pad(year < 1 ? 1 - year : year, 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
  const time = `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}.${pad(date.getMilliseconds(), 3)}`;
  const zone = `${west > 0 ? '-' : '+'}${pad(Math.floor(Math.abs(west) / 60))}:${pad(Math.abs(west) % 60)}`;
  return `${day}T${time}${zone}${year < 1 ? ' BC' : ''}`;
}
