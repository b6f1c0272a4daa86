/**
 * PostgreSQL's own syntax for intervals, such as `1 day 02:03` or `3 years ago`. iso-input.ts reads
 * ISO 8601's forms. Both add up what they read in a `Tally` (tally.ts).
 */
import { SqlError } from '../../../errors/sql-error.js';
import { fitsInt8 } from '../../integer.js';
import { HOUR, MINUTE, SECOND } from '../calendar.js';
import { InputErrors } from '../errors.js';
import { fractionValue, readClock } from '../input/numbers.js';
import { findKeyword, tokenize, type Token } from '../input/tokens.js';
import { findUnit, type Unit } from '../units.js';
import { fitsInt4, infiniteInterval, type Interval } from './interval.js';
import { readIsoInterval } from './iso-input.js';
import { declaredFields } from './modifiers.js';
import { Tally, UNIT_WORTH } from './tally.js';

const MAX_LENGTH = 256;
const SECOND_UNITS: readonly Unit[] = ['second', 'millisecond', 'microsecond'];
const CLOCK_UNITS: readonly Unit[] = ['hour', 'minute', ...SECOND_UNITS];

/** In the SQL standard's style, a lone leading minus applies to every field. */
export function parseInterval(text: string, typmod: number, isStandardStyle: boolean): Interval {
  const simple = readSimple(text);
  if (simple) return simple;
  const errors = new InputErrors(text, 'interval');
  if (text[0] === 'P') return readIsoInterval(errors);
  const tokens = tokenize(errors, MAX_LENGTH);
  const only = tokens.length === 1 ? findKeyword(tokens[0].text) : undefined;
  if (only?.kind === 'special' && only.value !== 'epoch')
    return infiniteInterval(only.value === 'infinity' ? 1 : -1);
  const allNegative =
    isStandardStyle &&
    tokens.every(({ text }, i) => (i === 0 ? text[0] === '-' : !/^[+-]/.test(text)));
  return new IntervalReader(errors, declaredFields(typmod), allNegative).read(tokens);
}

/**
 * The fast path for one whole number and its unit, as made by `n || ' days'`. Returns `undefined`
 * for other text and on overflow, which leaves it to the full grammar.
 */
function readSimple(text: string): Interval | undefined {
  const match = /^(-?\d{1,9}) ([a-z]+)$/.exec(text);
  const unit = match && findUnit(match[2]);
  const worth = unit && UNIT_WORTH[unit];
  if (!worth) return undefined;
  const [total, scale] = worth;
  const amount = Number(match[1]) * scale * (total === 'years' ? 12 : 1) + 0;
  if (total === 'micros')
    return Number.isSafeInteger(amount) ? { months: 0, days: 0, micros: amount } : undefined;
  if (!fitsInt4(amount)) return undefined;
  return total === 'days'
    ? { months: 0, days: amount, micros: 0 }
    : { months: amount, days: 0, micros: 0 };
}

/** Reads from right to left, so that each number's unit is known when it is reached. */
class IntervalReader {
  private readonly tally: Tally;
  private readonly seen = new Set<Unit>();
  private unit: Unit | undefined;
  private awaitsNumber = false;

  constructor(
    private readonly errors: InputErrors,
    private readonly declared: readonly Unit[],
    private readonly allNegative: boolean,
  ) {
    this.tally = new Tally(errors);
    this.unit = declared.at(-1) ?? 'second';
  }

  read(tokens: readonly Token[]): Interval {
    const isAgo = tokens.at(-1)?.text === 'ago';
    if (isAgo) this.unit = undefined;
    for (const { kind, text } of tokens.slice(0, isAgo ? -1 : undefined).reverse()) {
      if (kind === 'word') this.readUnit(text);
      else if (kind === 'clock') this.readClock(text, this.allNegative);
      else if (kind === 'offset' && text.includes(':')) this.readSignedClock(text);
      else this.readQuantity(text);
    }
    if (this.seen.size === 0 || this.awaitsNumber) throw this.errors.syntax();
    if (isAgo) this.tally.negate();
    return this.tally.toInterval();
  }

  private readUnit(word: string): void {
    const isNoise = findKeyword(word)?.kind === 'noise';
    this.unit = isNoise ? (this.declared.at(-1) ?? 'second') : findUnit(word);
    if (this.awaitsNumber || !this.unit) throw this.errors.syntax();
    this.awaitsNumber = !isNoise;
  }

  private readClock(text: string, isNegative: boolean): void {
    const { hours, minutes, seconds, micros } = readClock(
      text,
      this.errors,
      this.declared.join() === 'minute,second',
    );
    const total = hours * BigInt(HOUR) + BigInt(minutes * MINUTE + seconds * SECOND + micros);
    if (!fitsInt8(total)) throw this.errors.field();
    this.tally.setMicros(isNegative ? -total : total);
    this.claim(CLOCK_UNITS, 'day');
  }

  /** Reads a time with a sign. Any fault in it, even an overflow, is reported as bad syntax. */
  private readSignedClock(text: string): void {
    try {
      this.readClock(text.slice(1), text[0] === '-');
    } catch (error) {
      throw error instanceof SqlError ? this.errors.syntax() : error;
    }
  }

  private readQuantity(text: string): void {
    const [, sign, digits, rest] = /^([+-]?)(\d*)(.*)$/.exec(text)!;
    let { unit } = this;
    let size = BigInt(digits);
    let fraction = 0;
    if (!fitsInt8(sign === '-' ? -size : size)) throw this.errors.field();
    if (rest[0] === '-') {
      const [, months, junk] = /^-(-?\d+|)(.*)$/.exec(rest)!;
      if (Number(months) < 0 || Number(months) >= 12) throw this.errors.field();
      if (junk !== '') throw this.errors.syntax();
      unit = 'month';
      size = size * 12n + BigInt(months);
    } else if (rest !== '') fraction = fractionValue(rest, this.errors);
    if (!unit) throw this.errors.syntax();
    if (sign === '-' || this.allNegative) this.tally.add(unit, -size, -fraction);
    else this.tally.add(unit, size, fraction);
    this.claim(
      unit === 'second' && fraction !== 0 ? SECOND_UNITS : [unit],
      unit === 'hour' ? 'day' : unit,
    );
  }

  /** Marks units as given, and sets the unit of a bare number to their left. */
  private claim(units: readonly Unit[], nextUnit: Unit): void {
    if (units.some((unit) => this.seen.has(unit))) throw this.errors.syntax();
    for (const unit of units) this.seen.add(unit);
    this.unit = nextUnit;
    this.awaitsNumber = false;
  }
}
