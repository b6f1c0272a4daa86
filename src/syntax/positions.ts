import { SqlError } from '../errors/sql-error.js';

const BEYOND_ASCII = /[\u0080-\uffff]/;

export function isAscii(text: string): boolean {
  return !BEYOND_ASCII.test(text);
}

/**
 * The string offset of a parse node's location. Nodes count UTF-8 bytes, JavaScript counts UTF-16
 * units, and PostgreSQL reports positions in characters.
 */
export function offsetAtByte(text: string, byte: number): number {
  const start = text.slice(0, Math.max(0, byte));
  if (isAscii(start)) return start.length;
  let offset = 0;
  for (let bytes = 0; bytes < byte && offset < text.length;) {
    const point = text.codePointAt(offset)!;
    bytes += utf8Width(point);
    offset += point > 0xffff ? 2 : 1;
  }
  return offset;
}

export function byteLength(text: string): number {
  if (isAscii(text)) return text.length;
  let bytes = 0;
  for (const character of text) bytes += utf8Width(character.codePointAt(0)!);
  return bytes;
}

function utf8Width(point: number): number {
  if (point < 0x80) return 1;
  if (point < 0x800) return 2;
  return point < 0x10000 ? 3 : 4;
}

/** The position, in characters from 1, of a string offset. */
export function positionAtOffset(text: string, offset: number): number {
  return Array.from(text.slice(0, offset)).length + 1;
}

export function offsetAtPosition(text: string, position: number): number {
  let offset = 0;
  for (let seen = 1; seen < position && offset < text.length; seen++)
    offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
  return offset;
}

/**
 * Turns the location of a thrown error into a position in `sql`, the text that was parsed.
 * `origin` says whether a client sent that text or a routine ran it.
 */
export function placeError(thrown: unknown, sql: string, origin: 'client' | 'internal'): unknown {
  if (!(thrown instanceof SqlError) || thrown.fields.location === undefined) return thrown;
  const position = positionAtOffset(sql, offsetAtByte(sql, thrown.fields.location));
  thrown.fields.location = undefined;
  Object.assign(
    thrown.fields,
    origin === 'client' ? { position } : { internalQuery: sql, internalPosition: position },
  );
  return thrown;
}
