/* The order of a sorted index's entries, and of the places between them. */
import type { Catalog } from '../../catalog/catalog.js';
import { valueOrder } from '../../catalog/expression-collations.js';
import { constant, js } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import type { SortKey } from '../../tree/query.js';
import { compareNatively } from '../../types/ordering.js';
import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';

/**
 * A place is written as the first values of a key and then one of these: it lies before, or after,
 * every entry that begins with those values.
 */
export const FIRST = { place: 'first' };
export const LAST = { place: 'last' };

export function compileEntryOrder(catalog: Catalog, keys: readonly SortKey[]): Comparator<Row> {
  const [first, last] = [constant(FIRST), constant(LAST)];
  const places = js`if (x === ${first} || y === ${last}) return -1; if (x === ${last} || y === ${first}) return 1;`;
  const steps = keys.map(({ expression, descending, nullsFirst }, i) => {
    const nullOrder = nullsFirst ? -1 : 1;
    const order = valueOrder(catalog, expression);
    const sign = descending ? -1 : 1;
    const natively = order === compareNatively && js`else return x < y ? ${-sign} : ${sign};`;
    return js`x = a[${i}]; y = b[${i}];
      if (x !== y) {
        if (typeof x === 'object' || typeof y === 'object') {
          ${places}
          if (x === null) return ${nullOrder};
          if (y === null) return ${-nullOrder};
        } ${natively}
        const order = ${order}(${descending ? js`y, x` : js`x, y`});
        if (order !== 0) return order;
      }`;
  });
  return compile(js`(a, b) => {
    let x, y; ${steps}
    x = a[${keys.length}]; y = b[${keys.length}];
    if (x === y) return 0;
    ${places} return x - y; }`);
}
