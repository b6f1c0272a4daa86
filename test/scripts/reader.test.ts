import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ScriptReader } from '../../src/syntax/script-reader.js';
import { linesOf, pointAt } from '../../src/syntax/script-text.js';
import { splitScript } from '../../src/syntax/script.js';

const SEEDED = { seed: 18, numRuns: 2000 };

const STATEMENTS = [
  "select 'a;''b\n;';",
  "select E'\\';', e'\\\\';",
  "select date'\\';",
  'select 1 as ";""";',
  'select $$;$a$;$$, $a$ $$; \n$a$;',
  'select 1 as a$b$, $1;',
  'select /* ; /* ; */ \n; */ 1 -- ;\n;',
  'create rule r as on insert to t do (select 1; select 2);',
  'CREATE OR REPLACE FUNCTION f() RETURNS int BEGIN ATOMIC select case when true then 1 end; select 2; END;',
  'create function begin() returns int return case when true then 1 end;',
  'begin;',
  "select a[1:2], 1::int, '😀';",
];

describe('splitting a script', () => {
  test('finds the statements that it was made of', () => {
    const gap = fc.constantFrom('', ' ', '\n', '\r\n', ';', "-- ; it's\n", '/* ;\n" */', '\uFEFF');
    fc.assert(
      fc.property(fc.array(fc.tuple(gap, fc.constantFrom(...STATEMENTS))), (parts) => {
        const script = parts.flat().join('');
        const found = [...splitScript(script)];
        expect(found.map(({ sql }) => sql)).toEqual(parts.map(([, sql]) => sql));
        for (const { sql, start } of found) expect(script.startsWith(sql, start)).toBe(true);
      }),
      { ...SEEDED, numRuns: 300 },
    );
  });

  test('keeps the data of COPY apart', () => {
    expect([
      ...splitScript("\\restrict k\ncopy t from stdin; select 1;\n1\t';\n\\.\n\\x on\nselect 2"),
    ]).toEqual([
      { sql: 'copy t from stdin;', start: 12, copyData: "1\t';\n" },
      { sql: 'select 1;', start: 31 },
      { sql: '\\x on', start: 49, command: 'x' },
      { sql: 'select 2', start: 55 },
    ]);
  });

  test.each(["select 'a; b", '/* a; b', 'select $$a; b'])(
    'leaves %s for the parser to refuse',
    (script) => {
      expect([...splitScript(script)]).toHaveLength(1);
    },
  );

  test('ends on any text, and knows where each character came from', () => {
    const fragment = fc.constantFrom(
      ...`' " $$ $a$ $ ; ( ) \\ \\; \\g : :a :b :'a' :: -- /* */ e x 😀 \n \r copy from stdin`.split(
        ' ',
      ),
      ' ',
    );
    const variables = new Map(Object.entries({ a: ":b; ':a", b: ':a \\g' }));
    const dialect = {
      variable: (name: string) => variables.get(name),
      backslashesEscape: () => false,
      isSkipping: () => false,
    };
    fc.assert(
      fc.property(fc.array(fragment, { maxLength: 30, size: 'max' }), (fragments) => {
        const lines = linesOf(fragments);
        const reader = new ScriptReader(() => lines.next().value, dialect);
        for (let item; (item = reader.next());) {
          if (item.pieces.some(({ replaces }) => replaces !== undefined)) continue;
          const written = item.sql.split('').map((_, i) => pointAt(item, i, 'start'));
          expect(written.map(({ line, offset }) => line.text[offset]).join('')).toBe(item.sql);
        }
      }),
      SEEDED,
    );
  });
});
