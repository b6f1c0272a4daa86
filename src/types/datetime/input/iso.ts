import { daysFromCivil, daysInMonth, HOUR, MINUTE, SECOND } from '../calendar.js';
import { fixedZone, offsetFromParts } from '../zones/zone.js';
import type { Reading } from './reader.js';

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6}))?)?(?:(Z)|([+-])(0\d|1[0-5])(?::([0-5]\d))?)?)?$/;

/**
 * The fast path for ISO 8601, the form that nearly all input has. Returns `undefined` for any other
 * text, invalid dates included, which leaves it to the full grammar in reader.ts.
 */
export function readIso(text: string): Reading | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const year = +match[1];
  const month = +match[2];
  const day = +match[3];
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month))
    return undefined;
  const days = daysFromCivil(year, month, day);
  if (match[4] === undefined) return { days, micros: 0, zone: undefined };
  const micros =
    +match[4] * HOUR +
    +match[5] * MINUTE +
    +(match[6] ?? 0) * SECOND +
    +(match[7]?.padEnd(6, '0') ?? 0);
  const offset = match[9] ? offsetFromParts(match[9], match[10], match[11]) : 0;
  return { days, micros, zone: match[8] || match[9] ? fixedZone(offset) : undefined };
}
