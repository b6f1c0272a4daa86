import { inputCollation } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { collatorFor } from '../catalog/collators.js';
import { valueOrder } from '../catalog/expression-collations.js';
import { js } from '../codegen/code.js';
import { compile } from '../codegen/compile.js';
import type { Expression } from '../tree/expression.js';
import type { SortKey } from '../tree/query.js';
import { keyOf } from '../types/ordering.js';
import type { Comparator, HashKey } from '../types/type.js';
import type { Datum, Row, Value } from '../types/value.js';

export function sortOrder(
  catalog: Catalog,
  { expression, descending, nullsFirst }: SortKey,
): Comparator<Value> {
  const compare = valueOrder(catalog, expression);
  const nullOrder = nullsFirst ? -1 : 1;
  return (a, b) => {
    if (a === null) return b === null ? 0 : nullOrder;
    if (b === null) return -nullOrder;
    return descending ? compare(b, a) : compare(a, b);
  };
}

/** Compares rows by several keys. `slotOf` says where in a row each key is. */
export function compileRowOrder(
  catalog: Catalog,
  keys: readonly SortKey[],
  slotOf = (key: number): number => key,
): Comparator<Row> {
  const steps = keys.map(({ expression, descending, nullsFirst }, i) => {
    const nullOrder = nullsFirst ? -1 : 1;
    return js`x = a[${slotOf(i)}]; y = b[${slotOf(i)}];
      if (x !== y) {
        if (x === null) return ${nullOrder};
        if (y === null) return ${-nullOrder};
        const order = ${valueOrder(catalog, expression)}(${descending ? js`y, x` : js`x, y`});
        if (order !== 0) return order;
      }`;
  });
  return compile(js`(a, b) => { let x, y; ${steps} return 0; }`);
}

/**
 * A function that gives equal values the same `Map` key, or `undefined` if the values can be used
 * as they are. `operands` decide the collation.
 */
export function hashKeyOf(
  catalog: Catalog,
  operands: readonly Expression[],
): ((value: Datum) => HashKey) | undefined {
  const type = catalog.type(operands[0].type);
  const collator = collatorFor(catalog, inputCollation(catalog, operands));
  return type.primitive && !collator?.representative ? undefined : keyOf(type, collator);
}
