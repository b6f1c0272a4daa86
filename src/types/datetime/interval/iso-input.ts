import type { InputErrors } from '../errors.js';
import type { Unit } from '../units.js';
import type { Interval } from './interval.js';
import { Tally } from './tally.js';

const NUMBER = /-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const LIMIT = 1e15;

/** The syntax of the date before the `T`, or of the time after it. */
interface Half {
  readonly designators: Readonly<Record<string, Unit>>;
  /** For the alternative format, where position tells the units. */
  readonly units: readonly [Unit, Unit, Unit];
  readonly separator: string;
  readonly packedWidth: number;
}

const DATE_HALF: Half = {
  designators: { Y: 'year', M: 'month', W: 'week', D: 'day' },
  units: ['year', 'month', 'day'],
  separator: '-',
  packedWidth: 8,
};

const TIME_HALF: Half = {
  designators: { H: 'hour', M: 'minute', S: 'second' },
  units: ['hour', 'minute', 'second'],
  separator: ':',
  packedWidth: 6,
};

/** `P1Y2M3DT4H5M6S`, `P0001-02-03T04:05:06` or `P00010203T040506`. */
export function readIsoInterval(errors: InputErrors): Interval {
  if (errors.text.length < 2) throw errors.syntax();
  const tally = new Tally(errors);
  errors.text
    .slice(1)
    .split('T')
    .forEach((text, i) => readHalf(text, i === 0 ? DATE_HALF : TIME_HALF, tally, errors));
  return tally.toInterval();
}

function readHalf(text: string, half: Half, tally: Tally, errors: InputErrors): void {
  let at = 0;
  const number = (): number => {
    NUMBER.lastIndex = at;
    const digits = NUMBER.exec(text)?.[0];
    if (digits === undefined || !Number.isFinite(Number(digits))) throw errors.syntax();
    if (Math.abs(Number(digits)) > LIMIT) throw errors.field();
    at += digits.length;
    return Number(digits);
  };
  const add = (unit: Unit, value: number): void =>
    tally.add(unit, BigInt(Math.trunc(value)), value % 1);
  for (let isFirst = true; at < text.length; isFirst = false) {
    const value = number();
    const unit = half.designators[text.charAt(at)] as Unit | undefined;
    if (unit) {
      add(unit, value);
      at++;
    } else if (!isFirst) throw errors.syntax();
    else if (at === text.length && /\d+/.exec(text)?.[0].length === half.packedWidth) {
      const whole = BigInt(Math.trunc(value));
      [whole / 10000n, (whole / 100n) % 100n, whole % 100n].forEach((part, i) =>
        tally.add(half.units[i], part),
      );
      tally.add(half === DATE_HALF ? 'day' : 'microsecond', 0n, value % 1);
    } else {
      add(half.units[0], value);
      for (let i = 1; at < text.length; i++) {
        if (i === half.units.length || text[at++] !== half.separator) throw errors.syntax();
        add(half.units[i], number());
      }
    }
  }
}
