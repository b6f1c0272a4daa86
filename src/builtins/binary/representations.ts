import { bytesFromArray, decodeHex, utf8Bytes, type Bytes } from '../../types/bytea.js';
import { withoutInfinity } from '../../types/datetime/calendar.js';
import { NO_TYPMOD, type Type } from '../../types/type.js';
import type { Datum, Int8 } from '../../types/value.js';
import { contextual, fn, generic, type Declarations, type Family } from '../declare.js';
import { bytesOfInteger } from './bytea.js';

function applyTypmod({ modifiers }: Type, value: Datum, typmod: number, explicit: boolean): Datum {
  return modifiers && typmod > NO_TYPMOD ? modifiers.apply(value, typmod, explicit) : value;
}

const READ = generic(({ resultType }) =>
  contextual((cx, text: string, _element?: number, typmod: number = NO_TYPMOD) =>
    applyTypmod(resultType, resultType.parse(text, cx), typmod, false),
  ),
);
const WRITE = generic(({ argumentTypes: [type] }) =>
  contextual((cx, value: Datum) => type.format(value, cx)),
);
const FIT = generic(
  ({ resultType }) =>
    (value: Datum, typmod: number, explicit = false) =>
      applyTypmod(resultType, value, typmod, explicit),
);

function inputAndOutput(
  type: string,
  prefix: string,
  modifierParameters = '',
  traits = '',
): Declarations {
  return [
    fn(`${prefix}in(cstring${modifierParameters}) ${type} ${traits}`, READ),
    fn(`${prefix}out(${type}) cstring ${traits}`, WRITE),
  ];
}

function floatBytes(floats: Float32Array | Float64Array): Bytes {
  return bytesFromArray(new Uint8Array(floats.buffer).reverse());
}

/**
 * The functions behind types' text and binary forms and their modifiers, which SQL may also call by
 * name.
 */
export const representations: Family = () => [
  ['bool', 'int2', 'int4', 'int8', 'oid', 'float4', 'float8', 'text', 'name', 'char', 'bytea'].map(
    (type) => inputAndOutput(type, type),
  ),
  ['uuid', 'inet', 'cidr', 'macaddr', 'macaddr8', 'json', 'jsonb', 'pg_lsn'].map((type) =>
    inputAndOutput(type, `${type}_`),
  ),
  ['varchar', 'bpchar'].map((type) => inputAndOutput(type, type, ', oid, int4')),
  ['numeric', 'bit', 'varbit'].map((type) => inputAndOutput(type, `${type}_`, ', oid, int4')),
  inputAndOutput('date', 'date_', '', 'stable'),
  inputAndOutput('money', 'cash_', '', 'stable'),
  ['time', 'timetz', 'timestamp', 'timestamptz', 'interval'].map((type) =>
    inputAndOutput(type, `${type}_`, ', oid, int4', 'stable'),
  ),
  ['array', 'enum', 'range', 'multirange'].map((kind) =>
    fn(`${kind}_out(any${kind}) cstring stable`, WRITE),
  ),
  fn('record_out(record) cstring stable', WRITE),
  ['varchar', 'bpchar', 'bit', 'varbit'].map((type) =>
    fn(`${type}(${type}, int4, bool) ${type}`, FIT),
  ),
  fn('numeric(numeric, int4) numeric', FIT),

  [2, 4, 8].map((size) =>
    fn(`int${size}send(int${size}) bytea`, (value: Int8) => bytesOfInteger(value, size)),
  ),
  fn('oidsend(oid) bytea', (value: number) => bytesOfInteger(value, 4)),
  fn('boolsend(bool) bytea', (value: boolean) => bytesOfInteger(Number(value), 1)),
  fn('float4send(float4) bytea', (value: number) => floatBytes(Float32Array.of(value))),
  fn('float8send(float8) bytea', (value: number) => floatBytes(Float64Array.of(value))),
  ['text', 'varchar', 'bpchar', 'name'].map((type) =>
    fn(`${type}send(${type}) bytea stable`, utf8Bytes),
  ),
  fn('date_send(date) bytea', (days: number) => bytesOfInteger(withoutInfinity(days, 32n), 4)),
  ['time', 'timestamp', 'timestamptz'].map((type) =>
    fn(`${type}_send(${type}) bytea`, (micros: Int8) =>
      bytesOfInteger(withoutInfinity(micros, 64n), 8),
    ),
  ),
  fn('byteasend(bytea) bytea', (bytes: Bytes) => bytes),
  fn('uuid_send(uuid) bytea', (uuid: string) => decodeHex(uuid.replaceAll('-', ''))),
];
