import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Numeric } from '../src/types/numeric/numeric.js';

const SEEDED = { seed: 1, numRuns: 1000 };

/** Coefficients on both sides of the limit of a double. */
const numerics = fc
  .tuple(fc.oneof(fc.integer({ min: -200, max: 200 }), fc.maxSafeInteger(), fc.bigInt()), fc.nat(8))
  .map(([coefficient, scale]) => Numeric.of(coefficient, scale));

describe('Numeric', () => {
  it('reads back what it prints', () => {
    fc.assert(
      fc.property(numerics, (a) => {
        expect(Numeric.parse(`${a}`)).toEqual(a);
      }),
      SEEDED,
    );
  });

  it('gives the same key exactly to equal values', () => {
    const property = fc.property(numerics, numerics, (a, b) => {
      expect(a.add(b).subtract(b).key()).toBe(a.key());
      expect(a.key() === b.key()).toBe(a.compare(b) === 0);
    });
    fc.assert(property, SEEDED);
  });

  it('rounds a quotient alike whether or not its digits were worked out', () => {
    const property = fc.property(
      numerics,
      numerics,
      fc.integer({ min: -3, max: 24 }),
      (a, b, scale) => {
        fc.pre(b.sign !== 0);
        expect(`${a.divide(b).round(scale)}`).toBe(
          `${Numeric.parse(`${a.divide(b)}`).round(scale)}`,
        );
        if (scale >= 0) expect(`${a.divideAndRound(b, scale)}`).toBe(`${a.divide(b).round(scale)}`);
      },
    );
    fc.assert(property, SEEDED);
  });
});
