import { DAYS_PER_400_YEARS, SECONDS_PER_DAY, UNIX_EPOCH_SECOND } from '../calendar.js';
import { regionalNames, type RegionalName } from './regional-names.js';
import { fixedZone, formatOffset, offsetFromParts, type Abbreviation, type Zone } from './zone.js';

const CYCLE = DAYS_PER_400_YEARS * SECONDS_PER_DAY;
const YEAR = CYCLE / 400;
/** No zone has a transition before this. */
const DAWN = -200 * YEAR;
/** No zone changes its offset twice within this long. */
const PERIOD = 4 * SECONDS_PER_DAY;
const MAX_CACHED_PERIODS = 50_000;

interface Period {
  readonly before: number;
  readonly transition: number;
  readonly after: number;
}

/** `Intl` also takes Java's three-letter names, which PostgreSQL does not. */
const ACCEPTED_NAME = /^(?!systemv)(?:[a-z][\w/+-]{3,}|[cemw]et|[ehm]st|gmt|uct|utc|prc|ro[ck]|gb|nz)$/i;

export function ianaZone(name: string): IanaZone | undefined {
  if (!ACCEPTED_NAME.test(name)) return undefined;
  try {
    return new IanaZone(
      new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset', hour: 'numeric' }),
    );
  } catch (error) {
    if (error instanceof RangeError && !/stack/i.test(error.message)) return undefined;
    throw error;
  }
}

export class IanaZone implements Zone {
  readonly id: string;
  readonly fixedOffset?: number;
  private readonly names: readonly RegionalName[];
  private readonly periods = new Map<number, Period>();

  constructor(private readonly formatter: Intl.DateTimeFormat) {
    this.id = formatter.resolvedOptions().timeZone;
    this.names = regionalNames(this.id);
    if (/^(Etc\/|UTC$)/.test(this.id)) this.fixedOffset = this.lookUp(0);
  }

  offsetAt(instant: number): number {
    // The last rule of a zone repeats with the calendar, so distant years need not be within the range of a `Date`.
    const folded = instant > 2 * CYCLE ? CYCLE + (instant % CYCLE) : Math.max(instant, DAWN);
    const index = Math.floor(folded / PERIOD);
    const { before, transition, after } = this.periods.get(index) ?? this.survey(index);
    return folded < transition ? before : after;
  }

  abbreviationAt(instant: number): string {
    const offset = this.offsetAt(instant);
    if (this.fixedOffset === undefined && offset === this.offsetAt(DAWN) && instant < -30 * YEAR) return 'LMT';
    const asStandard = this.names.find((name) => name.offset === offset)?.standard;
    const asDaylight = this.names.find((name) => name.offset === offset - 3600)?.daylight;
    return (this.isDaylightAt(instant) ? asDaylight : asStandard) ?? formatOffset(offset).replaceAll(':', '');
  }

  meaningOf(abbreviation: string): Abbreviation | undefined {
    if (abbreviation === 'LMT' && this.fixedOffset === undefined) {
      return { zone: fixedZone(this.offsetAt(DAWN)), isDaylight: false };
    }
    const uses = this.names.filter((name) => name.standard === abbreviation || name.daylight === abbreviation);
    if (uses.length !== 1) return undefined;
    const isDaylight = uses[0].standard !== abbreviation;
    return { zone: fixedZone(uses[0].offset + (isDaylight ? 3600 : 0)), isDaylight };
  }

  /** Daylight-saving time is an offset that was lower within the last year and will be again within the next. */
  isDaylightAt(instant: number): boolean {
    const offset = this.offsetAt(instant);
    const dips = (direction: number): boolean =>
      [1, 2, 3, 4].some((quarters) => this.offsetAt(instant + (direction * quarters * YEAR) / 4) < offset);
    return dips(-1) && dips(1);
  }

  private survey(index: number): Period {
    let [low, high] = [index * PERIOD, (index + 1) * PERIOD];
    const [before, after] = [this.lookUp(low), this.lookUp(high)];
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.lookUp(middle) === before) low = middle;
      else high = middle;
    }
    if (this.periods.size >= MAX_CACHED_PERIODS) this.periods.clear();
    const period = { before, transition: high, after };
    this.periods.set(index, period);
    return period;
  }

  private lookUp(instant: number): number {
    const text = this.formatter.format((instant - UNIX_EPOCH_SECOND) * 1000).replace('\u2212', '-');
    const match = /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(text);
    return match ? offsetFromParts(match[1], match[2], match[3], match[4]) : 0;
  }
}
