import { keyPart } from '../compound.js';
import { keyOf, orderOf, type Collator } from '../ordering.js';
import { baseOf, type Comparator, type Type, type TypeIdentity } from '../type.js';
import type { Datum, Oid } from '../value.js';
import { formatRange, parseRange, parseRangeList } from './literal.js';
import {
  EMPTY_EXTENT,
  EMPTY_RANGE,
  hull,
  RangeAlgebra,
  type Cut,
  type Multirange,
  type Range,
} from './range.js';

interface RangeType extends Type<Range> {
  readonly algebra: RangeAlgebra;
}

/** The operations of a range or multirange type, or of a domain over one. */
export function algebraOf(type: Type): RangeAlgebra {
  const base = baseOf(type);
  return ((base.range ?? base) as RangeType).algebra;
}

export function rangeType(
  identity: TypeIdentity,
  subtype: Type,
  multirange: Oid,
  successor?: (value: Datum) => Datum | undefined,
  collator?: Collator,
): Type {
  const algebra = new RangeAlgebra(orderOf(subtype, collator), successor);
  const key = keyOf(subtype, collator);

  const type: RangeType = {
    ...identity,
    kind: 'range',
    category: 'R',
    length: -1,
    subtype,
    multirange,
    algebra,
    collator,
    parse: (text, env) => parseRange(text, algebra, (bound) => subtype.parse(bound, env)),
    format: (range, env) => formatRange(range, (bound) => subtype.format(bound, env)),
    compare: (a, b) => algebra.compare(a, b),
    key: key && rangeKey(key),
    extents: { compare: cutOrder(algebra), of: extentOf },
  };
  return type;
}

function cutOrder(algebra: RangeAlgebra): Comparator<Cut> {
  return (a, b) => algebra.compareCuts(a, b);
}

function extentOf(range: Range): Range {
  return range === EMPTY_RANGE ? EMPTY_EXTENT : range;
}

function rangeKey(key: NonNullable<Type['key']>): (range: Range) => string {
  const cutKey = ({ value, after }: Cut): string => (after ? '>' : '<') + keyPart(key, value);
  return (range) => cutKey(range.lower) + cutKey(range.upper);
}

export function multirangeType(identity: TypeIdentity, range: Type): Type {
  const algebra = algebraOf(range);
  const { key } = range;
  const type: Type<Multirange> = {
    ...identity,
    kind: 'multirange',
    category: 'R',
    length: -1,
    subtype: range.subtype,
    range,
    collator: range.collator,
    parse: (text, env) =>
      algebra.normalize(parseRangeList(text, (member) => range.parse(member, env) as Range)),
    format: (ranges, env) => `{${ranges.map((member) => range.format(member, env)).join(',')}}`,
    compare(a, b) {
      for (let i = 0; i < a.length && i < b.length; i++) {
        const order = algebra.compare(a[i], b[i]);
        if (order !== 0) return order;
      }
      return a.length - b.length;
    },
    key: key && ((ranges) => ranges.map((member) => key(member)).join('')),
    extents: { compare: cutOrder(algebra), of: (ranges) => extentOf(hull(ranges)) },
  };
  return type;
}
