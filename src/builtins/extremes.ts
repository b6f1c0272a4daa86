import type { Call } from '../catalog/native.js';
import { compareNatively, orderOf } from '../types/ordering.js';
import type { Comparator } from '../types/type.js';
import type { Datum } from '../types/value.js';
import { associative } from './aggregates/folding.js';
import { aggregate, fn, generic, type Declaration, type Declarations } from './declare.js';

function orderAt({ argumentTypes, collator }: Call): Comparator {
  return orderOf(argumentTypes[0], collator);
}

const larger = (a: Datum, b: Datum): Datum => (a > b ? a : b);
const smaller = (a: Datum, b: Datum): Datum => (a < b ? a : b);

/**
 * Of two equal values, such as 1.0 and 1.00, a bpchar keeps the first and other types the second.
 */
function chooser(type: string, direction: 1 | -1, call: Call): (a: Datum, b: Datum) => Datum {
  const compare = orderAt(call);
  if (compare === compareNatively) return direction > 0 ? larger : smaller;
  const margin = type === 'bpchar' ? -1 : 0;
  return (a, b) => (Math.sign(compare(a, b)) * direction > margin ? a : b);
}

const EXTREMES = [
  ['min', 'smaller', -1],
  ['max', 'larger', 1],
] as const;

/** The aggregates `min` and `max`, and the functions behind them: `prefix` + smaller and larger. */
export function extremes(type: string, prefix: string): Declarations {
  return EXTREMES.map(([name, suffix, direction]) => [
    fn(
      `${prefix}${suffix}(${type}, ${type}) ${type}`,
      generic((call) => chooser(type, direction, call)),
    ),
    aggregate(`${name}(${type}) ${type}`, (call) => associative(chooser(type, direction, call))),
  ]);
}

/** A function such as `btint4cmp`, which gives -1, 0 or 1 by the left type's order. */
export function threeWayComparison(name: string, left: string, right = left): Declaration {
  return fn(
    `${name}(${left}, ${right}) int4`,
    generic((call) => {
      const compare = orderAt(call);
      return (a: Datum, b: Datum) => Math.sign(compare(a, b)) + 0;
    }),
  );
}
