import { sqlError } from '../../errors/sql-error.js';
import { outOfRange } from '../../types/data-errors.js';
import { toInt8 } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { associative } from '../aggregates/folding.js';
import { comparisons } from '../comparisons.js';
import {
  aggregate,
  cast,
  fn,
  operator,
  relabel,
  type Declarations,
  type Family,
} from '../declare.js';
import { threeWayComparison } from '../extremes.js';
import { CONCATENATE } from '../text/operators.js';
import { position, substringFunctions } from '../text/slicing.js';
import { requireBit } from './bytea.js';

function logical(
  symbol: string,
  name: string,
  combine: (a: number, b: number) => number,
): Declarations {
  const run = (a: string, b: string): string => {
    if (a.length !== b.length)
      throw sqlError(
        'string_data_length_mismatch',
        `cannot ${name.toUpperCase()} bit strings of different sizes`,
      );
    return Array.from(a, (bit, i) => combine(Number(bit), Number(b[i]))).join('');
  };
  return [
    operator(symbol, `bit${name}(bit, bit) bit`, run),
    aggregate(`bit_${name}(bit) bit`, associative(run)),
  ];
}

function shiftLeft(bits: string, count: number): string {
  return count >= 0
    ? bits.slice(count).padEnd(bits.length, '0')
    : bits.slice(0, count).padStart(bits.length, '0');
}

function checkedIndex(bits: string, index: number): number {
  if (index >= 0 && index < bits.length) return index;
  throw sqlError(
    'array_subscript_error',
    `bit index ${index} out of valid range (0..${bits.length - 1})`,
  );
}

function setBit(bits: string, index: number, bit: number): string {
  checkedIndex(bits, index);
  requireBit(bit);
  return `${bits.slice(0, index)}${bit}${bits.slice(index + 1)}`;
}

/** An integer gives its rightmost bits, so the cast needs the target's length. */
function bitsOfInteger(value: Int8, typmod = 1): string {
  const length = Math.max(typmod, 1);
  return BigInt.asUintN(length, BigInt(value)).toString(2).padStart(length, '0');
}

function integerCasts(size: number, sqlName: string): Declarations {
  const type = `int${size}`;
  return [
    {
      kind: 'cast',
      source: type,
      target: 'bit',
      context: 'explicit',
      signature: `bit(${type}, int4) bit`,
      native: { run: bitsOfInteger },
    },
    cast('bit', type, 'explicit', (bits: string) => {
      if (bits.length > 8 * size) throw outOfRange(`${sqlName} out of range`);
      return toInt8(BigInt.asIntN(8 * size, BigInt(`0b0${bits}`)));
    }),
  ];
}

export const bitStrings: Family = () => [
  ['bit', 'varbit'].map((type) => [
    comparisons(type, type, type, { nativeOrder: true }),
    threeWayComparison(`${type}cmp`, type),
  ]),
  relabel('bit', 'varbit', 'implicit'),
  relabel('varbit', 'bit', 'implicit'),
  integerCasts(4, 'integer'),
  integerCasts(8, 'bigint'),
  operator('||', 'bitcat(varbit, varbit) varbit', CONCATENATE),
  logical('&', 'and', (a, b) => a & b),
  logical('|', 'or', (a, b) => a | b),
  logical('#', 'xor', (a, b) => a ^ b),
  operator('~', 'bitnot(bit) bit', (bits: string) =>
    bits.replace(/./g, (bit) => (bit === '0' ? '1' : '0')),
  ),
  operator('<<', 'bitshiftleft(bit, int4) bit', shiftLeft),
  operator('>>', 'bitshiftright(bit, int4) bit', (bits: string, count: number) =>
    shiftLeft(bits, -count),
  ),
  ['length', 'bit_length'].map((name) => fn(`${name}(bit) int4`, (bits: string) => bits.length)),
  fn('octet_length(bit) int4', (bits: string) => Math.ceil(bits.length / 8)),
  fn('bit_count(bit) int8', (bits: string) => bits.replaceAll('0', '').length),
  substringFunctions('bit', ['substring']),
  fn('position(bit, bit) int4', (bits: string, sought: string) =>
    bits === '' ? 0 : position(bits, sought),
  ),
  fn('get_bit(bit, int4) int4', (bits: string, index: number) =>
    Number(bits[checkedIndex(bits, index)]),
  ),
  fn('set_bit(bit, int4, int4) bit', setBit),
];
