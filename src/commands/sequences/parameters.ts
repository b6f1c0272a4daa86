import { resolveTypeName } from '../../analyze/type-name.js';
import type { Sequence } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodeAs, type DefElem } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import type { Int8, Oid } from '../../types/value.js';
import { optionFlag, optionInt8 } from '../option-values.js';

export type SequenceParameters = Pick<
  Sequence,
  'type' | 'start' | 'increment' | 'min' | 'max' | 'cache' | 'cycle' | 'initial'
>;

const MAXIMUMS: ReadonlyMap<Oid, Int8> = new Map<Oid, Int8>([
  [TYPE.int2, 2 ** 15 - 1],
  [TYPE.int4, 2 ** 31 - 1],
  [TYPE.int8, 2n ** 63n - 1n],
]);

function limitsOf(type: Oid): { min: Int8; max: Int8 } {
  const max = MAXIMUMS.get(type)!;
  return { min: typeof max === 'bigint' ? -max - 1n : -max - 1, max };
}

function invalid(message: string): SqlError {
  return sqlError('invalid_parameter_value', message);
}

/**
 * The options of CREATE or ALTER SEQUENCE, applied over `old`. An identity column dictates the
 * type.
 */
export function sequenceParameters(
  cx: ExecutionContext,
  options: ReadonlyMap<string, DefElem>,
  old?: SequenceParameters,
  columnType?: Oid,
): SequenceParameters {
  const given = (name: string): Int8 | undefined => {
    const option = options.get(name);
    return option?.arg ? optionInt8(cx, option) : undefined;
  };
  const typeName = nodeAs(options.get('as')?.arg, 'TypeName');
  const type =
    columnType ?? (typeName ? resolveTypeName(cx, typeName).type : (old?.type ?? TYPE.int8));
  if (!MAXIMUMS.has(type)) {
    throw invalid(
      `${columnType === undefined ? 'sequence' : 'identity column'} type must be smallint, integer, or bigint`,
    );
  }
  const increment = given('increment') ?? old?.increment ?? 1;
  if (increment === 0) throw invalid('INCREMENT must not be zero');
  const limits = limitsOf(type);
  const bound = (end: 'min' | 'max', usual: Int8): Int8 => {
    // A bound that was the old type's limit becomes the new type's.
    const followsType = old && old.type !== type && old[end] === limitsOf(old.type)[end];
    const kept = old && !options.has(`${end}value`) ? old[end] : usual;
    const value = given(`${end}value`) ?? (followsType ? limits[end] : kept);
    if (value >= limits.min && value <= limits.max) return value;
    throw invalid(
      `${end.toUpperCase()}VALUE (${value}) is out of range for sequence data type ${cx.typeName(type)}`,
    );
  };
  const max = bound('max', increment > 0 ? limits.max : -1);
  const min = bound('min', increment > 0 ? 1 : limits.min);
  if (min >= max) throw invalid(`MINVALUE (${min}) must be less than MAXVALUE (${max})`);
  const requireInRange = (label: string, value: Int8): void => {
    if (value < min)
      throw invalid(`${label} value (${value}) cannot be less than MINVALUE (${min})`);
    if (value > max)
      throw invalid(`${label} value (${value}) cannot be greater than MAXVALUE (${max})`);
  };
  const start = given('start') ?? old?.start ?? (increment > 0 ? min : max);
  requireInRange('START', start);
  const initial =
    old && !options.has('restart')
      ? old.initial
      : { last: given('restart') ?? start, called: false };
  requireInRange('RESTART', initial.last);
  const cache = given('cache') ?? old?.cache ?? 1;
  if (cache <= 0) throw invalid(`CACHE (${cache}) must be greater than zero`);
  return {
    type,
    start,
    increment,
    min,
    max,
    cache,
    cycle: optionFlag(options.get('cycle'), old?.cycle),
    initial,
  };
}
