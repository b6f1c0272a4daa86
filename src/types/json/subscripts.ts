import { sqlError } from '../../errors/sql-error.js';
import type { Value } from '../value.js';
import { isArray, JSON_NULL, JsonbObject, type Jsonb } from './jsonb.js';
import { editPath, indexIn } from './paths.js';

/** Each subscript is an int4 or a text. */
export function jsonbSubscript(container: Jsonb, path: readonly Value[]): Jsonb | null {
  let node: Jsonb | undefined = container;
  for (const step of path) {
    if (step === null || node === undefined) return null;
    if (isArray(node)) node = node.at(indexIn(`${step}`) ?? Infinity);
    else node = node instanceof JsonbObject ? node.get(`${step}`) : undefined;
  }
  return node ?? null;
}

export function withJsonbSubscript(
  container: Jsonb | null,
  path: readonly Value[],
  value: Jsonb | null,
): Jsonb {
  if (path.includes(null))
    throw sqlError('null_value_not_allowed', 'jsonb subscript in assignment must not be null');
  const root = container ?? (typeof path[0] === 'number' ? [] : JsonbObject.EMPTY);
  return editPath(root, path.map(String), 'assign', value ?? JSON_NULL);
}
