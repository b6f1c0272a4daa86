import { isAscii } from './characters.js';

// The default collation maps one character to one character, where JavaScript may give several or
// look at the context.

const CAPITAL_I_WITH_DOT = 0x130;

function singlePoint(text: string): number | undefined {
  const point = text.codePointAt(0)!;
  return text.length === (point > 0xffff ? 2 : 1) ? point : undefined;
}

export function lowerPoint(point: number): number {
  if (point < 0x80) return point >= 65 && point <= 90 ? point + 32 : point;
  if (point === CAPITAL_I_WITH_DOT) return 0x69;
  return singlePoint(String.fromCodePoint(point).toLowerCase()) ?? point;
}

/** Greek letters with an iota beneath have a one-character capital just after them in Unicode. */
function capitalWithIota(point: number): number | undefined {
  if (point >= 0x1f80 && point <= 0x1faf) return point | 8;
  return point === 0x1fb3 || point === 0x1fc3 || point === 0x1ff3 ? point + 9 : undefined;
}

export function upperPoint(point: number): number {
  if (point < 0x80) return point >= 97 && point <= 122 ? point - 32 : point;
  return singlePoint(String.fromCodePoint(point).toUpperCase()) ?? capitalWithIota(point) ?? point;
}

function foldPoint(point: number): number {
  const isTurkishI = point === CAPITAL_I_WITH_DOT || point === 0x131;
  if (isTurkishI) return point;
  const upper = upperPoint(point);
  const isCherokee = upper >= 0x13a0 && upper <= 0x13f5;
  return isCherokee ? upper : lowerPoint(upper);
}

function mapPoints(text: string, map: (point: number) => number): string {
  let result = '';
  for (const character of text) result += String.fromCodePoint(map(character.codePointAt(0)!));
  return result;
}

export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : mapPoints(text, lowerPoint);
}

export function upperCase(text: string): string {
  // `toUpperCase` is costly to enter, and capitalising asks for one letter at a time.
  if (text.length === 1) return String.fromCodePoint(upperPoint(text.charCodeAt(0)));
  return isAscii(text) ? text.toUpperCase() : mapPoints(text, upperPoint);
}

export function foldCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : mapPoints(text, foldPoint);
}
