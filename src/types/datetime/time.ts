import { TYPE } from '../oids.js';
import { compareNatively, identityKey } from '../ordering.js';
import type { Type } from '../type.js';
import { roundMicros, SECOND } from './calendar.js';
import { readTimeOfDay } from './input/reader.js';
import { formatTime } from './output.js';
import { precisionModifiers } from './precision.js';
import { formatOffset } from './zones/zone.js';

function roundTime(micros: number, precision: number): number {
  return roundMicros(micros, precision) as number;
}

/** Microseconds since midnight, up to and including 24:00. */
export const TIME: Type<number> = {
  oid: TYPE.time,
  name: 'time',
  array: 1183,
  kind: 'base',
  category: 'D',
  length: 8,
  parse: (text, env) => readTimeOfDay(text, 'time', env).micros,
  format: formatTime,
  compare: compareNatively,
  key: identityKey,
  primitive: true,
  modifiers: precisionModifiers('TIME%', roundTime),
};

export interface ZonedTime {
  readonly micros: number;
  /** In seconds east of Greenwich. */
  readonly offset: number;
}

/** Microseconds since midnight UTC, which may be negative or more than a day. */
export function utcMicros({ micros, offset }: ZonedTime): number {
  return micros - offset * SECOND;
}

export function compareZonedTimes(a: ZonedTime, b: ZonedTime): number {
  return utcMicros(a) - utcMicros(b) || b.offset - a.offset;
}

export const TIMETZ: Type<ZonedTime> = {
  oid: TYPE.timetz,
  name: 'timetz',
  array: 1270,
  kind: 'base',
  category: 'D',
  length: 12,
  parse: (text, env) => readTimeOfDay(text, 'time with time zone', env),
  format: ({ micros, offset }) => formatTime(micros) + formatOffset(offset),
  compare: compareZonedTimes,
  key: ({ micros, offset }) => `${micros} ${offset}`,
  modifiers: precisionModifiers<ZonedTime>(
    'TIME% WITH TIME ZONE',
    ({ micros, offset }, precision) => ({
      micros: roundTime(micros, precision),
      offset,
    }),
  ),
};
