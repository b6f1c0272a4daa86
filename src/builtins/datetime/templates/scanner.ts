import { sqlError, type SqlError } from '../../../errors/sql-error.js';
import { skipSpaces } from '../../../types/compound.js';
import { DAY_NAMES, MONTH_NAMES } from '../../../types/datetime/calendar.js';
import { fitsInt4 } from '../../../types/datetime/interval/interval.js';
import { findAbbreviation } from '../../../types/datetime/zones/lookup.js';
import type { Zone } from '../../../types/datetime/zones/zone.js';
import type { Environment } from '../../../types/environment.js';
import { toRoman } from '../../numbers/format-pattern.js';
import {
  isSeparator,
  parseTemplate,
  type Keyword,
  type Pattern,
  type TemplateItem,
} from './template.js';

/** The fields read from a text. As in PostgreSQL, a zero counts as not given. */
export class Findings {
  hour = 0;
  minute = 0;
  second = 0;
  secondOfDay = 0;
  millisecond = 0;
  microsecond = 0;
  year = 0;
  century = 0;
  month = 0;
  day = 0;
  dayOfYear = 0;
  /** Sunday is 1. */
  weekday = 0;
  week = 0;
  weekOfMonth = 0;
  julianDay = 0;
  pm = 0;
  bc = 0;
  zoneSign = 0;
  zoneHour = 0;
  zoneMinute = 0;
  yearDigits = 0;
  precision = 6;
  isTwelveHour = false;
  convention: 'gregorian' | 'iso' | undefined = undefined;
  zone: Zone | undefined = undefined;
}

type Slot = { [Key in keyof Findings]: Findings[Key] extends number ? Key : never }[keyof Findings];

/** Patterns that read one number as it stands, and how wide that is. */
const PLAIN: Partial<Record<Keyword, readonly [Slot, number]>> = {
  HH: ['hour', 2],
  HH12: ['hour', 2],
  HH24: ['hour', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 4],
  SSSSS: ['secondOfDay', 5],
  MM: ['month', 2],
  DD: ['day', 2],
  DDD: ['dayOfYear', 3],
  IDDD: ['dayOfYear', 3],
  D: ['weekday', 1],
  WW: ['week', 2],
  IW: ['week', 2],
  W: ['weekOfMonth', 1],
  CC: ['century', 2],
  J: ['julianDay', 1],
  TZM: ['zoneMinute', 2],
};

const GREGORIAN = /^(D+|MM|MON|MONTH|RM|W+|Y.*)$/;
const NOT_DIGITS = /^([ABP].*|DA?Y|MON.*|RM|FX|OF|TZH?)$/;
const INTEGER = /^[ \t-\r]*[+-]?\d+/;
const MAX_ABBREVIATION = 10;
const FIXED_WIDTH_HINT = 'If your source string is not fixed-width, try using the "FM" modifier.';

function conventionOf(keyword: Keyword): Findings['convention'] {
  if (keyword[0] === 'I') return 'iso';
  return GREGORIAN.test(keyword) ? 'gregorian' : undefined;
}

export function formatError(message: string, detail?: string, hint?: string): SqlError {
  return sqlError('invalid_datetime_format', message, { detail, hint });
}

export function scanWithTemplate(text: string, format: string, env: Environment): Findings {
  return new Scanner(text, env).scan(parseTemplate(format));
}

class Scanner {
  private readonly found = new Findings();
  private at = 0;
  /** After FX, each character of the template takes exactly one of the text. */
  private isExact = false;
  /**
   * How many more characters have been skipped since the last field than the template has asked
   * for.
   */
  private surplus = 0;
  private pattern!: Pattern;
  /** Whether the field's end shows, so that it may have any width. */
  private isDelimited = false;

  constructor(
    private readonly text: string,
    private readonly env: Environment,
  ) {}

  scan(items: readonly TemplateItem[]): Findings {
    for (let i = 0; i < items.length && this.at < this.text.length; i++) {
      const item = items[i];
      if (item.kind === 'pattern' && item.keyword === 'FX') this.isExact = true;
      if (item.kind === 'pattern' || i === 0) this.skipSpaces();
      if (item.kind === 'pattern') this.readField(item, items[i + 1]);
      else if (this.isExact) this.skipCharacter();
      else if (item.kind === 'text' && this.surplus <= 0) this.skipCharacter();
      else if (item.kind === 'separator' && isSeparator(this.rest)) this.at++;
      else this.surplus--;
    }
    return this.found;
  }

  private get rest(): string {
    return this.text.slice(this.at);
  }

  private skipCharacter(): void {
    this.at += (this.text.codePointAt(this.at) ?? 0) > 0xffff ? 2 : 1;
  }

  private skipSpaces(): void {
    if (this.isExact) return;
    const start = this.at;
    this.at = skipSpaces(this.text, start);
    this.surplus += this.at - start;
  }

  private readField(pattern: Pattern, next: TemplateItem | undefined): void {
    const { keyword } = pattern;
    const convention = conventionOf(keyword);
    this.found.convention ??= convention;
    if (convention && this.found.convention !== convention) {
      const hint = 'Do not mix Gregorian and ISO week date conventions in a formatting template.';
      throw formatError('invalid combination of date conventions', undefined, hint);
    }
    const digitFollows =
      next &&
      (next.kind === 'pattern' ? !NOT_DIGITS.test(next.keyword) : /\d/.test(next.character));
    this.pattern = pattern;
    this.isDelimited = pattern.prefix === 'FM' || pattern.ordinal !== undefined || !digitFollows;
    if (NOT_DIGITS.test(keyword)) this.readWord(keyword);
    else {
      this.readNumber(keyword);
      if (pattern.ordinal && keyword !== 'TZM') this.at += 2;
    }
    if (!this.isExact) this.surplus = 0;
    this.skipSpaces();
  }

  private readNumber(keyword: Keyword): void {
    const { found } = this;
    const plain = PLAIN[keyword];
    if (plain) {
      this.readInto(...plain);
      found.isTwelveHour ||= keyword === 'HH' || keyword === 'HH12';
      if (keyword === 'TZM') found.zoneSign ||= 1;
    } else if (keyword === 'Q') this.integer(1);
    else if (keyword === 'ID') {
      this.readInto('weekday', 1);
      found.weekday = found.weekday >= 7 ? 1 : found.weekday + 1;
    } else if (keyword === 'MS') {
      const length = this.readInto('millisecond', 3);
      found.millisecond *= 10 ** Math.max(3 - length, 0);
    } else if (keyword === 'US' || keyword.startsWith('FF')) {
      if (keyword !== 'US') found.precision = Number(keyword[2]);
      const length = this.readInto('microsecond', keyword === 'US' ? 6 : found.precision);
      found.microsecond *= 10 ** Math.max(6 - length, 0);
    } else if (keyword === 'Y,YYY') this.readGroupedYear();
    else {
      found.yearDigits = keyword.length;
      const length = this.readInto('year', keyword.length);
      if (keyword.length < 4 && length < 4) found.year = nearestTo2020(found.year);
    }
  }

  private readGroupedYear(): void {
    const match = /^\s*([+-]?\d+),\s*(\d{1,3})/.exec(this.rest);
    if (!match) throw formatError(`invalid value "${this.rest}" for "Y,YYY"`);
    const year = Number(match[1]) * 1000 + Number(match[2]);
    if (!fitsInt4(year))
      throw sqlError(
        'datetime_field_overflow',
        'value for "Y,YYY" in source string is out of range',
      );
    this.store('year', year);
    this.found.yearDigits = 4;
    this.at += match[0].length;
  }

  private readWord(keyword: Keyword): void {
    const spelled = (...words: string[]): string[] =>
      words.map((word) => (keyword.includes('.') ? `${word[0]}.${word[1]}.` : word));
    const shortened = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
    switch (keyword) {
      case 'FX':
        return;
      case 'MONTH':
      case 'MON':
        return this.store(
          'month',
          this.choose(keyword === 'MON' ? shortened(MONTH_NAMES) : MONTH_NAMES) + 1,
        );
      case 'DAY':
      case 'DY':
        return this.store(
          'weekday',
          this.choose(keyword === 'DY' ? shortened(DAY_NAMES) : DAY_NAMES) + 1,
        );
      case 'RM':
        return this.store('month', 12 - this.choose(MONTH_NAMES.map((_, i) => toRoman(12 - i))));
      case 'TZ':
        return this.readZone();
      case 'OF':
      case 'TZH':
        return this.readOffset();
    }
    if (!keyword.includes('M')) return this.store('bc', this.choose(spelled('ad', 'bc')));
    this.store('pm', this.choose(spelled('am', 'pm')));
    this.found.isTwelveHour = true;
  }

  private readZone(): void {
    const letters = /^[a-z]+/i.exec(this.rest)?.[0];
    if (!letters) return this.readOffset();
    for (let length = Math.min(letters.length, MAX_ABBREVIATION); length > 0; length--) {
      this.found.zone = findAbbreviation(letters.slice(0, length), this.env)?.zone;
      if (!this.found.zone) continue;
      this.found.zoneSign = 0;
      this.at += length;
      return;
    }
    throw this.invalid(this.rest, 'Time zone abbreviation is not recognized.');
  }

  /** Reads a UTC offset, whose minus sign may already have been skipped as a separator. */
  private readOffset(): void {
    const hasSign = /^[-+ ]/.test(this.rest);
    const sign = hasSign ? this.text[this.at++] : this.surplus > 0 && this.text[this.at - 1];
    this.found.zoneSign = sign === '-' ? -1 : 1;
    this.readInto('zoneHour', 2);
    if (this.pattern.keyword === 'TZH' || this.text[this.at] !== ':') return;
    this.at++;
    this.readInto('zoneMinute', 2);
  }

  private choose(words: readonly string[]): number {
    const rest = this.rest.toLowerCase();
    const position = words.findIndex((word) => rest.startsWith(word.toLowerCase()));
    if (position < 0) {
      throw this.invalid(
        this.rest.split(/\s/)[0],
        'The given value did not match any of the allowed values for this field.',
      );
    }
    this.at += words[position].length;
    return position;
  }

  /** Reads a number into a field, and returns the number of characters consumed. */
  private readInto(slot: Slot, width: number): number {
    const start = this.at;
    this.store(slot, this.integer(width));
    return this.at - start;
  }

  private integer(width: number): number {
    const { spelling } = this.pattern;
    const start = skipSpaces(this.text, this.at);
    const field = this.text.slice(start, start + width);
    const requires = `Field requires ${width} characters, but only`;
    if (!this.isDelimited && field.length < width) {
      throw formatError(
        `source string too short for "${spelling}" formatting field`,
        `${requires} ${field.length} remain.`,
        FIXED_WIDTH_HINT,
      );
    }
    const digits = INTEGER.exec(this.isDelimited ? this.text.slice(start) : field)?.[0];
    if (digits === undefined) throw this.invalid(field, 'Value must be an integer.');
    if (!this.isDelimited && digits.length < width)
      throw this.invalid(field, `${requires} ${digits.length} could be parsed.`, FIXED_WIDTH_HINT);
    if (!fitsInt4(Number(digits))) {
      throw sqlError(
        'datetime_field_overflow',
        `value for "${spelling}" in source string is out of range`,
        {
          detail: 'Value must be in the range -2147483648 to 2147483647.',
        },
      );
    }
    this.at = start + digits.length;
    return Number(digits) | 0;
  }

  private store(slot: Slot, value: number): void {
    if (this.found[slot] !== 0 && this.found[slot] !== value) {
      const detail = 'This value contradicts a previous setting for the same field type.';
      throw formatError(
        `conflicting values for "${this.pattern.spelling}" field in formatting string`,
        detail,
      );
    }
    this.found[slot] = value;
  }

  private invalid(value: string, detail: string, hint?: string): SqlError {
    return formatError(`invalid value "${value}" for "${this.pattern.spelling}"`, detail, hint);
  }
}

function nearestTo2020(year: number): number {
  if (year < 100) return year + (year < 70 ? 2000 : 1900);
  return year + (year < 520 ? 2000 : 1000);
}
