import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TupleMap } from '../../src/storage/hashing/tuple-map.js';
import { ValueMap } from '../../src/storage/hashing/value-map.js';

const SEEDED = { seed: 1, numRuns: 200 };

const anyKey = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.constantFrom(
    null,
    true,
    false,
    NaN,
    -0,
    0.5,
    Infinity,
    2 ** 28,
    2 ** 31,
    2n ** 60n,
    2n ** 60n + 1n,
    '',
    '0',
  ),
  fc.string({ maxLength: 2 }),
);

/** Runs of numbers, upward or downward, with other keys among them. */
const keyLists = fc
  .array(
    fc.oneof(
      anyKey.map((key) => [key]),
      fc
        .tuple(
          fc.integer({ min: -400, max: 400 }),
          fc.constantFrom(-3, -2, -1, 0, 1, 2, 3, 0.25, 1e9),
          fc.nat(150),
        )
        .map(([start, step, length]) => Array.from({ length }, (_, i) => start + i * step)),
    ),
  )
  .map((runs) => runs.flat());

it('a ValueMap holds what a Map would', () => {
  const property = fc.property(keyLists, keyLists, (keys, others) => {
    const [table, model] = [new ValueMap(), new Map()];
    keys.forEach((key, i) => {
      table.set(key, i);
      model.set(key, i);
    });
    const listed = new Map();
    table.forEach((item, key) => listed.set(key, item));
    const sought = [...keys, ...others];
    expect(table.size).toBe(model.size);
    expect(sought.map((key) => table.get(key))).toEqual(sought.map((key) => model.get(key)));
    expect(sought.map((key) => listed.get(key))).toEqual(sought.map((key) => model.get(key)));
  });
  fc.assert(property, SEEDED);
});

it('a ValueMap keeps its keys when it comes to have many texts', () => {
  const keys = Array.from({ length: 6000 }, (_, i) => `${i}`.padEnd(i % 100, '.'));
  const table = new ValueMap();
  [null, ...keys, ...keys].forEach((key) => table.set(key, `${key}!`));
  const listed = [];
  table.forEach((_, key) => listed.push(key));
  expect(table.size).toBe(6001);
  expect(listed.sort()).toEqual([null, ...keys].sort());
  expect(keys.filter((key) => table.get(key) !== `${key}!`)).toEqual([]);
  expect([table.get(null), table.get('absent')]).toEqual(['null!', undefined]);
});

it('a TupleMap holds what a Map of Maps would', () => {
  const pairs = fc.array(fc.tuple(anyKey, anyKey), { size: 'medium' });
  const property = fc.property(pairs, pairs, (keys, others) => {
    const [table, copy, model] = [new TupleMap(2), new TupleMap(2), new Map()];
    keys.forEach(([a, b], i) => {
      table.set([a, b], i);
      model.set(a, (model.get(a) ?? new Map()).set(b, i));
    });
    table.forEach((item, key) => copy.set(key, item));
    const sought = [...keys, ...others];
    const expected = sought.map(([a, b]) => model.get(a)?.get(b));
    expect(sought.map((key) => table.get(key))).toEqual(expected);
    expect(sought.map((key) => copy.get(key))).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});
