import { sqlError } from '../../../errors/sql-error.js';
import { addWhole } from '../../integer.js';
import { NO_TYPMOD, type Modifiers } from '../../type.js';
import { HOUR, isInfinite, MINUTE, roundMicros } from '../calendar.js';
import { checkPrecision } from '../precision.js';
import { checkedInterval, divideMicros, type Interval } from './interval.js';

/** The grammar's bit for each field, most significant first. */
const FIELD_BITS = [
  ['year', 4],
  ['month', 2],
  ['day', 8],
  ['hour', 1024],
  ['minute', 2048],
  ['second', 4096],
] as const;
const ALL_FIELDS = 0x7fff;
const ANY_PRECISION = 0xffff;

export type IntervalField = (typeof FIELD_BITS)[number][0];

/** The fields that a type such as `interval day to minute` spans. Empty for a plain `interval`. */
export function declaredFields(typmod: number): IntervalField[] {
  const mask = typmod >> 16;
  return typmod < 0 || mask === ALL_FIELDS
    ? []
    : FIELD_BITS.filter(([, bit]) => mask & bit).map(([field]) => field);
}

const VALID_MASKS = [4, 2, 6, 8, 1024, 2048, 4096, 1032, 3080, 7176, 3072, 7168, 6144, ALL_FIELDS];

export const INTERVAL_MODIFIERS: Modifiers<Interval> = {
  pack(modifiers, env) {
    const [mask, precision] = modifiers;
    if (modifiers.length > 2 || !VALID_MASKS.includes(mask)) {
      throw sqlError('invalid_parameter_value', 'invalid INTERVAL type modifier');
    }
    if (precision !== undefined) return (mask << 16) | checkPrecision('INTERVAL%', precision, env);
    return mask === ALL_FIELDS ? NO_TYPMOD : (mask << 16) | ANY_PRECISION;
  },

  format(typmod) {
    const fields = declaredFields(typmod);
    const precision = typmod & ANY_PRECISION;
    const span =
      fields.length > 1
        ? ` ${fields[0]} to ${fields.at(-1)}`
        : fields.map((field) => ` ${field}`).join('');
    return precision === ANY_PRECISION ? span : `${span}(${precision})`;
  },

  apply(interval, typmod) {
    const { months, days, micros } = interval;
    if (typmod < 0 || isInfinite(micros)) return interval;
    const last = declaredFields(typmod).at(-1);
    switch (last) {
      case 'year':
        return checkedInterval(months - (months % 12), 0, 0);
      case 'month':
        return checkedInterval(months, 0, 0);
      case 'day':
        return checkedInterval(months, days, 0);
      case 'hour':
      case 'minute':
        return checkedInterval(
          months,
          days,
          addWhole(micros, 0 - divideMicros(micros, last === 'hour' ? HOUR : MINUTE)[1]),
        );
      default:
        return checkedInterval(months, days, roundMicros(micros, typmod & ANY_PRECISION));
    }
  },
};
