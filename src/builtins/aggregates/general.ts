import type { Accumulator } from '../../catalog/native.js';
import { requireMemory } from '../../errors/memory.js';
import { addInt8, toInt8 } from '../../types/integer.js';
import type { Datum, Int8, Value } from '../../types/value.js';
import { aggregate, fn, type Family } from '../declare.js';
import { associative } from './folding.js';

const COUNT: Accumulator<number> = {
  start: () => 0,
  step: (count) => count + 1,
  merge: (earlier, later) => earlier + later,
  finish: (count) => count,
};

/** Joined only at the end: `+` would keep an object for each part, for the garbage collector to move. */
const JOIN: Accumulator<string[] | null> = {
  start: () => null,
  step(parts, value: string | null, delimiter: string | null) {
    if (value === null) return parts;
    if (parts === null) return [value];
    parts.push(delimiter ?? '', value);
    return parts;
  },
  finish(parts) {
    if (parts === null) return null;
    requireMemory(totalLength(parts));
    // A window finishes one state again and again. This leaves it the same text, in one part.
    parts[0] = parts.join('');
    parts.length = 1;
    return parts[0];
  },
};

function totalLength(texts: readonly string[]): number {
  let length = 0;
  for (let i = 0; i < texts.length; i++) length += texts[i].length;
  return length;
}

const and = (a: boolean, b: boolean): boolean => a && b;
const or = (a: boolean, b: boolean): boolean => a || b;
const first = (a: Datum): Datum => a;

function bitwise(combine: (a: bigint, b: bigint) => bigint): Accumulator<Value> {
  return associative<Int8>((a, b) => toInt8(combine(BigInt(a), BigInt(b))));
}

export const generalAggregates: Family = () => [
  aggregate('count() int8', COUNT),
  aggregate('count(any) int8', COUNT),
  aggregate('regr_count(float8, float8) int8', COUNT),
  ['int8inc_any(int8, any)', 'int8inc_float8_float8(int8, float8, float8)'].map((head) =>
    fn(`${head} int8`, (count: Int8) => addInt8(count, 1)),
  ),
  ['int8dec(int8)', 'int8dec_any(int8, any)'].map((head) =>
    fn(`${head} int8`, (count: Int8) => addInt8(count, -1)),
  ),

  aggregate('any_value(anyelement) anyelement', associative(first)),
  fn('any_value_transfn(anyelement, anyelement) anyelement', first),
  aggregate('bool_and(bool) bool', associative(and)),
  aggregate('every(bool) bool', associative(and)),
  aggregate('bool_or(bool) bool', associative(or)),
  fn('booland_statefunc(bool, bool) bool', and),
  fn('boolor_statefunc(bool, bool) bool', or),
  ['int2', 'int4', 'int8'].map((type) => [
    aggregate(
      `bit_and(${type}) ${type}`,
      bitwise((a, b) => a & b),
    ),
    aggregate(
      `bit_or(${type}) ${type}`,
      bitwise((a, b) => a | b),
    ),
    aggregate(
      `bit_xor(${type}) ${type}`,
      bitwise((a, b) => a ^ b),
    ),
  ]),
  ['text', 'bytea'].map((type) =>
    aggregate(`string_agg(value ${type}, delimiter ${type}) ${type} nonstrict`, JOIN),
  ),
];
