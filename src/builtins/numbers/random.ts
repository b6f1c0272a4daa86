import { bytesFromArray, type Bytes } from '../../types/bytea.js';
import { invalidParameter } from '../../types/data-errors.js';
import { ln, sin } from '../../types/float/elementary.js';
import { formatFloat8 } from '../../types/float/text.js';
import { toInt8 } from '../../types/integer.js';
import { countDigits, powerOfTen } from '../../types/numeric/digits.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';
import { RandomGenerator } from './random-generator.js';

const BACKWARDS = 'lower bound must be less than or equal to upper bound';

export function randomBytes(cx: Context, count: number): Bytes {
  const { aside } = cx.state(RandomGenerator);
  return bytesFromArray(new Uint8Array(count).map(() => aside.next() * 256));
}

function randomInteger(cx: Context, min: Int8, max: Int8): Int8 {
  if (min > max) throw invalidParameter(BACKWARDS);
  return toInt8(BigInt(min) + cx.state(RandomGenerator).upTo(BigInt(max) - BigInt(min)));
}

/**
 * How many digits each draw after the first supplies. PostgreSQL groups digits in fours from the
 * decimal point, and draws four groups at a time for as long as it can.
 */
function drawSizes(digits: number, scale: number): number[] {
  const partial = scale % 4;
  const groups = Math.ceil((digits - partial) / 4) - 4;
  if (groups < 0) return [];
  return [
    ...new Array<number>(groups >> 2).fill(16),
    ...new Array<number>(groups & 3).fill(4),
    partial,
  ];
}

/** Of four groups drawn together, the lowest comes first. */
function drawDigits(generator: RandomGenerator, size: number): bigint {
  const drawn = generator.upTo(powerOfTen(size) - 1n);
  return size <= 4
    ? drawn
    : BigInt(`${drawn}`.padStart(size, '0').match(/..../g)!.reverse().join(''));
}

function requireFinite(bound: Numeric, which: string): void {
  if (!bound.isFinite)
    throw invalidParameter(`${which} bound cannot be ${bound.isNaN ? 'NaN' : 'infinity'}`);
}

function randomNumeric(cx: Context, min: Numeric, max: Numeric): Numeric {
  requireFinite(min, 'lower');
  requireFinite(max, 'upper');
  const { coefficient, scale } = max.subtract(min);
  if (coefficient < 0) throw invalidParameter(BACKWARDS);
  const generator = cx.state(RandomGenerator);
  const sizes = drawSizes(countDigits(coefficient), scale);
  const leading = BigInt(coefficient) / powerOfTen(sizes.reduce((sum, size) => sum + size, 0));
  for (;;) {
    const drawn = sizes.reduce(
      (high, size) => high * powerOfTen(size) + drawDigits(generator, size),
      generator.upTo(leading),
    );
    if (drawn <= coefficient) return min.add(Numeric.of(drawn, scale));
  }
}

/** By the Box-Muller transform. */
function randomNormal(cx: Context, mean: number, deviation: number): number {
  return (
    deviation * (Math.sqrt(-2 * ln(1 - cx.random())) * sin(2 * Math.PI * (1 - cx.random()))) + mean
  );
}

function setSeed(cx: Context, seed: number): string {
  if (!(Math.abs(seed) <= 1))
    throw invalidParameter(
      `setseed parameter ${formatFloat8(seed, -9)} is out of allowed range [-1,1]`,
    );
  cx.state(RandomGenerator).restart(seed);
  return '';
}

export const randomNumbers: Family = () => [
  fn(
    'random() float8 volatile',
    contextual((cx) => cx.random()),
  ),
  ['int4', 'int8'].map((type) =>
    fn(`random(min ${type}, max ${type}) ${type} volatile`, contextual(randomInteger)),
  ),
  fn('random(min numeric, max numeric) numeric volatile', contextual(randomNumeric)),
  fn('random_normal(mean float8 = 0, stddev float8 = 1) float8 volatile', contextual(randomNormal)),
  fn('setseed(float8) void volatile', contextual(setSeed)),
];
