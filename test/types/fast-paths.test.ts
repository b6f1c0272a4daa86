import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src/builtins/regex/options.js';
import { Regex } from '../../src/builtins/regex/regex.js';
import { justifyHours } from '../../src/types/datetime/interval/interval.js';
import {
  addInterval,
  addIntervalInSteps,
  subtractTimestamps,
} from '../../src/types/datetime/timestamp.js';
import { fixedZone } from '../../src/types/datetime/zones/zone.js';
import type { Environment } from '../../src/types/environment.js';
import {
  addInt8,
  divideInt8,
  multiplyInt8,
  remainderInt8,
  subtractInt8,
  toInt8,
  WHOLE_NUMBER,
} from '../../src/types/integer.js';
import * as machine from '../../src/types/machine-integers.js';
import { maskedProduct, productRemainder } from '../../src/types/modular-arithmetic.js';
import type { Int8 } from '../../src/types/value.js';

const SEEDED = { seed: 1, numRuns: 3000 };

/** Every size is as likely as any other, and the neighbours of powers of two are common. */
const magnitudes = fc.oneof(
  fc.tuple(fc.bigInt(0n, 2n ** 63n), fc.bigInt(0n, 63n)).map(([value, shift]) => value >> shift),
  fc.tuple(fc.bigInt(0n, 63n), fc.bigInt(-2n, 2n)).map(([exponent, step]) => 2n ** exponent + step),
);
const bigints = fc
  .tuple(magnitudes, fc.constantFrom(1n, 1n, -1n))
  .map(([size, sign]) => BigInt.asIntN(64, size * sign));

function checked(value: bigint): bigint {
  if (BigInt.asIntN(64, value) !== value) throw new RangeError('overflow');
  return value;
}

function outcomeOf(compute: () => unknown): unknown {
  try {
    return compute();
  } catch {
    return 'fails';
  }
}

function expectAgreement(
  fast: (...args: Int8[]) => unknown,
  plain: (...args: bigint[]) => bigint,
  runs = 3000,
): void {
  const property = fc.property(fc.tuple(bigints, bigints, bigints, bigints), (args) => {
    expect(outcomeOf(() => fast(...args.map(toInt8)))).toBe(
      outcomeOf(() => toInt8(checked(plain(...args)))),
    );
  });
  fc.assert(property, { ...SEEDED, numRuns: runs });
}

describe('bigint arithmetic agrees with BigInt', () => {
  it('in sums, products and quotients', () => {
    expectAgreement(addInt8, (a, b) => a + b);
    expectAgreement(subtractInt8, (a, b) => a - b);
    expectAgreement(multiplyInt8, (a, b) => a * b);
    expectAgreement(divideInt8, (a, b) => a / b);
    expectAgreement(remainderInt8, (a, b) => a % b);
  });

  it('in bitwise operations', () => {
    const countOf = (value: Int8): number => Number(BigInt.asIntN(32, BigInt(value)));
    expectAgreement(machine.machineAnd, (a, b) => a & b);
    expectAgreement(machine.machineOr, (a, b) => a | b);
    expectAgreement(machine.machineXor, (a, b) => a ^ b);
    expectAgreement(
      (a, count) => machine.machineShiftLeft(a, countOf(count)),
      (a, count) => BigInt.asIntN(64, a << (count & 63n)),
    );
    expectAgreement(
      (a, count) => machine.machineShiftRight(a, countOf(count)),
      (a, count) => a >> (count & 63n),
    );
  });

  it('in a product that is at once reduced', () => {
    expectAgreement(
      productRemainder,
      (a, b, modulus, c) => checked(checked(a * b) + c) % modulus,
      15_000,
    );
    expectAgreement(maskedProduct, (a, b, mask, c) => checked(checked(a * b) + c) & mask, 15_000);
  });
});

it('prints a whole number as JavaScript does', () => {
  const property = fc.property(bigints, (value) => {
    expect(WHOLE_NUMBER.format(toInt8(value))).toBe(`${value}`);
  });
  fc.assert(property, SEEDED);
});

it('adds an interval at once as it does in steps', () => {
  const counts = fc.oneof(
    fc.integer({ min: -40, max: 40 }),
    fc.integer({ min: -40_000, max: 40_000 }),
  );
  const micros = fc.oneof(bigints, fc.bigInt(-(2n ** 53n), 2n ** 53n)).map(toInt8);
  const intervals = fc.record({ months: counts, days: counts, micros });
  const zones = fc.constantFrom(undefined, fixedZone(0), fixedZone(-12_600), fixedZone(50_400));
  const timestamps = fc.bigInt(-(2n ** 53n), 2n ** 53n).map(toInt8);
  const property = fc.property(timestamps, intervals, zones, (...args) => {
    expect(outcomeOf(() => addInterval(...args))).toBe(
      outcomeOf(() => addIntervalInSteps(...args)),
    );
  });
  fc.assert(property, { ...SEEDED, numRuns: 10_000 });
});

it('subtracts timestamps into whole days and the rest', () => {
  const timestamps = fc.bigInt(-(2n ** 53n), 2n ** 53n);
  const property = fc.property(timestamps, timestamps, (a, b) => {
    const plain = justifyHours({ months: 0, days: 0, micros: toInt8(a - b) });
    expect(subtractTimestamps(toInt8(a), toInt8(b))).toEqual(plain);
  });
  fc.assert(property, SEEDED);
});

it('finds a run of characters where the automaton does', () => {
  const env = { tick() {} } as Environment;
  const sets = fc.constantFrom('a', '.', '\\s', '\\W', '[^a-z]', '[é😀]', '[[:upper:]]');
  const texts = fc.string({
    unit: fc.constantFrom('a', 'A', 'b', ' ', '\n', 'é', 'É', '😀'),
    maxLength: 12,
  });
  const options = fc.record({ ignoreCase: fc.boolean(), newlineStops: fc.boolean() });
  const property = fc.property(
    sets,
    fc.constantFrom('', '+'),
    options,
    texts,
    (set, repeat, chosen, text) => {
      const fast = new Regex(set + repeat, { ...DEFAULT_OPTIONS, ...chosen });
      const plain = new Regex(`${set}${repeat}(?:)`, { ...DEFAULT_OPTIONS, ...chosen });
      const matches = plain.findAll(env, text);
      const replaced = matches.reduceRight(
        (rest, [start, end]) => `${rest.slice(0, start)}-${rest.slice(end)}`,
        text,
      );
      expect(plain.run).toBeUndefined();
      expect(fast.findAll(env, text)).toEqual(matches);
      expect(fast.test(env, text)).toBe(matches.length > 0);
      expect(fast.run?.replaceAll(text, '-')).toBe(replaced);
    },
  );
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});
