import { sqlError } from '../../errors/sql-error.js';
import { subscriptError } from '../../types/array/dimensions.js';
import { invalidParameter } from '../../types/data-errors.js';
import {
  isArray,
  isScalar,
  JSON_NULL,
  JsonbObject,
  quoteJson,
  type Jsonb,
} from '../../types/json/jsonb.js';
import { editPath, type Edit, type Path } from '../../types/json/paths.js';
import type { ArrayValue } from '../../types/value.js';
import { fn, operator, type Family } from '../declare.js';
import { JSON_READER, type JsonNode } from './readers.js';

function concatenate(a: Jsonb, b: Jsonb): Jsonb {
  if (a instanceof JsonbObject && b instanceof JsonbObject)
    return JsonbObject.of([...a.keys, ...b.keys], [...a.values, ...b.values]);
  return (isArray(a) ? a : [a]).concat(isArray(b) ? b : [b]);
}

function textsOf(array: ArrayValue): Path {
  if (array.lengths.length > 1) throw subscriptError('wrong number of array subscripts');
  return array.elements as Path;
}

function without(target: Jsonb, keys: Path): Jsonb {
  if (target instanceof JsonbObject) return target.filter((key) => !keys.includes(key));
  if (!isArray(target)) throw invalidParameter('cannot delete from scalar');
  return target.filter((item) => typeof item !== 'string' || !keys.includes(item));
}

function withoutElement(target: Jsonb, index: number): Jsonb {
  if (isScalar(target)) throw invalidParameter('cannot delete from scalar');
  if (!isArray(target)) throw invalidParameter('cannot delete from object using integer index');
  return index < -target.length ? target : target.toSpliced(index, 1);
}

function edited(target: Jsonb, steps: ArrayValue, edit: Edit, value?: Jsonb): Jsonb {
  const path = textsOf(steps);
  if (isScalar(target))
    throw invalidParameter(`cannot ${edit === 'delete' ? 'delete' : 'set'} path in scalar`);
  const isEmpty = (target instanceof JsonbObject ? target.keys : (target as Jsonb[])).length === 0;
  if (path.length === 0 || (isEmpty && (edit === 'delete' || edit === 'replace'))) return target;
  return editPath(target, path, edit, value);
}

function set(target: Jsonb, path: ArrayValue, value: Jsonb, creates: boolean): Jsonb {
  return edited(target, path, creates ? 'set' : 'replace', value);
}

function setLax(
  target: Jsonb | null,
  path: ArrayValue | null,
  value: Jsonb | null,
  creates: boolean | null,
  treatment: string | null,
): Jsonb | null {
  if (target === null || path === null || creates === null) return null;
  switch (value !== null && treatment !== null ? 'use_json_null' : treatment) {
    case 'use_json_null':
      return set(target, path, value ?? JSON_NULL, creates);
    case 'delete_key':
      return edited(target, path, 'delete');
    case 'return_target':
      return target;
    case 'raise_exception':
      throw sqlError('null_value_not_allowed', 'JSON value must not be null', {
        detail: 'Exception was raised because null_value_treatment is "raise_exception".',
        hint: 'To avoid, either change the null_value_treatment argument or ensure that an SQL NULL is not passed.',
      });
    default:
      throw invalidParameter(
        'null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"',
      );
  }
}

function stripJsonb(value: Jsonb, inArrays: boolean): Jsonb {
  if (isArray(value))
    return value
      .filter((item) => !inArrays || item !== JSON_NULL)
      .map((item) => stripJsonb(item, inArrays));
  if (!(value instanceof JsonbObject)) return value;
  const { keys, values } = value.filter((_, member) => member !== JSON_NULL);
  return new JsonbObject(
    keys,
    values.map((member) => stripJsonb(member, inArrays)),
  );
}

function stripJson({ kind, source, content, keys, members }: JsonNode, inArrays: boolean): string {
  if (kind !== 'array' && kind !== 'object') return kind === 'string' ? quoteJson(content) : source;
  const kept = members.flatMap((member, i) => {
    if (member.kind === 'null' && (inArrays || kind === 'object')) return [];
    return (kind === 'object' ? `${quoteJson(keys[i])}:` : '') + stripJson(member, inArrays);
  });
  return kind === 'object' ? `{${kept.join()}}` : `[${kept.join()}]`;
}

const SET_PARAMETERS = 'jsonb_in jsonb, path _text, replacement jsonb';

export const jsonEditing: Family = () => [
  operator('||', 'jsonb_concat(jsonb, jsonb) jsonb', concatenate),
  operator('-', 'jsonb_delete(jsonb, text) jsonb', (target: Jsonb, key: string) =>
    without(target, [key]),
  ),
  operator('-', 'jsonb_delete(jsonb, int4) jsonb', withoutElement),
  operator(
    '-',
    'jsonb_delete(from_json jsonb, variadic path_elems _text) jsonb',
    (target: Jsonb, keys: ArrayValue) => without(target, textsOf(keys)),
  ),
  operator('#-', 'jsonb_delete_path(jsonb, _text) jsonb', (target: Jsonb, path: ArrayValue) =>
    edited(target, path, 'delete'),
  ),
  fn(`jsonb_set(${SET_PARAMETERS}, create_if_missing bool = true) jsonb`, set),
  fn(
    `jsonb_set_lax(${SET_PARAMETERS}, create_if_missing bool = true, null_value_treatment text = use_json_null) jsonb nonstrict`,
    setLax,
  ),
  fn(
    `jsonb_insert(${SET_PARAMETERS}, insert_after bool = false) jsonb`,
    (target: Jsonb, path: ArrayValue, value: Jsonb, after: boolean) =>
      edited(target, path, after ? 'insert after' : 'insert before', value),
  ),
  fn('jsonb_strip_nulls(target jsonb, strip_in_arrays bool = false) jsonb', stripJsonb),
  fn(
    'json_strip_nulls(target json, strip_in_arrays bool = false) json',
    (json: never, inArrays: boolean) => stripJson(JSON_READER.open(json), inArrays),
  ),
];
