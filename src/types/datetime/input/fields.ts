import {
  civilFromDays,
  clockOf,
  DAY,
  daysFromCivil,
  daysInMonth,
  HOUR,
  MINUTE,
  SECOND,
} from '../calendar.js';
import type { InputErrors } from '../errors.js';
import type { DateStyle } from '../settings.js';
import { fieldValue, fractionMicros, MAX_INT4, readClock } from './numbers.js';
import { findKeyword } from './tokens.js';

/** The parts of a date and time, as bits. A text may give each only once. */
export const PART = {
  year: 1,
  month: 2,
  day: 4,
  date: 7,
  time: 8,
  zone: 16,
  daylight: 32,
  daylightShift: 64,
  dayOfYear: 128,
  meridiem: 256,
  era: 512,
  weekday: 1024,
} as const;

/**
 * Collects a date and a time of day from numbers whose meaning depends on what has come before
 * them.
 */
export class DateTimeFields {
  year = 0;
  month = 0;
  day = 0;
  hour = 0;
  minute = 0;
  second = 0;
  microsecond = 0;
  isBc = false;
  hasMonthName = false;
  private dayOfYear = 0;
  private yearForm: 'full' | 'short' | 'computed' = 'full';
  private seen = 0;

  constructor(
    private readonly errors: InputErrors,
    private readonly order: DateStyle['order'],
  ) {}

  has(parts: number): boolean {
    return (this.seen & parts) === parts;
  }

  hasAny(parts: number): boolean {
    return (this.seen & parts) !== 0;
  }

  /** Marks parts as given. Giving one twice is a syntax error. */
  claim(parts: number): void {
    if (this.hasAny(parts)) throw this.errors.syntax();
    this.seen |= parts;
  }

  get days(): number {
    return daysFromCivil(this.year, this.month, this.day);
  }

  get micros(): number {
    return this.hour * HOUR + this.minute * MINUTE + this.second * SECOND + this.microsecond;
  }

  setDays(days: number): void {
    this.claim(PART.date);
    this.storeDate(days);
    this.yearForm = 'computed';
  }

  private storeDate(days: number): void {
    const { year, month, day } = civilFromDays(days);
    this.year = year;
    this.month = month;
    this.day = day;
  }

  setMicros(micros: number): void {
    this.claim(PART.time);
    const { hour, minute, second, microsecond } = clockOf(micros);
    this.hour = hour;
    this.minute = minute;
    this.second = second;
    this.microsecond = microsecond;
  }

  readClock(text: string, checksRange: boolean): void {
    const clock = readClock(text, this.errors);
    this.hour = Number(clock.hours);
    this.minute = clock.minutes;
    this.second = clock.seconds;
    this.microsecond = clock.micros;
    if (checksRange) this.checkTime();
    this.claim(PART.time);
  }

  checkTime(): void {
    if (this.minute > 59 || this.second > 60 || this.micros > DAY) throw this.errors.field();
  }

  /** Reads a month's name. An earlier number that was taken for the month becomes the day. */
  readMonthName(month: number): void {
    const wasDay =
      this.has(PART.month) &&
      !this.hasMonthName &&
      !this.has(PART.day) &&
      this.month >= 1 &&
      this.month <= 31;
    if (wasDay) this.day = this.month;
    this.claim(wasDay ? PART.day : PART.month);
    this.month = month;
    this.hasMonthName = true;
  }

  /** Reads a token such as `1999-01-08` or `8/jan/99`, after which the date must be complete. */
  readDate(text: string): void {
    if (/[^a-z\d]{2}$/.test(text)) throw this.errors.syntax();
    const pieces = Array.from(text.matchAll(/(\d+|[a-z]+).?/g), (match) => match[1]);
    const names = pieces.filter((piece) => piece >= 'a');
    for (const name of names) {
      const keyword = findKeyword(name);
      if (keyword?.kind !== 'month') throw this.errors.syntax();
      this.claim(PART.month);
      this.month = keyword.month;
    }
    for (const piece of pieces) if (piece < 'a') this.readNumber(piece, names.length > 0);
    if ((this.seen & ~(PART.dayOfYear | PART.zone)) !== PART.date) throw this.errors.syntax();
  }

  /** Reads a lone number as the next missing part of the date, or as a time if none is missing. */
  readNumber(text: string, hasMonthName = this.hasMonthName): void {
    const [digits, fraction] = text.split('.');
    if (digits === '') throw this.errors.syntax();
    const value = fieldValue(digits, this.errors);
    if (fraction !== undefined) this.microsecond = fractionMicros(`.${fraction}`, this.errors);
    const isLong = text.length >= 3;
    const looksLikeYear = isLong || this.order === 'YMD';
    switch (this.seen & PART.date) {
      case 0:
        if (looksLikeYear) return this.setPart('year', value, isLong);
        return this.setPart(this.order === 'DMY' ? 'day' : 'month', value, isLong);
      case PART.year:
        if (text.length !== 3 || value < 1 || value > 366)
          return this.setPart('month', value, isLong);
        this.dayOfYear = value;
        return this.claim(PART.dayOfYear | PART.month | PART.day);
      case PART.month:
        return this.setPart(hasMonthName && looksLikeYear ? 'year' : 'day', value, isLong);
      case PART.day:
        return this.setPart('month', value, isLong);
      case PART.year | PART.month:
        if (!hasMonthName || !isLong || this.yearForm !== 'short')
          return this.setPart('day', value, isLong);
        this.setPart('day', this.year, false);
        this.year = value;
        this.yearForm = 'full';
        return;
      case PART.month | PART.day:
        return this.setPart('year', value, isLong);
      case PART.date:
        return this.readPackedTime(text);
      default:
        throw this.errors.syntax();
    }
  }

  private setPart(part: 'year' | 'month' | 'day', value: number, isLong: boolean): void {
    this.claim(PART[part]);
    this[part] = value;
    if (part === 'year') this.yearForm = isLong ? 'full' : 'short';
  }

  /** `yyyymmdd` or `yymmdd` while the date is incomplete, and otherwise a time. */
  readPacked(text: string): void {
    if (this.has(PART.date) || !/^\d{6,}$/.test(text)) return this.readPackedTime(text);
    this.setPart('year', Math.min(Number(text.slice(0, -4)), MAX_INT4), text.length > 6);
    this.setPart('month', Number(text.slice(-4, -2)), false);
    this.setPart('day', Number(text.slice(-2)), false);
  }

  /** `hhmmss` or `hhmm`, with any fraction. */
  readPackedTime(text: string): void {
    const match = /^(\d\d)(\d\d)(\d\d)?(\.\d*)?$/.exec(text);
    if (!match) throw this.errors.syntax();
    this.claim(PART.time);
    this.hour = Number(match[1]);
    this.minute = Number(match[2]);
    this.second = Number(match[3] ?? 0);
    if (match[4] !== undefined) this.microsecond = fractionMicros(match[4], this.errors);
  }

  /** Settles the year and checks whatever there is of the date. */
  finishDate(): void {
    if (this.has(PART.year) && this.yearForm !== 'computed') {
      if (this.yearForm === 'short' && !this.isBc) this.year += this.year < 70 ? 2000 : 1900;
      if (this.year <= 0) throw this.errors.field();
      if (this.isBc) this.year = 1 - this.year;
    }
    if (this.has(PART.dayOfYear)) {
      this.storeDate(daysFromCivil(this.year, 1, this.dayOfYear));
    }
    if (this.has(PART.month) && (this.month < 1 || this.month > 12)) throw this.errors.monthOrDay();
    if (this.has(PART.day) && (this.day < 1 || this.day > 31)) throw this.errors.monthOrDay();
    if (this.has(PART.date) && this.day > daysInMonth(this.year, this.month))
      throw this.errors.field();
  }
}
