import { DAYS_PER_400_YEARS, SECONDS_PER_DAY, UNIX_EPOCH_SECOND } from '../calendar.js';
import { namingsOf, spellZoneName, type Naming } from './zone-names.js';
import { fixedZone, formatOffset, offsetFromParts, type Abbreviation, type Zone } from './zone.js';

const CYCLE = DAYS_PER_400_YEARS * SECONDS_PER_DAY;
const YEAR = CYCLE / 400;
/** No zone has a transition before this. */
const DAWN = -200 * YEAR;
/** No zone changes its offset twice within this long. */
const PERIOD = 4 * SECONDS_PER_DAY;
const MAX_CACHED_PERIODS = 50_000;

/** A zone's offsets at the start and the end of one PERIOD, and the instant of any change. */
interface Period {
  readonly before: number;
  readonly transition: number;
  readonly after: number;
}

export function ianaZone(name: string): Zone | undefined {
  const timeZone = spellZoneName(name);
  const namings = namingsOf(name);
  if (timeZone === undefined || !namings) return undefined;
  if (namings.length === 1) return fixedZone(namings[0].offset, namings[0].abbreviation);
  try {
    return new IanaZone(
      new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset', hour: 'numeric' }),
      namings,
    );
  } catch (error) {
    // The zone is newer than this runtime's data.
    if (error instanceof RangeError && /time ?zone/i.test(error.message)) return undefined;
    throw error;
  }
}

class IanaZone implements Zone {
  private readonly periods = new Map<number, Period>();

  constructor(
    private readonly formatter: Intl.DateTimeFormat,
    private readonly namings: readonly Naming[],
  ) {}

  offsetAt(instant: number): number {
    // The last rule of a zone repeats with the calendar, so distant years need not be within the
    // range of a `Date`.
    const folded = instant > 2 * CYCLE ? CYCLE + (instant % CYCLE) : Math.max(instant, DAWN);
    const index = Math.floor(folded / PERIOD);
    const { before, transition, after } = this.periods.get(index) ?? this.survey(index);
    return folded < transition ? before : after;
  }

  abbreviationAt(instant: number): string {
    return (
      this.namingAt(instant)?.abbreviation ??
      formatOffset(this.offsetAt(instant)).replaceAll(':', '')
    );
  }

  isDaylightAt(instant: number): boolean {
    return this.namingAt(instant)?.isDaylight ?? false;
  }

  meaningOf(abbreviation: string): Abbreviation | undefined {
    const uses = this.namings.filter((naming) => naming.abbreviation === abbreviation);
    if (uses.length === 0) return undefined;
    const [{ offset, isDaylight }] = uses;
    if (uses.every((use) => use.offset === offset)) return { zone: fixedZone(offset), isDaylight };
    const offsetAt = (instant: number): number => {
      const current = this.namingAt(instant);
      if (current?.abbreviation === abbreviation) return current.offset;
      return (uses.findLast(({ since }) => since <= instant) ?? uses[0]).offset;
    };
    return {
      zone: { offsetAt, abbreviationAt: () => abbreviation, within: this },
      isDaylight: false,
    };
  }

  private namingAt(instant: number): Naming | undefined {
    const offset = this.offsetAt(instant);
    return this.namings.findLast((naming) => naming.offset === offset && naming.since <= instant);
  }

  /** `Intl` gives offsets but not transitions, so this finds a period's by bisection. */
  private survey(index: number): Period {
    let low = index * PERIOD;
    let high = low + PERIOD;
    const before = this.lookUp(low);
    const after = this.lookUp(high);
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
