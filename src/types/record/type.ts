import { joinTexts } from '../../errors/memory.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { compareParts, keyPart, readQuotable, skipSpaces, writeQuotable } from '../compound.js';
import type { Environment } from '../environment.js';
import { TYPE } from '../oids.js';
import { orderOf } from '../ordering.js';
import { readValue } from '../text-io.js';
import type { Field, Type, TypeIdentity } from '../type.js';
import { RecordValue, type Shape, type Value } from '../value.js';
import { compareRecords, missingComparison } from './comparison.js';

const NEEDS_QUOTES = /[(),"\\ \t-\r]/;

export function compositeType(identity: TypeIdentity, fields: readonly Field[]): Type {
  const live = fields.flatMap((field, slot) => (field.dropped ? [] : [{ ...field, slot }]));
  const orders = live.flatMap(({ slot, type, collator }) =>
    type.compare ? { slot, compare: orderOf(type, collator) } : [],
  );
  const compare = (a: RecordValue, b: RecordValue): number => {
    if (a.shape.oid !== identity.oid || b.shape.oid !== identity.oid)
      return compareRecords(a, b, 'order');
    for (const { slot, compare: compareField } of orders) {
      const order = compareParts(compareField, a.values[slot] ?? null, b.values[slot] ?? null);
      if (order !== 0) return order;
    }
    return 0;
  };
  const type: Type<RecordValue> & Shape = {
    ...identity,
    kind: 'composite',
    category: 'C',
    length: -1,
    fields,
    parse: (text, env) => parseRecord(type, text, env),
    format: (record, env) => formatRecord(fields, record, env),
    compare: orders.length === live.length ? compare : undefined,
    key: live.every((field) => field.type.key) ? (record) => recordKey(fields, record) : undefined,
  };
  return type;
}

export const RECORD: Type<RecordValue> = {
  oid: TYPE.record,
  name: 'record',
  array: TYPE.recordArray,
  kind: 'pseudo',
  category: 'P',
  length: -1,
  parse() {
    throw sqlError(
      'feature_not_supported',
      'input of anonymous composite types is not implemented',
    );
  },
  format: (record, env) => formatRecord(record.shape.fields, record, env),
  compare: (a, b) => compareRecords(a, b, 'order'),
  key: (record) => recordKey(record.shape.fields, record),
};

function recordKey(fields: readonly Field[], { values }: RecordValue): string {
  let key = '';
  for (let slot = 0; slot < fields.length; slot++) {
    const { type, dropped, collator } = fields[slot];
    if (dropped) continue;
    if (!type.key) throw missingComparison('equality', type.name);
    const value = values[slot] ?? null;
    key += keyPart(
      type.key,
      value === null ? null : (collator?.representative?.(type, value) ?? value),
    );
  }
  return key;
}

function formatRecord(fields: readonly Field[], { values }: RecordValue, env: Environment): string {
  const texts: string[] = [];
  fields.forEach(({ type, dropped }, slot) => {
    const value = values[slot] ?? null;
    if (!dropped)
      texts.push(value === null ? '' : writeQuotable(type.format(value, env), NEEDS_QUOTES));
  });
  return `(${joinTexts(texts, ',')})`;
}

function parseRecord(shape: Shape, text: string, env: Environment): RecordValue {
  const malformed = (detail: string): SqlError =>
    sqlError('invalid_text_representation', `malformed record literal: "${text}"`, { detail });
  let at = skipSpaces(text, 0);
  if (text[at++] !== '(') throw malformed('Missing left parenthesis.');
  let isFirst = true;
  const values = shape.fields.map(({ type, typmod, dropped }): Value => {
    if (dropped) return null;
    if (!isFirst && text[at++] !== ',') throw malformed('Too few columns.');
    isFirst = false;
    const field = readQuotable(text, at, ',)');
    if (!field) throw malformed('Unexpected end of input.');
    const isNull = field.end === at;
    at = field.end;
    return readValue(type, isNull ? null : field.value, env, typmod);
  });
  if (text[at++] !== ')') throw malformed('Too many columns.');
  if (skipSpaces(text, at) < text.length) throw malformed('Junk after right parenthesis.');
  return new RecordValue(shape, values);
}

/**
 * The fields to read a value by: those of its static type if that names any, as the value may
 * predate an ALTER.
 */
export function shapeOf(type: Type, record: RecordValue): Shape {
  const base = type.base ?? type;
  return base.fields ? (base as Shape) : record.shape;
}
