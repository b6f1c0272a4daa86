import { toInt8 } from '../../types/integer.js';
import type { Datum, Int8 } from '../../types/value.js';
import { contextual, fn, generic, type Declarations, type Family } from '../declare.js';
import { hashBytes } from './lookup3.js';
import { hashPartitionTest } from './partitions.js';
import { HASHED_BYTES, wideHash } from './scalars.js';
import { hashValue } from './values.js';

const NAMED_TYPE_FIRST = [
  'uuid',
  'pg_lsn',
  'time',
  'timetz',
  'timestamp',
  'timestamptz',
  'interval',
  'jsonb',
];

const SHORT = generic(({ argumentTypes: [type] }) =>
  contextual((cx, value: Datum) => Number(BigInt.asIntN(32, hashValue(cx, type, value)))),
);
const EXTENDED = generic(({ argumentTypes: [type] }) =>
  contextual((cx, value: Datum, seed: Int8) =>
    toInt8(BigInt.asIntN(64, hashValue(cx, type, value, seed))),
  ),
);

function hashFunctions(
  type: string,
  name = NAMED_TYPE_FIRST.includes(type) ? `${type}_hash` : `hash${type}`,
): Declarations {
  const short = `${name}(${type}) int4`;
  const extended = `${name}${name.includes('_') ? '_' : ''}extended(${type}, int8) int8`;
  const toBytes = HASHED_BYTES[type];
  if (!toBytes) return [fn(short, SHORT), fn(extended, EXTENDED)];
  return [
    fn(short, (value: never) => {
      const bytes = toBytes(value);
      return bytes === undefined ? 0 : hashBytes(bytes, 0)[1];
    }),
    fn(extended, (value: never, seed: Int8) => toInt8(wideHash(toBytes(value), seed))),
  ];
}

export const hashing: Family = () => [
  [...Object.keys(HASHED_BYTES), 'timetz', 'jsonb'].map((type) => hashFunctions(type)),
  ['numeric', 'record'].map((type) => hashFunctions(type, `hash_${type}`)),
  ['array', 'range', 'multirange'].map((kind) => hashFunctions(`any${kind}`, `hash_${kind}`)),
  hashFunctions('anyenum', 'hashenum'),
  fn(
    'satisfies_hash_partition(oid, int4, int4, variadic any) bool nonstrict',
    generic((call) => contextual(hashPartitionTest(call))),
  ),
];
