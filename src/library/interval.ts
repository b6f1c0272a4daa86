import { partsOf, type Interval } from '../types/datetime/interval/interval.js';

/**
 * An interval with the properties and methods of the `pg` driver's. Parts that are zero are absent.
 */
export class PostgresInterval {
  declare years?: number;
  declare months?: number;
  declare days?: number;
  declare hours?: number;
  declare minutes?: number;
  declare seconds?: number;
  declare milliseconds?: number;

  constructor(interval: Interval) {
    if (!Number.isFinite(Number(interval.micros))) return;
    const { year, month, day, hour, minute, second, microsecond } = partsOf(interval);
    const parts = {
      years: year,
      months: month,
      days: day,
      hours: hour,
      minutes: minute,
      seconds: second,
      milliseconds: microsecond / 1000,
    };
    Object.assign(
      this,
      Object.fromEntries(Object.entries(parts).filter(([, count]) => count !== 0)),
    );
  }

  toPostgres(): string {
    const { minutes, hours, days, months, years } = this;
    const parts = Object.entries({
      seconds: exactSeconds(this),
      minutes,
      hours,
      days,
      months,
      years,
    });
    return parts.flatMap(([unit, count]) => (count ? [`${count} ${unit}`] : [])).join(' ') || '0';
  }

  toISOString(): string {
    const { years = 0, months = 0, days = 0, hours = 0, minutes = 0 } = this;
    return `P${years}Y${months}M${days}DT${hours}H${minutes}M${exactSeconds(this)}S`;
  }

  toISO(): string {
    return this.toISOString();
  }
}

function exactSeconds({ seconds = 0, milliseconds = 0 }: PostgresInterval): number {
  return Number((seconds + milliseconds / 1000).toFixed(6));
}
