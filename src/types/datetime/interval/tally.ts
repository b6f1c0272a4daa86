import { roundHalfEven } from '../../float/arithmetic.js';
import { fitsInt8, toInt8 } from '../../integer.js';
import type { Int8 } from '../../value.js';
import { DAY, HOUR, MINUTE, SECOND } from '../calendar.js';
import type { InputErrors } from '../errors.js';
import type { Unit } from '../units.js';
import { DAYS_PER_MONTH, fitsInt4, intervalFromInput, type Interval } from './interval.js';

/** Which total a unit adds to, and how much. */
export const UNIT_WORTH: Partial<
  Record<Unit, readonly ['micros' | 'days' | 'months' | 'years', number]>
> = {
  microsecond: ['micros', 1],
  millisecond: ['micros', 1000],
  second: ['micros', SECOND],
  minute: ['micros', MINUTE],
  hour: ['micros', HOUR],
  day: ['days', 1],
  week: ['days', 7],
  month: ['months', 1],
  year: ['years', 1],
  decade: ['years', 10],
  century: ['years', 100],
  millennium: ['years', 1000],
};

/** The running totals of an interval being read. None may overflow, even on the way. */
export class Tally {
  private years = 0;
  private months = 0;
  private days = 0;
  private micros = 0n;

  constructor(private readonly errors: InputErrors) {}

  /**
   * Adds `whole + fraction` units. Both have one sign, and the fraction spills into smaller units.
   */
  add(unit: Unit, whole: bigint, fraction = 0): void {
    const worth = UNIT_WORTH[unit];
    if (!worth) throw this.errors.syntax();
    const [total, scale] = worth;
    if (total === 'micros') {
      this.addMicros(whole * BigInt(scale));
      return this.addFractionalMicros(fraction * scale);
    }
    this.addTo(total, Number(whole) * scale);
    if (total === 'years') return this.addTo('months', roundHalfEven(fraction * scale * 12));
    const days = fraction * (total === 'months' ? DAYS_PER_MONTH : scale);
    this.addTo('days', Math.trunc(days));
    this.addFractionalMicros((days - Math.trunc(days)) * DAY);
  }

  setMicros(micros: bigint): void {
    this.micros = 0n;
    this.addMicros(micros);
  }

  negate(): void {
    for (const total of ['years', 'months', 'days'] as const)
      this[total] = this.checked(0 - this[total]);
    this.setMicros(-this.micros);
  }

  toInterval(): Interval {
    const micros: Int8 = toInt8(this.micros);
    return intervalFromInput(this.years * 12 + this.months, this.days, micros);
  }

  private addTo(total: 'years' | 'months' | 'days', amount: number): void {
    this[total] = this.checked(this[total] + this.checked(amount));
  }

  private checked(value: number): number {
    if (!fitsInt4(value)) throw this.errors.field();
    return value;
  }

  private addMicros(amount: bigint): void {
    this.micros += amount;
    if (!fitsInt8(amount) || !fitsInt8(this.micros)) throw this.errors.field();
  }

  /** Rounds to whole microseconds, with halves going toward zero. */
  private addFractionalMicros(amount: number): void {
    const whole = Math.trunc(amount);
    if (amount !== 0)
      this.addMicros(BigInt(Math.abs(amount - whole) > 0.5 ? whole + Math.sign(amount) : whole));
  }
}
