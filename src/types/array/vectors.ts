import { invalidSyntax } from '../data-errors.js';
import { INTEGER_TYPES } from '../integer.js';
import { TYPE } from '../oids.js';
import type { Type } from '../type.js';
import { ArrayValue, type Oid, type Value } from '../value.js';
import { arrayOrdering } from './type.js';

/** The catalogs' lists of numbers: arrays that count from zero and are written with spaces. */
export function vectorOf(numbers: readonly Value[]): ArrayValue {
  return new ArrayValue(numbers, [numbers.length], [0]);
}

function vectorType(oid: Oid, name: string, array: Oid, elementOid: Oid): Type<ArrayValue> {
  const element: Type = INTEGER_TYPES.find((type) => type.oid === elementOid)!;
  const { compare, key } = arrayOrdering(element);
  return {
    oid,
    name,
    array,
    kind: 'base',
    category: 'A',
    length: -1,
    element,
    parse(text, env) {
      const items = Array.from(text.matchAll(/\S+/g), ({ 0: item, index }) => {
        if (!/^[+-]?\d+$/.test(item)) throw invalidSyntax(env.typeName(elementOid), text.slice(index));
        return element.parse(item, env);
      });
      return vectorOf(items);
    },
    format: ({ elements }) => elements.join(' '),
    compare: oid === TYPE.oidvector ? (a, b) => a.elements.length - b.elements.length || compare!(a, b) : compare,
    key,
  };
}

export const VECTOR_TYPES: readonly Type[] = [
  vectorType(TYPE.int2vector, 'int2vector', 1006, TYPE.int2),
  vectorType(TYPE.oidvector, 'oidvector', 1013, TYPE.oid),
];
