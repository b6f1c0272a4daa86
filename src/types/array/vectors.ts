import { sqlError, SqlError } from '../../errors/sql-error.js';
import { skipSpaces } from '../compound.js';
import { invalidSyntax } from '../data-errors.js';
import { INT2_TYPE, OID_TYPE } from '../integer.js';
import { TYPE } from '../oids.js';
import type { Type } from '../type.js';
import { ArrayValue, type Oid, type Value } from '../value.js';
import { arrayOrdering } from './type.js';

/** The catalogs' lists of numbers: arrays that count from zero and are written with spaces. */
export function vectorOf(numbers: readonly Value[]): ArrayValue {
  return new ArrayValue(numbers, [numbers.length], [0]);
}

/** One item of each kind of vector. An oid may be in hexadecimal or octal, with no space after. */
const ITEM: Readonly<Record<Oid, RegExp>> = {
  [TYPE.int2vector]: /^[+-]?\d+(?= |$)/,
  [TYPE.oidvector]: /^[+-]?(0x[\da-f]+|0[0-7]*|\d+)/i,
};

function vectorType(oid: Oid, name: string, array: Oid, element: Type): Type<ArrayValue> {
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
        if (item === undefined) throw invalidSyntax(env.typeName(element.oid), rest);
        try {
          items.push(element.parse(item, env));
        } catch (error) {
          if (!(error instanceof SqlError)) throw error;
          throw sqlError(
            'numeric_value_out_of_range',
            `value "${rest}" is out of range for type ${env.typeName(element.oid)}`,
          );
        }
        at += item.length;
      }
      return vectorOf(items);
    },
    format: ({ elements }) => elements.join(' '),
    compare:
      oid === TYPE.oidvector && compare
        ? (a, b) => a.elements.length - b.elements.length || compare(a, b)
        : compare,
    key,
  };
}

export const VECTOR_TYPES: readonly Type[] = [
  vectorType(TYPE.int2vector, 'int2vector', 1006, INT2_TYPE),
  vectorType(TYPE.oidvector, 'oidvector', 1013, OID_TYPE),
];
