import type { Call } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';
import { invalidParameter } from '../../types/data-errors.js';
import type { Environment } from '../../types/environment.js';
import { baseOf, type Type } from '../../types/type.js';
import type { ArrayValue, Oid, Row } from '../../types/value.js';
import { elementType } from '../arrays/elements.js';
import type { Context } from '../context.js';
import { hashValue } from './values.js';

const SEED = 0x7a5b22367996dcfdn;
const MIXER = 0x49a0f4dd15e5a8e3n;

/** The number whose remainder picks a row's hash partition. */
export function partitionHash(env: Environment, types: readonly Type[], values: Row): bigint {
  return values.reduce<bigint>((sum, value, i) => {
    if (value === null) return sum;
    return BigInt.asUintN(
      64,
      sum ^ (hashValue(env, types[i], value, SEED) + MIXER + (sum << 54n) + (sum >> 7n)),
    );
  }, 0n);
}

function keyTypesOf(cx: Context, oid: Oid): Type[] {
  const table = cx.catalog.find('relation', oid);
  if (!table) throw sqlError('internal_error', `could not open relation with OID ${oid}`);
  if (table.variant !== 'table' || table.partitionKey?.strategy !== 'hash')
    throw invalidParameter(`"${table.name}" is not a hash partitioned table`);
  return table.partitionKey.keys.map(({ type }) => cx.type(type));
}

function fitsKey(cx: Context, given: Type, key: Type): boolean {
  const cast = cx.catalog.cast(baseOf(given).oid, key.oid);
  return (
    given.oid === key.oid ||
    baseOf(given).oid === key.oid ||
    (cast?.method === 'relabel' && cast.context === 'implicit')
  );
}

/** The body of `satisfies_hash_partition`. */
export function hashPartitionTest(call: Call): (cx: Context, ...args: never[]) => boolean {
  const { argumentTypes, variadic } = call;
  return (
    cx: Context,
    table: Oid | null,
    modulus: number | null,
    remainder: number | null,
    ...rest: Row
  ): boolean => {
    if (table === null || modulus === null || remainder === null) return false;
    if (modulus <= 0)
      throw invalidParameter(
        'modulus for hash partition must be an integer value greater than zero',
      );
    if (remainder < 0)
      throw invalidParameter(
        'remainder for hash partition must be an integer value greater than or equal to zero',
      );
    if (remainder >= modulus)
      throw invalidParameter('remainder for hash partition must be less than modulus');
    const keys = keyTypesOf(cx, table);
    const values = variadic ? ((rest[0] as ArrayValue | null)?.elements ?? []) : rest;
    const requireCount = (): void => {
      if (values.length === keys.length) return;
      throw invalidParameter(
        `number of partitioning columns (${keys.length}) does not match number of partition keys provided (${values.length})`,
      );
    };
    if (!variadic) requireCount();
    keys.forEach((key, i) => {
      const given = variadic ? elementType(call, 3) : argumentTypes[3 + i];
      if (variadic ? given.oid === key.oid : fitsKey(cx, given, key)) return;
      const [wanted, found] = [key, given].map(({ oid }) =>
        variadic ? `"${cx.typeName(oid)}"` : cx.typeName(oid),
      );
      throw invalidParameter(
        `column ${i + 1} of the partition key has type ${wanted}, but supplied value is of type ${found}`,
      );
    });
    requireCount();
    return partitionHash(cx, keys, values) % BigInt(modulus) === BigInt(remainder);
  };
}
