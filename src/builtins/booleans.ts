import { comparisons } from './comparisons.js';
import { cast, type Family } from './declare.js';
import { threeWayComparison } from './extremes.js';
import { castsToStrings } from './text/operators.js';

export const booleans: Family = () => [
  comparisons('bool', 'bool', 'bool', { nativeOrder: true }),
  threeWayComparison('btboolcmp', 'bool'),
  cast('bool', 'int4', 'explicit', (value: boolean) => (value ? 1 : 0)),
  cast('int4', 'bool', 'explicit', (value: number) => value !== 0),
  castsToStrings('bool', (value: boolean) => `${value}`),
];
