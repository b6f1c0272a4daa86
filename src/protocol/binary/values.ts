/* The binary forms of values: containers here, and the types that they hold in `scalars.ts`. */

import { FIRST_USER_OID } from '../../catalog/objects.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { checkDimensionCount, checkedSize } from '../../types/array/dimensions.js';
import type { Environment } from '../../types/environment.js';
import { RANGE_FLAG, rangeFlags } from '../../types/range/flags.js';
import { EMPTY_RANGE, type Multirange, type Range } from '../../types/range/range.js';
import { baseOf, NO_TYPMOD, type Type } from '../../types/type.js';
import { ArrayValue, RecordValue, type Value } from '../../types/value.js';
import { Fields } from '../message-reader.js';
import type { MessageWriter } from '../message-writer.js';
import { invalidBinary, SCALAR_CODECS, TEXT, UINT32, type Codec } from './scalars.js';

/** Writes a length and a value in its binary form. */
export function sendBinary(out: MessageWriter, value: Value, type: Type, env: Environment): void {
  if (value === null) {
    out.int32(-1);
    return;
  }
  const mark = out.beginValue();
  codecFor(baseOf(type)).send(out, value, baseOf(type), env);
  out.endValue(mark);
}

/** Reads a value in its binary form. `place` names it in the error if bytes are left over. */
export function receiveBinary(
  bytes: Buffer | null,
  type: Type,
  env: Environment,
  place: string,
  typmod = NO_TYPMOD,
): Value {
  const base = baseOf(type);
  let value: Value = null;
  if (bytes) {
    const fields = new Fields(bytes);
    const modifiers = type.baseTypmod ?? typmod;
    value = codecFor(base).receive(fields, base, env);
    if (fields.remaining > 0) throw invalidBinary(`incorrect binary data format in ${place}`);
    if (modifiers !== NO_TYPMOD && base.modifiers)
      value = base.modifiers.apply(value, modifiers, false);
  }
  if (type.kind === 'domain') env.checkDomain(type.oid, value);
  return value;
}

function codecFor(type: Type): Codec {
  const scalar = SCALAR_CODECS.get(type.oid);
  if (scalar) return scalar;
  if (type.element) return arrayOf(type.element);
  if (type.range) return multirangeOf(type.range);
  if (type.subtype) return rangeOf(type.subtype);
  if (type.fields || type.name === 'record') return RECORD;
  if (type.category === 'S' || type.kind === 'enum') return TEXT;
  if (type.oid < FIRST_USER_OID && type.name.startsWith('reg')) return UINT32;
  throw unsupported(`the binary format of type ${type.name}`);
}

function requireType(given: number, { oid }: Type, what: string): void {
  // As in PostgreSQL, a client cannot be expected to know the numbers of types that users have
  // made.
  if (given !== oid && given < FIRST_USER_OID && oid < FIRST_USER_OID)
    throw sqlError(
      'datatype_mismatch',
      `binary data has ${what} ${given} instead of expected ${oid}`,
    );
}

const arrayOf = (element: Type): Codec<ArrayValue> => ({
  send(out, { elements, lengths, lowerBounds }, _type, env) {
    out
      .int32(lengths.length)
      .int32(Number(elements.includes(null)))
      .int32(element.oid);
    lengths.forEach((length, i) => out.int32(length).int32(lowerBounds[i]));
    for (const value of elements) sendBinary(out, value, element, env);
  },
  receive(fields, _type, env) {
    const dimensions = fields.uint32();
    const flags = fields.uint32();
    checkDimensionCount(dimensions);
    if (flags > 1) throw invalidBinary('invalid array flags');
    requireType(fields.uint32(), element, 'array element type');
    const bounds = Array.from({ length: dimensions }, () => [fields.int32(), fields.int32()]);
    const [lengths, lowerBounds] = [0, 1].map((i) => bounds.map((pair) => pair[i]));
    const size = dimensions === 0 ? 0 : checkedSize(lengths, lowerBounds);
    const elements: Value[] = [];
    while (elements.length < size)
      elements.push(
        receiveBinary(fields.value(), element, env, `array element ${elements.length + 1}`),
      );
    return size === 0 ? ArrayValue.EMPTY : new ArrayValue(elements, lengths, lowerBounds);
  },
});

const RECORD: Codec<RecordValue> = {
  send(out, { shape, values }, type, env) {
    const live = [...(type.fields ?? shape.fields).entries()].filter(([, { dropped }]) => !dropped);
    out.int32(live.length);
    for (const [i, field] of live)
      sendBinary(out.int32(field.type.oid), values[i] ?? null, field.type, env);
  },
  receive(fields, { oid, fields: columns }, env) {
    if (!columns)
      throw sqlError(
        'feature_not_supported',
        'input of anonymous composite types is not implemented',
      );
    const given = fields.int32();
    const expected = columns.filter(({ dropped }) => !dropped).length;
    if (given !== expected)
      throw sqlError(
        'datatype_mismatch',
        `wrong number of columns: ${given}, expected ${expected}`,
      );
    const values = columns.map(({ type, typmod, dropped }, i) => {
      if (dropped) return null;
      requireType(fields.uint32(), type, 'type');
      return receiveBinary(fields.value(), type, env, `record column ${i + 1}`, typmod);
    });
    return new RecordValue({ oid, fields: columns }, values);
  },
};

const rangeOf = (subtype: Type): Codec<Range> => ({
  send(out, range, _type, env) {
    out.byte(rangeFlags(range));
    if (range === EMPTY_RANGE) return;
    for (const { value } of [range.lower, range.upper])
      if (value !== null) sendBinary(out, value, subtype, env);
  },
  // By way of the type's own input, which checks the bounds and puts them in canonical form.
  receive(fields, type, env) {
    const flags = fields.byte();
    if (flags & RANGE_FLAG.empty) return EMPTY_RANGE;
    const bounds = [RANGE_FLAG.noLower, RANGE_FLAG.noUpper].map((absent) => {
      if (flags & absent) return '';
      const value = receiveBinary(fields.bytes(fields.int32()), subtype, env, 'range bound');
      return `"${subtype.format(value!, env).replace(/["\\]/g, '\\$&')}"`;
    });
    const opening = flags & RANGE_FLAG.includesLower ? '[' : '(';
    const closing = flags & RANGE_FLAG.includesUpper ? ']' : ')';
    return type.parse(opening + bounds.join() + closing, env) as Range;
  },
});

const multirangeOf = (rangeType: Type): Codec<Multirange> => ({
  send(out, ranges, _type, env) {
    out.int32(ranges.length);
    for (const range of ranges) sendBinary(out, range, rangeType, env);
  },
  receive(fields, type, env) {
    const texts: string[] = [];
    for (let count = fields.uint32(); count > 0; count--)
      texts.push(
        rangeType.format(
          receiveBinary(fields.bytes(fields.int32()), rangeType, env, 'range')!,
          env,
        ),
      );
    return type.parse(`{${texts.join()}}`, env) as Multirange;
  },
});
