/**
 * PostgreSQL's full grammar for dates and times. tokens.ts splits the text, the readers here decide
 * what each token is from its form and its neighbours, and fields.ts collects and checks the parts.
 */
import type { Environment } from '../../environment.js';
import {
  DAY,
  dayOf,
  JULIAN_DAY_OF_EPOCH,
  SECOND,
  SECONDS_PER_DAY,
  timeOfDay,
} from '../calendar.js';
import { InputErrors, unknownZone } from '../errors.js';
import { toLocal, utcOffsetAt } from '../local-time.js';
import { dateStyle } from '../settings.js';
import { findAbbreviation, findZone, sessionZone } from '../zones/lookup.js';
import { fixedZone, offsetAtLocal, type Zone } from '../zones/zone.js';
import { DateTimeFields, PART } from './fields.js';
import { fieldValue, fractionValue, readOffset } from './numbers.js';
import { findKeyword, tokenize, type Keyword, type Token } from './tokens.js';

/** A wall-clock time, and the zone that the text named, if any. */
export interface Reading {
  readonly days: number;
  readonly micros: number;
  readonly zone?: Zone;
}

export type Special = Extract<Keyword, { kind: 'special' }>['value'];

const MAX_LENGTH = 153;

export function readDateTime(text: string, typeName: string, env: Environment): Reading | Special {
  return new DateTimeReader(new InputErrors(text, typeName), env).read();
}

export function readTimeOfDay(
  text: string,
  typeName: string,
  env: Environment,
): { micros: number; offset: number } {
  return new TimeReader(new InputErrors(text, typeName), env).read();
}

/** What the grammars of timestamps and of times have in common. */
abstract class Reader {
  protected readonly tokens: readonly Token[];
  protected readonly fields: DateTimeFields;
  protected zone: Zone | undefined;
  protected hasZoneName = false;
  /** What the next token must be, after a label such as the `J` of `J2451187` or ISO 8601's `T`. */
  protected label: Extract<Keyword, { kind: 'label' }>['labels'] | undefined;
  private meridiem: string | undefined;

  constructor(
    protected readonly errors: InputErrors,
    protected readonly env: Environment,
  ) {
    this.tokens = tokenize(errors, MAX_LENGTH);
    this.fields = new DateTimeFields(errors, dateStyle(env).order);
  }

  /** Whether a time's range is checked as it is read, or only after the rest of the text. */
  protected abstract readonly checksClockAtOnce: boolean;
  protected abstract readCompound(text: string, position: number): void;
  protected abstract readNumber(text: string, position: number): void;
  protected abstract readKeyword(keyword: Keyword): void;

  protected readTokens(): void {
    this.tokens.forEach((token, position) => this.readToken(token, position));
    if (this.label) throw this.errors.syntax();
  }

  private readToken({ kind, text }: Token, position: number): void {
    switch (kind) {
      case 'word':
        return this.readWord(text);
      case 'offset':
        return this.setZone(fixedZone(readOffset(text, this.errors)));
      case 'compound':
        return this.readCompound(text, position);
      case 'clock':
        this.expectTime();
        return this.fields.readClock(text, this.checksClockAtOnce);
      case 'number':
        if (!this.label) return this.readNumber(text, position);
        if (this.label === 'julian') return this.readJulianDay(text);
        this.expectTime();
        return this.fields.readPackedTime(text);
    }
  }

  protected finishFields(): void {
    const { fields } = this;
    fields.finishDate();
    if (this.meridiem) {
      if (fields.hour > 12) throw this.errors.field();
      fields.hour = (fields.hour % 12) + (this.meridiem === 'pm' ? 12 : 0);
    }
    if (fields.has(PART.daylightShift)) {
      if (this.hasZoneName || this.zone?.fixedOffset === undefined) throw this.errors.syntax();
      this.zone = fixedZone(this.zone.fixedOffset + 3600);
    }
  }

  protected expectTime(): void {
    if (this.label && this.label !== 'time') throw this.errors.syntax();
    this.label = undefined;
  }

  protected setZone(zone: Zone): void {
    this.fields.claim(PART.zone);
    this.zone = zone;
  }

  protected readZoneName(name: string, whenUnknown = () => unknownZone(name)): void {
    const zone = findZone(name);
    if (!zone) throw whenUnknown();
    this.setZone(zone);
    this.hasZoneName = true;
  }

  /** Reads the offset of a token such as `040506-08`, and returns the part before it. */
  protected splitOffOffset(text: string): string {
    const dash = text.indexOf('-');
    if (dash < 0 || this.fields.has(PART.time)) throw this.errors.syntax();
    this.setZone(fixedZone(readOffset(text.slice(dash), this.errors)));
    return text.slice(0, dash);
  }

  protected readJulianDay(text: string): void {
    const [digits, fraction] = text.split('.');
    if (!/^\d*$/.test(digits)) throw this.errors.syntax();
    this.label = undefined;
    this.fields.setDays(fieldValue(digits, this.errors) - JULIAN_DAY_OF_EPOCH);
    if (fraction !== undefined)
      this.fields.setMicros(Math.trunc(fractionValue(`.${fraction}`, this.errors) * DAY));
  }

  protected localNow(): Reading {
    const now = toLocal(this.env.transactionTime, sessionZone(this.env));
    return { days: dayOf(now), micros: timeOfDay(now) };
  }

  private readWord(word: string): void {
    const abbreviation = findAbbreviation(word, this.env);
    if (abbreviation) {
      if (abbreviation.isDaylight) this.fields.claim(PART.daylight);
      return this.setZone(abbreviation.zone);
    }
    const keyword = findKeyword(word);
    if (!keyword) return this.readZoneName(word, () => this.errors.syntax());
    switch (keyword.kind) {
      case 'noise':
        return;
      case 'dst':
        return this.fields.claim(PART.daylight | PART.daylightShift);
      case 'meridiem':
        this.meridiem = word;
        return this.fields.claim(PART.meridiem);
      case 'era':
        this.fields.isBc = word === 'bc';
        return this.fields.claim(PART.era);
      case 'allballs':
        this.fields.setMicros(0);
        return this.setZone(fixedZone(0));
      case 'label':
        if (this.label) throw this.errors.syntax();
        this.label = keyword.labels;
    }
    this.readKeyword(keyword);
  }
}

class DateTimeReader extends Reader {
  protected readonly checksClockAtOnce = true;
  private special: Special | undefined;

  read(): Reading | Special {
    this.readTokens();
    if (this.special) return this.special;
    this.finishFields();
    if (!this.fields.has(PART.date)) throw this.errors.syntax();
    return { days: this.fields.days, micros: this.fields.micros, zone: this.zone };
  }

  protected readCompound(text: string): void {
    if (this.label === 'julian') {
      this.readJulianDay(this.splitOffOffset(text));
      this.fields.claim(PART.time);
    } else if (!this.label && !this.fields.has(PART.month | PART.day)) this.fields.readDate(text);
    else if (!this.label && text >= 'a') this.readZoneName(text);
    else {
      this.expectTime();
      this.fields.readPacked(this.splitOffOffset(text));
    }
  }

  protected readNumber(text: string): void {
    const { fields } = this;
    const point = text.indexOf('.');
    if (point >= 0 && !fields.hasAny(PART.date)) fields.readDate(text);
    else if (
      point > 2 ||
      (text.length >= 6 && !(fields.hasAny(PART.date) && fields.has(PART.time)))
    )
      fields.readPacked(text);
    else fields.readNumber(text);
  }

  protected readKeyword(keyword: Keyword): void {
    const { fields, env } = this;
    switch (keyword.kind) {
      case 'month':
        return fields.readMonthName(keyword.month);
      case 'weekday':
        return fields.claim(PART.weekday);
      case 'relative':
        return fields.setDays(this.localNow().days + keyword.days);
      case 'now':
        fields.setDays(this.localNow().days);
        fields.setMicros(this.localNow().micros);
        return this.setZone(fixedZone(utcOffsetAt(env.transactionTime, sessionZone(env))));
      case 'special':
        this.special = keyword.value;
        return fields.claim(PART.date | PART.time | PART.zone);
      case 'label':
        if (keyword.labels === 'time' && !fields.has(PART.date)) throw this.errors.syntax();
    }
  }
}

/** A time may come with a date, which serves only to find its zone's offset. */
class TimeReader extends Reader {
  protected readonly checksClockAtOnce = false;

  read(): { micros: number; offset: number } {
    const { fields } = this;
    this.readTokens();
    this.finishFields();
    fields.checkTime();
    if (!fields.has(PART.time)) throw this.errors.syntax();
    const { micros } = fields;
    if (this.zone?.fixedOffset !== undefined) return { micros, offset: this.zone.fixedOffset };
    if (!fields.has(PART.date) && (this.hasZoneName || fields.hasAny(PART.date)))
      throw this.errors.syntax();
    const days = fields.has(PART.date) ? fields.days : this.localNow().days;
    const zone = this.zone ?? sessionZone(this.env);
    return {
      micros,
      offset: offsetAtLocal(zone, days * SECONDS_PER_DAY + Math.floor(micros / SECOND)),
    };
  }

  private get endsWithCompound(): boolean {
    return this.tokens.length > 1 && this.tokens[this.tokens.length - 1].kind === 'compound';
  }

  protected readCompound(text: string, position: number): void {
    if (position === 0 && (this.endsWithCompound || this.tokens[1]?.kind === 'clock'))
      this.fields.readDate(text);
    else if (text >= 'a') this.readZoneName(text);
    else {
      this.expectTime();
      this.fields.readPackedTime(this.splitOffOffset(text));
    }
  }

  protected readNumber(text: string, position: number): void {
    if (position === 0 && this.endsWithCompound && text.includes('.')) this.fields.readDate(text);
    else this.fields.readPackedTime(text);
  }

  protected readKeyword(keyword: Keyword): void {
    if (keyword.kind === 'now') this.fields.setMicros(this.localNow().micros);
    else if (keyword.kind !== 'label') throw this.errors.syntax();
  }
}
