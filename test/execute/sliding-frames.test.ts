import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { withRulesOff } from '../../src/plan/rules.js';

const CALLS = [
  ...['sum', 'avg', 'min', 'max', 'var_samp', 'stddev_pop', 'count', 'any_value'].flatMap((name) =>
    ['n', 'i'].map((column) => `${name}(${column})`),
  ),
  'count(*)',
  'min(n::float8)',
  'max(n::text)',
  'sum(i::money)',
  "avg(i * interval '1 hour')",
  'bit_xor(i)',
  'bit_and(i::bit(4))',
  'bool_or(i > 5)',
  'range_intersect_agg(int4range(i, i + 9))',
];

const NUMERICS = ['null', '1', '1.0', '1.00', '-2.5', '0.001', '1e30', 'NaN', 'inf', '-inf'];
const nullable = (max) => fc.option(fc.integer({ min: 0, max }), { freq: 8 });
const rows = fc.array(
  fc.tuple(nullable(1), nullable(12), nullable(9), fc.constantFrom(...NUMERICS)),
  { minLength: 1, maxLength: 40, size: 'max' },
);

/** Two bounds, of which the start's kind does not come after the end's. */
const bounds = fc
  .tuple(fc.nat(3), fc.integer({ min: 1, max: 4 }), fc.nat(6), fc.nat(6))
  .map(([a, b, first, second]) => {
    const sides = (n) => [
      'unbounded preceding',
      `${n} preceding`,
      'current row',
      `${n} following`,
      'unbounded following',
    ];
    return `${sides(first)[Math.min(a, b)]} and ${sides(second)[Math.max(a, b)]}`;
  });

const window = fc
  .tuple(
    fc.constantFrom('', 'partition by part'),
    fc.constantFrom('', 'desc', 'nulls first'),
    fc.constantFrom('rows', 'range', 'groups'),
    bounds,
    fc.constantFrom('no others', 'no others', 'current row', 'group', 'ties'),
  )
  .map(
    ([partition, direction, unit, between, exclusion]) =>
      `${partition} order by place ${direction} ${unit} between ${between} exclude ${exclusion}`,
  );

test('a frame that slides gives the answers of one that is aggregated afresh', async () => {
  const [sliding, afresh] = [await open(), await open()];
  const filter = fc.constantFrom('', 'filter (where i % 3 > 0)');
  const property = fc.property(rows, window, filter, (rows, window, filter) => {
    const values = rows.map(
      ([part, place, i, n]) =>
        `(${part}::int, ${place}::int, ${i}::int, nullif('${n}', 'null')::numeric)`,
    );
    const sql = `select ${CALLS.map((call, i) => `(${call} ${filter} over w)::text as c${i}`)}
      from (values ${values}) t (part, place, i, n) window w as (${window})`;
    const expected = withRulesOff(['slidingFrames'], () => afresh.query(sql).rows);
    expect(sliding.query(sql).rows).toEqual(expected);
  });
  fc.assert(property, { seed: 13, numRuns: 80 });
});
