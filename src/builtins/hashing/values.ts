// PostgreSQL's hash functions, bit for bit, for SQL to call and for hash partitioning. The engine's
// own hash tables do not use them. `scalars.ts` gives the bytes that `lookup3.ts` hashes.
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { utf8Bytes } from '../../types/bytea.js';
import type { Environment } from '../../types/environment.js';
import { isArray, JsonbObject, type Jsonb } from '../../types/json/jsonb.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { rangeFlags } from '../../types/range/flags.js';
import type { Multirange, Range } from '../../types/range/range.js';
import { shapeOf } from '../../types/record/type.js';
import { baseOf, type Type } from '../../types/type.js';
import type { ArrayValue, Int8, Oid, RecordValue, Value } from '../../types/value.js';
import { HASHED_BYTES, hashNumeric, hashWord, hashZonedTime, wideHash } from './scalars.js';

const JSONB_MARK = { array: 0x4000000040000000n, object: 0x2000000020000000n } as const;

/** Types that hash as another one with the same representation does. */
const HASHED_AS: Readonly<Record<string, string>> = {
  varchar: 'text',
  pg_node_tree: 'text',
  cidr: 'inet',
};
/** These have equality, but PostgreSQL has no hash function for them, or cannot tell which. */
const WITHOUT_HASH: readonly Oid[] = [TYPE.bit, TYPE.varbit, TYPE.money, TYPE.unknown, TYPE.record];

/** Turns each 32-bit half one bit to the left. */
function rotateHalves(hash: bigint): bigint {
  return ((hash << 1n) & 0xfffffffefffffffen) | ((hash >> 31n) & 0x100000001n);
}

function chain(start: bigint, hashes: readonly bigint[]): bigint {
  return hashes.reduce((sum, hash) => BigInt.asUintN(64, sum * 31n + hash), start);
}

function hashJsonbScalar(scalar: Jsonb, seed: Int8): bigint {
  if (typeof scalar === 'string') return wideHash(utf8Bytes(scalar), seed);
  if (typeof scalar === 'boolean') {
    if (seed !== 0) return hashWord(Number(scalar), seed);
    return scalar ? 2n : 4n;
  }
  return scalar instanceof Numeric ? hashNumeric(scalar, seed) : BigInt(seed) + 1n;
}

function hashJsonb(root: Jsonb, seed: Int8): bigint {
  const add = (hash: bigint, node: Jsonb): bigint => {
    if (isArray(node)) return node.reduce<bigint>(add, hash ^ JSONB_MARK.array);
    if (!(node instanceof JsonbObject)) return rotateHalves(hash) ^ hashJsonbScalar(node, seed);
    return node.keys.reduce(
      (sum, key, i) => add(add(sum, key), node.values[i]),
      hash ^ JSONB_MARK.object,
    );
  };
  // A lone scalar counts as an array of one.
  const container = root instanceof JsonbObject || isArray(root) ? root : [root];
  return (container instanceof JsonbObject ? container.keys : container).length === 0
    ? BigInt(seed)
    : add(0n, container);
}

function scalarHasher({ name }: Type): ((value: never, seed: Int8) => bigint) | undefined {
  if (name === 'numeric') return hashNumeric;
  if (name === 'timetz') return hashZonedTime;
  if (name === 'jsonb') return hashJsonb;
  const toBytes = HASHED_BYTES[name.startsWith('reg') ? 'oid' : (HASHED_AS[name] ?? name)];
  return toBytes && ((value, seed) => wideHash(toBytes(value), seed));
}

/** Whether PostgreSQL has a hash function for the type, which some ways of grouping need. */
export function isHashable(declared: Type): boolean {
  const type = baseOf(declared);
  const part = type.element ?? type.subtype;
  if (part) return isHashable(part);
  if (type.fields) return type.fields.every((field) => field.dropped || isHashable(field.type));
  if (type.key) return !WITHOUT_HASH.includes(type.oid);
  return scalarHasher(type) !== undefined;
}

/**
 * PostgreSQL's hash of a value of any type. Without a seed it is the short one, in the low 32 bits.
 */
export function hashValue(
  env: Environment,
  declared: Type,
  value: Value,
  givenSeed?: Int8,
): bigint {
  const type = baseOf(declared);
  const seed = givenSeed ?? 0;
  const part = (partType: Type, partValue: Value): bigint => {
    if (isHashable(partType) || type.oid === TYPE.recordArray)
      return hashValue(env, partType, partValue, givenSeed);
    const what = givenSeed === undefined ? 'a hash function' : 'an extended hash function';
    throw sqlError(
      'undefined_function',
      `could not identify ${what} for type ${env.typeName(partType.oid)}`,
    );
  };
  if (value === null) return 0n;
  if (type.kind === 'enum')
    return hashWord(type.labels!.find(({ order }) => order === value)!.oid, seed);
  const { subtype, element } = type;
  if (subtype) {
    const hashRange = (range: Range): bigint =>
      rotateHalves(hashWord(rangeFlags(range), seed) ^ part(subtype, range.lower.value)) ^
      part(subtype, range.upper.value);
    if (type.kind === 'range') return hashRange(value as Range);
    return chain(1n, (value as Multirange).map(hashRange));
  }
  if (element && type.oid !== TYPE.oidvector) {
    const hashes = (value as ArrayValue).elements.map((each) => part(element, each));
    return chain(1n, hashes);
  }
  if (type.fields || type.oid === TYPE.record) {
    const record = value as RecordValue;
    return chain(
      0n,
      shapeOf(type, record).fields.flatMap((field, slot) =>
        field.dropped ? [] : [part(field.type, record.values[slot] ?? null)],
      ),
    );
  }
  const hasher = scalarHasher(type);
  if (!hasher) throw unsupported(`hashing type ${env.typeName(type.oid)}`);
  return hasher(value as never, seed);
}
