import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isInput } from '../../src/catalog/routines.js';
import { quoteIdentifier, quoteLiteral } from '../../src/syntax/identifiers.js';
import { openSession, SAMPLES } from './samples.js';

const { session, cx } = await openSession();
const CALLS_EACH = Number(process.env.CALLS_EACH ?? 2);

const STAND_INS = {
  any: 'text',
  anyelement: 'int4',
  anynonarray: 'int4',
  anycompatible: 'int4',
  anyarray: '_int4',
  anycompatiblearray: '_int4',
  anyrange: 'int4range',
  anymultirange: 'int4multirange',
};

function literalsFor({ type, mode }) {
  const declared = cx.type(type).name;
  const name = STAND_INS[declared] ?? declared;
  const prefix = mode === 'variadic' && declared !== 'any' ? 'variadic ' : '';
  return (
    SAMPLES[name] &&
    fc.constantFrom(
      ...[...SAMPLES[name].map(quoteLiteral), 'null'].map((text) => `${prefix}${text}::"${name}"`),
    )
  );
}

function failureOf(sql) {
  try {
    session.startQuery(sql);
    const { columns, rows } = session.execute(session.parse(sql)[0]);
    for (const [value] of rows)
      if (value !== null) expect(cx.type(columns[0].type).format(value, cx)).toBeTypeOf('string');
    session.sync();
    return [];
  } catch (error) {
    const isBug = error.code === undefined || error.message.startsWith('internal error');
    return isBug ? [`${sql}: ${error.message}`] : [];
  }
}

test('every built-in answers extreme arguments with a value or a SQL error', () => {
  const routines = cx.catalog
    .all('routine')
    .filter(
      ({ variant, directParameters }) => variant !== 'window' && directParameters === undefined,
    );
  const failures = routines.flatMap((routine) => {
    const literals = routine.parameters.filter(isInput).map(literalsFor);
    if (literals.includes(undefined)) return [];
    const calls = fc.sample(fc.tuple(...literals), {
      seed: routine.name.length,
      numRuns: CALLS_EACH,
    });
    return [...new Set(calls.map(String))].flatMap((args) =>
      failureOf(`select ${quoteIdentifier(routine.name)}(${args}) limit 3`),
    );
  });
  expect(failures).toEqual([]);
});
