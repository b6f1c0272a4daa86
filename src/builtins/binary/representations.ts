import { bytesFromArray, decodeHex, utf8Bytes, type Bytes } from '../../types/bytea.js';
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
const WRITE = generic(({ argumentTypes: [type] }) => contextual((cx, value: Datum) => type.format(value, cx)));
const FIT = generic(
  ({ resultType }) =>
    (value: Datum, typmod: number, explicit = false) =>
      applyTypmod(resultType, value, typmod, explicit),
);

function inputAndOutput(type: string, prefix: string, modifierParameters = ''): Declarations {
  return [fn(`${prefix}in(cstring${modifierParameters}) ${type}`, READ), fn(`${prefix}out(${type}) cstring`, WRITE)];
}

function floatBytes(floats: Float32Array | Float64Array): Bytes {
  return bytesFromArray(new Uint8Array(floats.buffer).reverse());
}

/** The functions behind types' text and binary forms and their modifiers, which SQL may also call by name. */
export const representations: Family = () => [
  ['bool', 'int2', 'int4', 'int8', 'oid', 'float4', 'float8', 'text', 'name', 'char', 'bytea'].map((type) =>
    inputAndOutput(type, type),
  ),
  ['uuid', 'inet', 'cidr', 'macaddr'].map((type) => inputAndOutput(type, `${type}_`)),
  ['varchar', 'bpchar'].map((type) => inputAndOutput(type, type, ', oid, int4')),
  ['numeric', 'bit', 'varbit'].map((type) => inputAndOutput(type, `${type}_`, ', oid, int4')),
  ['varchar', 'bpchar', 'bit', 'varbit'].map((type) => fn(`${type}(${type}, int4, bool) ${type}`, FIT)),
  fn('numeric(numeric, int4) numeric', FIT),

  [2, 4, 8].map((size) => fn(`int${size}send(int${size}) bytea`, (value: Int8) => bytesOfInteger(value, size))),
  fn('oidsend(oid) bytea', (value: number) => bytesOfInteger(value, 4)),
  fn('boolsend(bool) bytea', (value: boolean) => bytesOfInteger(Number(value), 1)),
  fn('float4send(float4) bytea', (value: number) => floatBytes(Float32Array.of(value))),
  fn('float8send(float8) bytea', (value: number) => floatBytes(Float64Array.of(value))),
  ['text', 'varchar', 'bpchar', 'name'].map((type) => fn(`${type}send(${type}) bytea stable`, utf8Bytes)),
  fn('byteasend(bytea) bytea', (bytes: Bytes) => bytes),
  fn('uuid_send(uuid) bytea', (uuid: string) => decodeHex(uuid.replaceAll('-', ''))),
];
