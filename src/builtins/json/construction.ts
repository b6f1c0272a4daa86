import type { Native } from '../../catalog/native.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { subscriptError } from '../../types/array/dimensions.js';
import { invalidParameter } from '../../types/data-errors.js';
import { quoteJson } from '../../types/json/jsonb.js';
import type { Type } from '../../types/type.js';
import type { ArrayValue, Value } from '../../types/value.js';
import { elementType } from '../arrays/elements.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Declarations, type Family } from '../declare.js';
import { converter, keyConverter } from './conversion.js';
import { JSON_WRITER, JSONB_WRITER, type Writer } from './writers.js';

/** SQL/JSON's ABSENT ON NULL and WITH UNIQUE KEYS. */
export interface BuildOptions {
  readonly skipsNulls?: boolean;
  readonly uniqueKeys?: boolean;
}

type Builder<T> = (cx: Context, values: readonly Value[]) => T;

export function nullKey(): SqlError {
  return sqlError('null_value_not_allowed', 'null value not allowed for object key');
}

export function duplicateKey(key?: string): SqlError {
  const shown = key === undefined ? '' : `: ${quoteJson(key)}`;
  return sqlError('duplicate_json_object_key_value', `duplicate JSON object key value${shown}`);
}

/** ABSENT ON NULL leaves JSON's own null out of a jsonb object, though not out of anything else. */
export function isJsonbNull<T>(writer: Writer<T>, member: T): boolean {
  return writer.name === 'jsonb' && member === writer.null;
}

export function arrayBuilder<T>(
  writer: Writer<T>,
  types: readonly Type[],
  { skipsNulls }: BuildOptions = {},
): Builder<T> {
  const converters = types.map((type) => converter(type, writer));
  return (cx, values) => {
    const items = values.map((value, i) => converters[i](cx, value));
    return writer.array(skipsNulls ? items.filter((_, i) => values[i] !== null) : items, ', ');
  };
}

export function objectBuilder<T>(
  writer: Writer<T>,
  types: readonly Type[],
  { skipsNulls, uniqueKeys }: BuildOptions = {},
): Builder<T> {
  const keyConverters = types.filter((_, i) => i % 2 === 0).map(keyConverter);
  const converters = types.filter((_, i) => i % 2 === 1).map((type) => converter(type, writer));
  // Keys are nearly always constants, so the last set of them is worth remembering.
  let lastKeys: string[] = [];
  let build = writer.objectOf(lastKeys);
  return (cx, values) => {
    if (values.length % 2 !== 0) {
      const hint = `The arguments of ${writer.name}_build_object() must consist of alternating keys and values.`;
      throw invalidParameter('argument list must have even number of elements', { hint });
    }
    const keys: string[] = [];
    const members: T[] = [];
    const seen = uniqueKeys ? new Set<string>() : undefined;
    for (let i = 0; i < values.length; i += 2) {
      if (values[i] === null)
        throw writer.name === 'json'
          ? nullKey()
          : invalidParameter(`argument ${i + 1}: key must not be null`);
      const key = keyConverters[i / 2](cx, values[i]);
      if (seen?.has(key)) throw duplicateKey(writer.name === 'json' ? key : undefined);
      seen?.add(key);
      if (skipsNulls && values[i + 1] === null) continue;
      const member = converters[i / 2](cx, values[i + 1]);
      if (skipsNulls && isJsonbNull(writer, member)) continue;
      keys.push(key);
      members.push(member);
    }
    if (keys.length !== lastKeys.length || keys.some((key, i) => key !== lastKeys[i])) {
      lastKeys = keys;
      build = writer.objectOf(keys, ', ', ' : ');
    }
    return build(members);
  };
}

/** A body for `variadic any`, whose arguments may also come as one array. */
function variadic<T>(builderFor: (types: readonly Type[]) => Builder<T>): Native {
  return generic((call) => {
    if (!call.variadic) {
      const build = builderFor(call.argumentTypes);
      return contextual((cx, ...values: Value[]) => build(cx, values));
    }
    const element = elementType(call);
    return contextual(
      (cx, array: ArrayValue | null) =>
        array && builderFor(array.elements.map(() => element))(cx, array.elements),
    );
  });
}

function objectOfTexts<T>(writer: Writer<T>, keys: readonly Value[], values: readonly Value[]): T {
  if (keys.includes(null)) throw nullKey();
  const members = values.map((value) =>
    value === null ? writer.null : writer.string(value as string),
  );
  return writer.objectOf(keys as string[], ', ', ' : ')(members);
}

/** The keys and the values of a list of pairs, whether that is flat or has two columns. */
export function splitPairs({ elements, lengths }: ArrayValue): [keys: Value[], values: Value[]] {
  if (lengths.length > 2) throw subscriptError('wrong number of array subscripts');
  if (lengths.length === 2 && lengths[1] !== 2) throw subscriptError('array must have two columns');
  if (elements.length % 2 !== 0) throw subscriptError('array must have even number of elements');
  return [elements.filter((_, i) => i % 2 === 0), elements.filter((_, i) => i % 2 === 1)];
}

function constructors<T>(writer: Writer<T>): Declarations {
  const { name } = writer;
  return [
    fn(
      `to_${name}(anyelement) ${name} stable`,
      generic(({ argumentTypes }) => contextual(converter(argumentTypes[0], writer))),
    ),
    ['', 'variadic any'].map((parameters) => [
      fn(
        `${name}_build_array(${parameters}) ${name} stable nonstrict`,
        variadic((types) => arrayBuilder(writer, types)),
      ),
      fn(
        `${name}_build_object(${parameters}) ${name} stable nonstrict`,
        variadic((types) => objectBuilder(writer, types)),
      ),
    ]),
    fn(`${name}_object(_text) ${name}`, (pairs: ArrayValue) =>
      objectOfTexts(writer, ...splitPairs(pairs)),
    ),
    fn(`${name}_object(_text, _text) ${name}`, (keys: ArrayValue, values: ArrayValue) => {
      if (keys.lengths.length > 1 || keys.lengths.length !== values.lengths.length)
        throw subscriptError('wrong number of array subscripts');
      if (keys.elements.length !== values.elements.length)
        throw subscriptError('mismatched array dimensions');
      return objectOfTexts(writer, keys.elements, values.elements);
    }),
  ];
}

const containerToJson = generic(({ argumentTypes: [type] }) => {
  const compact = converter(type, JSON_WRITER);
  const spread = converter(type, JSON_WRITER, ',\n ');
  return contextual((cx, value: Value, pretty?: boolean) => (pretty ? spread : compact)(cx, value));
});

export const jsonConstruction: Family = () => [
  constructors(JSON_WRITER),
  constructors(JSONB_WRITER),
  ['', ', bool'].map((pretty) => [
    fn(`row_to_json(record${pretty}) json stable`, containerToJson),
    fn(`array_to_json(anyarray${pretty}) json stable`, containerToJson),
  ]),
];
