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

  it('works out a lazy quotient as a division of bigints does', () => {
    const dividends = fc.oneof(
      fc.integer({ min: -99, max: 99 }),
      fc.integer(),
      fc.maxSafeInteger(),
    );
    const divisors = fc.oneof(
      fc.integer({ min: 1, max: 2 ** 30 }),
      fc.nat(40).map((power) => 2 ** power),
    );
    const property = fc.property(
      dividends,
      fc.nat(24),
      divisors,
      fc.nat(24),
      (a, aScale, b, bScale) => {
        const [dividend, divisor] = [Numeric.of(a, aScale), Numeric.of(b, bScale)];
        const lazy = dividend.divide(divisor);
        expect(`${lazy}`).toBe(`${dividend.divide(divisor, lazy.scale)}`);
      },
    );
    fc.assert(property, { ...SEEDED, numRuns: 5000 });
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
