/**
 * Array types, each built from its element type. literal.ts reads and writes `{...}`, subscripts.ts
 * takes and assigns elements and slices, and dimensions.ts checks bounds and sizes.
 */
import { compareParts, keyPart } from '../compound.js';
import { readValue } from '../text-io.js';
import type { Behavior, Comparator, HashKey, Modifiers, Type, TypeIdentity } from '../type.js';
import type { ArrayValue, Datum } from '../value.js';
import { mapElements } from './dimensions.js';
import { formatArray, parseArray } from './literal.js';

export function arrayType(identity: TypeIdentity, element: Type): Type {
  const type: Type<ArrayValue> = {
    ...identity,
    kind: 'array',
    category: element.category === 'P' ? 'P' : 'A',
    length: -1,
    collation: element.collation,
    element,
    parse: (text, env, typmod) => parseArray(text, (item) => readValue(element, item, env, typmod)),
    format: (array, env) => formatArray(array, (item) => element.format(item, env)),
    ...arrayOrdering(element),
    terms: element.key && arrayTerms(element.key),
    modifiers: element.modifiers && elementwise(element.modifiers),
  };
  return type;
}

export function arrayOrdering({
  compare,
  key,
}: Pick<Type, 'compare' | 'key'>): Pick<Behavior<ArrayValue>, 'compare' | 'key'> {
  return { compare: compare && arrayOrder(compare), key: key && arrayKey(key) };
}

function arrayKey(key: NonNullable<Type['key']>): (array: ArrayValue) => string {
  return (array) => {
    let text = `${array.lengths.join()};${array.lowerBounds.join()};`;
    for (const element of array.elements) text += keyPart(key, element);
    return text;
  };
}

/** The only term of an empty array. Any element that has this key too just costs a test. */
export const EMPTY_ARRAY_TERM = '{}';

function arrayTerms(key: NonNullable<Type['key']>): (array: ArrayValue) => HashKey[] {
  return ({ elements }) => {
    const terms: HashKey[] = elements.length === 0 ? [EMPTY_ARRAY_TERM] : [];
    for (const element of elements) if (element !== null) terms.push(key(element));
    return terms;
  };
}

/** Elements decide; dimensions only break ties. */
export function arrayOrder(compare: Comparator): Comparator<ArrayValue> {
  return (a, b) => {
    const common = Math.min(a.elements.length, b.elements.length);
    for (let i = 0; i < common; i++) {
      const order = compareParts(compare, a.elements[i], b.elements[i]);
      if (order !== 0) return order;
    }
    return (
      a.elements.length - b.elements.length ||
      a.lengths.length - b.lengths.length ||
      firstDifference(a.lengths, b.lengths) ||
      firstDifference(a.lowerBounds, b.lowerBounds)
    );
  };
}

function firstDifference(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}

function elementwise(modifiers: Modifiers<Datum>): Modifiers<ArrayValue> {
  return {
    pack: (list, env) => modifiers.pack(list, env),
    format: (typmod) => modifiers.format(typmod),
    apply: (array, typmod, explicit) =>
      mapElements(array, (element) => modifiers.apply(element, typmod, explicit)),
  };
}
