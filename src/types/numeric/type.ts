import { invalidParameter, outOfRange } from '../data-errors.js';
import { TYPE } from '../oids.js';
import type { Type } from '../type.js';
import { SMALL_POWERS } from './digits.js';
import { Numeric } from './numeric.js';

const HEADER = 4;
const MAX_PRECISION = 1000;

function precisionOfTypmod(typmod: number): number {
  return (typmod - HEADER) >> 16;
}

/** The scale is the low eleven bits, signed. */
function scaleOfTypmod(typmod: number): number {
  return ((typmod - HEADER) << 21) >> 21;
}

export function packNumericTypmod(precision: number, scale: number): number {
  return ((precision << 16) | (scale & 0x7ff)) + HEADER;
}

function pack(modifiers: readonly number[]): number {
  if (modifiers.length > 2) throw invalidParameter('invalid NUMERIC type modifier');
  const [precision, scale = 0] = modifiers;
  if (precision < 1 || precision > MAX_PRECISION) {
    throw invalidParameter(`NUMERIC precision ${precision} must be between 1 and ${MAX_PRECISION}`);
  }
  if (Math.abs(scale) > MAX_PRECISION) {
    throw invalidParameter(
      `NUMERIC scale ${scale} must be between -${MAX_PRECISION} and ${MAX_PRECISION}`,
    );
  }
  return packNumericTypmod(precision, scale);
}

function requireFit(value: Numeric, precision: number, scale: number): Numeric {
  const wholeDigits = precision - scale;
  if (value.isNaN || value.sign === 0 || (value.isFinite && value.exponent < wholeDigits))
    return value;
  const limit = wholeDigits === 0 ? '1' : `10^${wholeDigits}`;
  const rule = value.isFinite
    ? `must round to an absolute value less than ${limit}`
    : 'cannot hold an infinite value';
  throw outOfRange('numeric field overflow', {
    detail: `A field with precision ${precision}, scale ${scale} ${rule}.`,
  });
}

/** The arguments for `Numeric.isWithin` that test whether a value already fits a typmod. */
export function boundsOfTypmod(typmod: number): { scale: number; limit: number } {
  return {
    scale: scaleOfTypmod(typmod),
    limit: SMALL_POWERS[Math.min(precisionOfTypmod(typmod), 16)],
  };
}

export function applyNumericTypmod(value: Numeric, typmod: number): Numeric {
  const precision = precisionOfTypmod(typmod);
  const scale = scaleOfTypmod(typmod);
  const rounded = value.round(scale);
  const { coefficient } = rounded;
  if (
    typeof coefficient === 'number' &&
    Math.abs(coefficient) < SMALL_POWERS[Math.min(precision, 16)]
  )
    return rounded;
  return requireFit(rounded, precision, scale);
}

export const NUMERIC_TYPE: Type<Numeric> = {
  oid: TYPE.numeric,
  name: 'numeric',
  array: 1231,
  kind: 'base',
  category: 'N',
  length: -1,
  parse: (text) => Numeric.parse(text),
  tryParse: Numeric.tryParse,
  format: (value) => value.toString(),
  compare: (a, b) => a.compare(b),
  key: (value) => value.key(),
  modifiers: {
    pack,
    format: (typmod) =>
      precisionOfTypmod(typmod) < 0
        ? ''
        : `(${precisionOfTypmod(typmod)},${scaleOfTypmod(typmod)})`,
    apply: applyNumericTypmod,
  },
};
