import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.js';
import { openSession, SAMPLES } from './samples.js';

const { cx, typeNamed } = await openSession();
const NOISE = [...'0199-+.,:/ eEx"\\{}[]()=T', '😀', '99999999999999999999', 'NULL', ' BC'];

const edit = fc.record({
  at: fc.nat(60),
  removed: fc.nat(3),
  inserted: fc.array(fc.constantFrom(...NOISE), { maxLength: 2 }),
});

function mutated(samples) {
  const apply = (text, { at, removed, inserted }) =>
    Array.from(text)
      .toSpliced(at % (text.length + 1), removed, ...inserted)
      .join('');
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 3 }))
    .map(([text, edits]) => edits.reduce(apply, text));
}

function tryParse(type, text) {
  try {
    return type.parse(text, cx);
  } catch (error) {
    expect(error).toBeInstanceOf(SqlError);
    expect(error.code).not.toBe('XX000');
    cx.frame = undefined;
    return undefined;
  }
}

test.each(Object.entries(SAMPLES))(
  '%s refuses a text with a SQL error, or reads back what it prints',
  (name, samples) => {
    const type = typeNamed(name);
    for (const sample of samples) expect(tryParse(type, sample), sample).toBeDefined();
    const holds = (text) => {
      const value = tryParse(type, text);
      if (value === undefined) return;
      const printed = type.format(value, cx);
      const again = type.parse(printed, cx);
      expect(type.format(again, cx)).toBe(printed);
      if (type.compare) expect(type.compare(value, again)).toBe(0);
      if (type.key) expect(type.key(again)).toEqual(type.key(value));
    };
    fc.assert(fc.property(mutated(samples), holds), { seed: 18, numRuns: 400 });
  },
);
