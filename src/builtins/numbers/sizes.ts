import { trimSpace } from '../../types/ascii.js';
import { invalidParameter } from '../../types/data-errors.js';
import { checkedInt8 } from '../../types/integer.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Family } from '../declare.js';

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];

function unitSize(index: number): Numeric {
  return Numeric.of(1n << BigInt(10 * index));
}

function prettySize(size: Numeric): string {
  const limit = Numeric.of(10240);
  if (size.abs().compare(limit) < 0) return `${size} bytes`;
  for (let index = 1; ; index++) {
    const count = size.divide(unitSize(index), 0);
    if (index === UNITS.length - 1 || count.abs().compare(limit) < 0)
      return `${count} ${UNITS[index]}`;
  }
}

function sizeInBytes(text: string): Int8 {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(.*)$/is.exec(trimSpace(text));
  if (!match) throw invalidParameter(`invalid size: "${text}"`);
  const count = Numeric.parse(match[1]);
  const unit = trimSpace(match[2]);
  const index = /^b?$/i.test(unit)
    ? 0
    : UNITS.findIndex((name) => name.toLowerCase() === unit.toLowerCase());
  if (index < 0) {
    throw invalidParameter(`invalid size: "${text}"`, {
      detail: `Invalid size unit: "${unit}".`,
      hint: 'Valid units are "bytes", "B", "kB", "MB", "GB", "TB", and "PB".',
    });
  }
  return checkedInt8(count.multiply(unitSize(index)).round().coefficient);
}

export const sizes: Family = () => [
  fn('pg_size_pretty(int8) text', (size: Int8) => prettySize(Numeric.of(size))),
  fn('pg_size_pretty(numeric) text', prettySize),
  fn('pg_size_bytes(text) int8', sizeInBytes),
];
