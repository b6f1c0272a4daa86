import { TYPE } from '../oids.js';
import { compareNatively, identityKey } from '../ordering.js';
import type { Type } from '../type.js';
import { JULIAN_DAY_OF_EPOCH, UNIX_EPOCH_DAY } from './calendar.js';
import { outOfRange } from './errors.js';
import { readIso } from './input/iso.js';
import { readDateTime } from './input/reader.js';
import { formatDate } from './output.js';
import { dateStyle } from './settings.js';

/** 4714-11-24 BC and 5874897-12-31. */
export const FIRST_DATE = -JULIAN_DAY_OF_EPOCH;
export const LAST_DATE = 2_145_031_948;

export function checkDate(days: number, input?: string): number {
  if (days >= FIRST_DATE && days <= LAST_DATE) return days;
  throw outOfRange('date', input);
}

/** Days since 2000-01-01, or an infinity. */
export const DATE: Type<number> = {
  oid: TYPE.date,
  name: 'date',
  array: 1182,
  kind: 'base',
  category: 'D',
  length: 4,
  parse(text, env) {
    const reading = readIso(text) ?? readDateTime(text, 'date', env);
    if (typeof reading === 'object') return checkDate(reading.days, text);
    if (reading === 'epoch') return UNIX_EPOCH_DAY;
    return reading === 'infinity' ? Infinity : -Infinity;
  },
  format: (days, env) => formatDate(days, dateStyle(env)),
  compare: compareNatively,
  key: identityKey,
  primitive: true,
};
