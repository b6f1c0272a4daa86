import { roundHalfEven } from '../../float/arithmetic.js';
import { SECOND } from '../calendar.js';
import type { InputErrors } from '../errors.js';
import { offsetFromParts } from '../zones/zone.js';

export const MAX_INT4 = 0x7fffffff;
export const MAX_ZONE_HOURS = 15;

/** A field of digits, which reads as zero if it is empty. */
export function fieldValue(digits: string, errors: InputErrors): number {
  const value = Number(digits);
  if (value > MAX_INT4) throw errors.field();
  return value;
}

/** Reads a decimal point and the digits after it, if any. */
export function fractionValue(text: string, errors: InputErrors): number {
  if (!/^\.\d*$/.test(text)) throw errors.syntax();
  return Number(`0${text}`);
}

export function fractionMicros(text: string, errors: InputErrors): number {
  return roundHalfEven(fractionValue(text, errors) * SECOND);
}

export interface ClockReading {
  readonly hours: bigint;
  readonly minutes: number;
  readonly seconds: number;
  readonly micros: number;
}

/** `h:m:s.f`, `h:m` or `m:s.f`, with no limit on the hours. */
export function readClock(text: string, errors: InputErrors, pairIsMinutes = false): ClockReading {
  const match = /^(\d+):(\d*)(?::(\d*))?(\..*)?$/.exec(text);
  if (!match) throw errors.syntax();
  const [, first, second, third, fraction] = match;
  const startsAtMinutes = third === undefined && (pairIsMinutes || fraction !== undefined);
  const [hours, minutes, seconds] = startsAtMinutes
    ? ['0', first, second]
    : [first, second, third ?? '0'];
  const micros = fraction === undefined ? 0 : fractionMicros(fraction, errors);
  if (Number(minutes) > 59 || Number(seconds) > 60) throw errors.field();
  return { hours: BigInt(hours), minutes: Number(minutes), seconds: Number(seconds), micros };
}

/** `+h`, `+hhmm`, `+h:m` or `+h:m:s`, in seconds east. */
export function readOffset(
  text: string,
  errors: Pick<InputErrors, 'syntax' | 'displacement'>,
): number {
  const match = /^([+-])(\d*)(?::(-?\d*)(?::(-?\d*))?)?(.*)$/s.exec(text);
  if (!match) throw errors.syntax();
  const [, sign, digits, , seconds = '0', junk] = match;
  const runTogether = match[3] === undefined && junk === '' && digits.length > 2;
  const [hours, minutes = '0'] = runTogether
    ? [digits.slice(0, -2), digits.slice(-2)]
    : [digits, match[3]];
  const isSexagesimal = (part: string): boolean => Number(part) >= 0 && Number(part) < 60;
  if (Number(hours) > MAX_ZONE_HOURS || !isSexagesimal(minutes) || !isSexagesimal(seconds))
    throw errors.displacement();
  if (junk !== '') throw errors.syntax();
  return offsetFromParts(sign, hours, minutes, seconds);
}
