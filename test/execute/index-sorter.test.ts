import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IndexSorter } from '../../src/execute/runtime/index-sorter.js';

const infinite = fc.constantFrom(Infinity, -Infinity);
const RANKS = [
  fc.nat(3),
  fc.oneof(infinite, fc.constant(7)),
  infinite,
  fc.oneof(infinite, fc.integer()),
  fc.double({ noNaN: true }),
  fc.nat(60).map((power) => 2 ** power),
  fc.nat(5).map((steps) => steps * Number.MIN_VALUE),
];

test('sorts stably, however unevenly the ranks are spread', () => {
  const lists = fc.oneof(...RANKS.map((rank) => fc.array(rank, { maxLength: 400, size: 'max' })));
  const property = fc.property(lists, fc.nat(5), (ranks, skipped) => {
    const start = Math.min(skipped, ranks.length);
    const indexes = [...ranks.keys()];
    const order = Int32Array.from(indexes);
    new IndexSorter(order).sort(start, ranks.length, Float64Array.from(ranks));
    const sorted = indexes.slice(start).sort((a, b) => ranks[a] - ranks[b] || 0);
    expect([...order]).toEqual([...indexes.slice(0, start), ...sorted]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
