import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { compareParts } from '../compound.js';
import { equalityOf, indeterminateCollation, orderOf } from '../ordering.js';
import type { Comparator, Field, Type } from '../type.js';
import type { Oid, RecordValue } from '../value.js';

export type Need = 'order' | 'equality';
type Namer = (type: Type) => string;

export function missingComparison(need: Need, typeName: string): SqlError {
  const what = need === 'order' ? 'a comparison function' : 'an equality operator';
  return sqlError('undefined_function', `could not identify ${what} for type ${typeName}`);
}

/**
 * Compares records by their own shapes. As in PostgreSQL, a mismatch of shapes is an error only if
 * it comes before the first difference in values.
 */
export function compareRecords(
  a: RecordValue,
  b: RecordValue,
  need: Need,
  nameOf: Namer = (type) => type.name,
): number {
  return compareColumns(a, b, nameOf, (field, other) => {
    const { type, collator } = field;
    if (type.collation && collationOf(field) !== collationOf(other)) return refuseCollations;
    if (type.compare) return orderOf(type, collator);
    if (need === 'equality' && type.key) return equalityOf(type);
    throw missingComparison(need, nameOf(type));
  });
}

function collationOf({ collation, type }: Field): Oid | undefined {
  return collation ?? type.collation;
}

function refuseCollations(): never {
  throw indeterminateCollation();
}

export function compareColumns(
  a: RecordValue,
  b: RecordValue,
  nameOf: Namer,
  orderFor: (left: Field, right: Field) => Comparator,
): number {
  const left = a.shape.fields;
  const right = b.shape.fields;
  for (let i = 0, j = 0, column = 1; ; i++, j++, column++) {
    while (left[i]?.dropped) i++;
    while (right[j]?.dropped) j++;
    if (i >= left.length && j >= right.length) return 0;
    if (i >= left.length || j >= right.length) {
      throw sqlError(
        'datatype_mismatch',
        'cannot compare record types with different numbers of columns',
      );
    }
    const { type } = left[i];
    if (type.oid !== right[j].type.oid) {
      const types = `${nameOf(type)} and ${nameOf(right[j].type)}`;
      throw sqlError(
        'datatype_mismatch',
        `cannot compare dissimilar column types ${types} at record column ${column}`,
      );
    }
    const order = compareParts(
      orderFor(left[i], right[j]),
      a.values[i] ?? null,
      b.values[j] ?? null,
    );
    if (order !== 0) return order;
  }
}
