import { isInfinite } from '../calendar.js';
import { formatFraction, formatInfinity } from '../output.js';
import { twoDigits } from '../zones/zone.js';
import { partsOf, type Interval, type IntervalParts } from './interval.js';

const { abs } = Math;

export function formatInterval(interval: Interval, style: string): string {
  if (isInfinite(interval.micros)) return formatInfinity(interval.micros);
  const parts = partsOf(interval);
  const timeSign = Math.sign(Number(interval.micros));
  if (style === 'postgres') return postgresStyle(parts, timeSign);
  if (style === 'postgres_verbose') return verboseStyle(parts);
  return style === 'iso_8601'
    ? isoStyle(parts)
    : standardStyle(parts, [Math.sign(interval.months), Math.sign(interval.days), timeSign]);
}

function unsignedSeconds({ second, microsecond }: IntervalParts): string {
  return abs(second) + formatFraction(abs(microsecond));
}

function minutesAndSeconds({ minute, second, microsecond }: IntervalParts): string {
  return `${twoDigits(abs(minute))}:${twoDigits(abs(second))}${formatFraction(abs(microsecond))}`;
}

function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

/** A positive field shows its sign right after a negative one. */
function postgresStyle(parts: IntervalParts, timeSign: number): string {
  const words: string[] = [];
  let plus = '';
  for (const [count, unit] of [
    [parts.year, 'year'],
    [parts.month, 'mon'],
    [parts.day, 'day'],
  ] as const) {
    if (count === 0) continue;
    words.push((count > 0 ? plus : '') + counted(count, unit));
    plus = count < 0 ? '+' : '';
  }
  if (timeSign !== 0 || words.length === 0) {
    words.push(
      `${timeSign < 0 ? '-' : plus}${twoDigits(abs(parts.hour))}:${minutesAndSeconds(parts)}`,
    );
  }
  return words.join(' ');
}

/** If the first field is negative, all are negated and `ago` follows. */
function verboseStyle(parts: IntervalParts): string {
  const { year, month, day, hour, minute, second, microsecond } = parts;
  const sign = Math.sign(year || month || day || hour || minute || second || microsecond);
  const words = (
    [
      [year, 'year'],
      [month, 'mon'],
      [day, 'day'],
      [hour, 'hour'],
      [minute, 'min'],
    ] as const
  )
    .filter(([count]) => count !== 0)
    .map(([count, unit]) => counted(count * sign, unit));
  if (second || microsecond) {
    const seconds = unsignedSeconds(parts);
    words.push(
      `${(second || microsecond) * sign < 0 ? '-' : ''}${seconds} sec${seconds === '1' ? '' : 's'}`,
    );
  }
  return `@ ${words.join(' ') || '0'}${sign < 0 ? ' ago' : ''}`;
}

function isoStyle(parts: IntervalParts): string {
  const field = (count: number, designator: string): string =>
    count === 0 ? '' : count + designator;
  const secondsSign = parts.second || parts.microsecond;
  const seconds =
    secondsSign === 0 ? '' : `${secondsSign < 0 ? '-' : ''}${unsignedSeconds(parts)}S`;
  const date = field(parts.year, 'Y') + field(parts.month, 'M') + field(parts.day, 'D');
  const time = field(parts.hour, 'H') + field(parts.minute, 'M') + seconds;
  return date || time ? `P${date}${time && `T${time}`}` : 'PT0S';
}

/** What the standard cannot express is written in three groups, each with its sign. */
function standardStyle(
  parts: IntervalParts,
  signs: readonly [months: number, days: number, time: number],
): string {
  const groups = [
    `${abs(parts.year)}-${abs(parts.month)}`,
    `${abs(parts.day)}`,
    `${abs(parts.hour)}:${minutesAndSeconds(parts)}`,
  ];
  const [months, days, time] = signs;
  if (days * time < 0 || (months !== 0 && (days !== 0 || time !== 0))) {
    return groups.map((group, i) => (signs[i] < 0 ? '-' : '+') + group).join(' ');
  }
  const minus = signs.includes(-1) ? '-' : '';
  if (months !== 0) return minus + groups[0];
  if (days !== 0) return `${minus}${groups[1]} ${groups[2]}`;
  return time === 0 ? '0' : minus + groups[2];
}
