// Other ways to write a value than the way that it prints, for testing types' input.
import { list } from './values.js';

const DAYS = list`2024-02-29 | 1/8/1999 | 12/31/69 | 13/1/70 | Jan 8 1999 | January 8, 99 | 8-Jan-1999 | 99-Jan-08
  19990108 | 990108 | 1999.008 | J2451187 | 1999/01/08 | 8.1.1999 | Fri Mar 8 2024 | 2024-03-10 | epoch | 0099-1-8`;
const CLOCKS = list`04:05 | 4:05:06.789 | 040506 | 12:00 AM | 12:30pm | 13:00 PM | 24:00:00 | 23:59:60 | allballs
  T04:05:06 | 02:30 | 05:06.5 | 23:59:59.9999995 | T0405`;
const ZONES = list`Z | UTC | +02 | -8:00 | +0530 | -08:00:30 | +16 | PST | EDT | MSK | America/New_York | UTC+3 | BC | AD`;
const AMOUNTS = list`1 | 2 | -3 | +4 | 1.5 | -0.25 | .5 | 100 | 0.0000005 | 2147483647`;
const UNITS = list`us | ms | s | seconds | m | min | h | hours | d | days | w | mon | months | y | years | decade | c | mil`;
const SPANS = list`1-2 | -1-11 | 3 4:05 | 04:05:06.7 | -1:30 | 5 | ago | @ | 100:00 | 1:2.5`;
const ISO_SPANS = list`P1Y | P1.5M | P2W | PT36H | P-1DT-0.5S | P0001-02-03T04:05:06 | P00010203T040506 | PT | P1e2D`;
const NUMBERS = list`0x1F | 0o17 | -0b101 | 1_000 | 1_0.0_1 | +1 | 1. | .5 | 1e3 | 1E-2 | 007 | inf | -INFINITY | nan
  0x8000 | -0x80000000 | 1e400 | 1e-400 | 0x1p3`;

const sometimes = (dice, texts) => (dice.below(2) === 0 ? ` ${dice.pick(texts)}` : '');
const moment = (dice) => dice.pick(DAYS) + sometimes(dice, CLOCKS) + sometimes(dice, ZONES);
const time = (dice) => dice.pick(CLOCKS) + sometimes(dice, ZONES);
const number = (dice) => dice.pick(NUMBERS);

function interval(dice) {
  if (dice.below(5) === 0) return dice.pick(ISO_SPANS);
  const part = () =>
    dice.below(4) === 0 ? dice.pick(SPANS) : `${dice.pick(AMOUNTS)} ${dice.pick(UNITS)}`;
  return dice.some(1, 3, part).join(' ');
}

export const SPELLINGS = {
  date: moment,
  timestamp: moment,
  timestamptz: moment,
  time,
  // Without a date, a zone's offset would be today's.
  timetz: (dice) => `2024-07-01 ${time(dice)}`,
  interval,
  int2: number,
  int4: number,
  int8: number,
  float4: number,
  float8: number,
  numeric: number,
};
