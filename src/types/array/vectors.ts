import { sqlError, SqlError } from '../../errors/sql-error.js';
import { skipSpaces } from '../compound.js';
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

/** An oid may be written as in C, and needs no space after it. */
const ITEM: Readonly<Record<Oid, RegExp>> = {
  [TYPE.int2vector]: /^[+-]?\d+(?= |$)/,
  [TYPE.oidvector]: /^[+-]?(0x[\da-f]+|0[0-7]*|\d+)/i,
};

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
      const items: Value[] = [];
      for (let at = skipSpaces(text, 0); at < text.length; at = skipSpaces(text, at)) {
        const rest = text.slice(at);
        const item = ITEM[oid].exec(rest)?.[0];
        if (item === undefined) throw invalidSyntax(env.typeName(elementOid), rest);
        try {
          items.push(element.parse(item, env));
        } catch (error) {
          if (!(error instanceof SqlError)) throw error;
          throw sqlError(
            'numeric_value_out_of_range',
            `value "${rest}" is out of range for type ${env.typeName(elementOid)}`,
          );
        }
        at += item.length;
      }
      return vectorOf(items);
    },
    format: ({ elements }) => elements.join(' '),
    compare:
      oid === TYPE.oidvector
        ? (a, b) => a.elements.length - b.elements.length || compare!(a, b)
        : compare,
    key,
  };
}

export const VECTOR_TYPES: readonly Type[] = [
  vectorType(TYPE.int2vector, 'int2vector', 1006, TYPE.int2),
  vectorType(TYPE.oidvector, 'oidvector', 1013, TYPE.oid),
];
