import { invalidParameter } from '../../types/data-errors.js';
import type { Datum, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { aggregate, type Declaration, type Declarations, type Family } from '../declare.js';
import { duplicateKey, isJsonbNull, nullKey, type BuildOptions } from './construction.js';
import { converter, isContainerType, keyConverter } from './conversion.js';
import { JSON_WRITER, JSONB_WRITER, type Writer } from './writers.js';

function arrayAggregate<T extends Datum>(
  writer: Writer<T>,
  suffix: string,
  { skipsNulls }: BuildOptions,
): Declaration {
  const signature = `${writer.name}_agg${suffix}(anyelement) ${writer.name} stable nonstrict`;
  return aggregate<T[] | null>(signature, ({ argumentTypes: [type] }) => {
    const convert = converter(type, writer);
    const breaksLines = writer.name === 'json' && isContainerType(type);
    return {
      contextual: true,
      start: () => null,
      step(items, cx: Context, value: Value) {
        items ??= [];
        if (skipsNulls && value === null) return items;
        const item = convert(cx, value);
        items.push(breaksLines && value !== null && items.length > 0 ? (`\n ${item}` as T) : item);
        return items;
      },
      finish: (items) => items && writer.array(items.slice(), ', '),
    };
  });
}

interface Members<T> {
  readonly keys: string[];
  readonly values: T[];
  readonly seen: Set<string>;
}

function objectAggregate<T extends Datum>(
  writer: Writer<T>,
  suffix: string,
  { skipsNulls, uniqueKeys }: BuildOptions,
): Declaration {
  const isText = writer.name === 'json';
  const signature = `${writer.name}_object_agg${suffix}(key any, value any) ${writer.name} ${isText ? 'stable ' : ''}nonstrict`;
  return aggregate<Members<T> | null>(signature, ({ argumentTypes }) => {
    const convertKey = keyConverter(argumentTypes[0]);
    const convert = converter(argumentTypes[1], writer);
    return {
      contextual: true,
      start: () => null,
      step(members, cx: Context, keyValue: Value, value: Value) {
        members ??= { keys: [], values: [], seen: new Set() };
        if (keyValue === null)
          throw isText ? nullKey() : invalidParameter('field name must not be null');
        const key = convertKey(cx, keyValue);
        if (uniqueKeys && members.seen.has(key)) throw duplicateKey(isText ? key : undefined);
        if (uniqueKeys) members.seen.add(key);
        if (skipsNulls && value === null) return members;
        const member = convert(cx, value);
        if (skipsNulls && isJsonbNull(writer, member)) return members;
        members.keys.push(key);
        members.values.push(member);
        return members;
      },
      finish(members) {
        const object = members && writer.objectOf(members.keys, ', ', ' : ')(members.values);
        return isText && object ? `{ ${(object as string).slice(1, -1)} }` : object;
      },
    };
  });
}

function aggregates<T extends Datum>(writer: Writer<T>): Declarations {
  return [false, true].map((skipsNulls) => {
    const suffix = skipsNulls ? '_strict' : '';
    return [
      arrayAggregate(writer, suffix, { skipsNulls }),
      objectAggregate(writer, suffix, { skipsNulls }),
      objectAggregate(writer, `_unique${suffix}`, { skipsNulls, uniqueKeys: true }),
    ];
  });
}

export const jsonAggregates: Family = () => [aggregates(JSON_WRITER), aggregates(JSONB_WRITER)];
