import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';
import type { ScriptOptions } from '../../src/scripts/client.js';
import { decode } from '../../src/scripts/decoding.js';
import type { Diagnostic } from '../../src/scripts/diagnostics.js';
import { runScripts } from '../../src/scripts/index.js';
import { findSources, textSource, type Source } from '../../src/scripts/sources.js';

const folder = mkdtempSync(join(tmpdir(), 'pgplume-scripts-'));
beforeAll(loadParser);
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string | Buffer): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

function run(script: string | Source[], options: ScriptOptions = {}) {
  const rows: unknown[] = [];
  const reports: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic) => {
    reports.push(diagnostic);
  };
  const sources = typeof script === 'string' ? [textSource('script.sql', script)] : script;
  const { status } = runScripts(
    new Session(new Engine()),
    sources,
    { table: (table) => rows.push(...table.rows), error: report, notice: report },
    options,
  );
  return { rows, reports, status };
}

const runFile = (content: string | Buffer, options: ScriptOptions = {}) =>
  run(findSources([save('file.sql', content)], options));

const SAVED_AS: [string, (text: string) => Buffer][] = [
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le')],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
];

describe('files as people save them', () => {
  test.each(SAVED_AS)('%s', (_, encode) => {
    const csv = save('data.csv', encode('a,b\n1,"é\n😀"\n'));
    const script = `create table t (a int, b text);\n\\copy t from '${csv}' csv header\ncopy t from stdin;\n2\tü\n\\.\nselect *, 'x\ny' from t`;
    expect(runFile(encode(script)).rows).toEqual([
      ['1', 'é\n😀', 'x\ny'],
      ['2', 'ü', 'x\ny'],
    ]);
  });

  test('read the same wherever the chunks end', () => {
    const text = 'ab é\n😀\n\nz\n';
    fc.assert(
      fc.property(fc.constantFrom(...SAVED_AS), fc.nat(30), ([, encode], cut) => {
        const bytes = encode(text);
        expect(
          [...decode('f', [bytes.subarray(0, cut + 4), bytes.subarray(cut + 4)])].join(''),
        ).toBe(text);
      }),
      { seed: 18 },
    );
  });

  test('a code page must be named, by the user or by the file', () => {
    const bytes = Buffer.from("select 1 where false;\nselect 'caf\xe9 \x80';", 'latin1');
    expect(runFile(bytes)).toMatchObject({
      status: 'unreadable',
      reports: [
        {
          code: '22021',
          hint: expect.stringContaining('--encoding'),
          place: { line: 2, column: 12 },
        },
      ],
    });
    expect(runFile(bytes, { encoding: 'windows-1252' }).rows).toEqual([['café €']]);
    expect(
      runFile(Buffer.concat([Buffer.from("SET client_encoding = 'WIN1252';\n"), bytes])).rows,
    ).toEqual([['café €']]);
  });

  test.each([
    ['select\u00a01', 'no-break space (U+00A0) at line 1, column 7'],
    ['do $$ begin\n perform ‘a’; end $$', 'curly quote (U+2018) at line 2, column 10'],
    ["select '1\u00a0000'::int", 'no-break space (U+00A0) in the value'],
  ])('a pasted character is named: %s', (sql, cause) => {
    expect(run(sql).reports[0].help![0]).toContain(cause);
  });

  test('a pasted character in a new name draws a warning, and one in a string does not', () => {
    expect(run("create table t (\u00a0a text default '‘\u00a0’')").reports).toMatchObject([
      { severity: 'warning' },
    ]);
    expect(run("select '‘\u00a0’' -- “a”").reports).toEqual([]);
  });

  test('a folder runs in natural order', () => {
    for (const name of ['10_c.sql', '2_b.SQL', '1.sql', '1_a.sql', 'notes.txt', '.#1.sql'])
      save(`ordered/${name}`, '');
    const names = findSources([join(folder, 'ordered')]).map(({ name }) => basename(name));
    expect(names).toEqual(['1.sql', '1_a.sql', '2_b.SQL', '10_c.sql']);
  });
});

describe('the place of an error', () => {
  const placeOf = (script: string): string => {
    const { line, column, endColumn, text } = run(script).reports[0].place!;
    return `${line}:${column} ${Array.from(text!)
      .slice(column - 1, endColumn - 1)
      .join('')}`;
  };

  test.each([
    ["select 'é😀',\n\t'é😀', t.nope from pg_class t", '2:8 t.nope'],
    ["\\set v 'a longer value'\nselect :'v', nope", '2:14 nope'],
    ['\\set v nope\nselect :v', '2:8 :v'],
    ["do 'begin perform ''é'', nope; end'", '1:26 nope'],
    ["do E'begin\\n perform nope; end'", '1:22 nope'],
    ['do $$ declare x int; begin select 1 into x where nope; end $$', '1:50 nope'],
    ['do $$ declare x int; begin\nx := 1 / 0; end $$', '2:6 1 / 0'],
    [
      'create function f(n int) returns int language sql as $$select 1;\nselect 1 / n$$;\nselect f(0)',
      '2:1 select 1 / n',
    ],
    ['create table t (a int);\ncopy t from stdin;\n1\nx\n\\.', '4:1 x'],
  ])('%s', (script, place) => expect(placeOf(script)).toBe(place));

  test('is in the version of the routine that ran, with its callers', () => {
    const define = (body: string) =>
      `create or replace function f() returns int language plpgsql as $$ begin ${body}; end $$;`;
    const script = [
      define("raise 'old'"),
      'begin;',
      define("raise 'new'"),
      'rollback;',
      'do $$ begin',
      'perform f(); end $$',
    ];
    expect(run(script.join('\n')).reports).toMatchObject([
      {
        place: { line: 1 },
        trace: ['in function f(), called at script.sql:6', 'in the DO block at script.sql:5'],
      },
    ]);
  });
});

describe('psql commands', () => {
  test('\\ir looks beside the script, and an error in what it includes stops both', () => {
    save('nested/inner.sql', 'select :n;\nselect 1 / 0;');
    const { rows, reports } = run(
      findSources([save('nested/outer.sql', '\\ir inner.sql\nselect 2;')]),
      {
        variables: [['n', '1']],
      },
    );
    expect(rows).toEqual([['1']]);
    expect(reports).toMatchObject([{ place: { file: join(folder, 'nested/inner.sql'), line: 2 } }]);
  });

  test('\\copy carries values of many lines out and back, across batches', () => {
    const path = join(folder, 'out.csv');
    const script = `create table t as select g, repeat(E'a\\n', g * 700) from generate_series(1, 9) g;
      create table u (like t);
      \\copy t to '${path}' csv
      \\copy u from '${path}' csv
      select count(*) from t natural join u`;
    expect(run(script).rows).toEqual([['9']]);
    expect(readFileSync(path, 'utf8')).toMatch(/^1,"a\n/);
  });

  test('the data of a failed COPY is never run as SQL', () => {
    expect(
      run('copy nope from stdin;\nselect 1;\n\\.\nselect 2', { keepGoing: true }).rows,
    ).toEqual([['2']]);
  });

  test('\\d describes a table', () => {
    expect(run('create table t (id serial primary key);\n\\dt\n\\d t').rows).toEqual([
      ['public', 't', 'table', 'postgres'],
      ['id', 'integer', '', 'not null', "nextval('t_id_seq'::regclass)"],
    ]);
  });

  test.each([
    ['\\! true', 'never runs shell commands'],
    ['\\set a `true`', 'backticks are never run'],
    ["\\copy t from program 'true'", 'never run'],
    ['select 1 \\g |true', '\\g to a file or a program'],
    ['\\watch 1', '\\watch is not supported'],
    ['\\restrict key\n\\echo a', 'only \\unrestrict is allowed'],
    ['\\if true', 'without finding closing \\endif'],
    ['select 1 where false \\gset', 'no rows returned'],
  ])('%s is refused', (script, message) => {
    expect(run(script)).toMatchObject({
      status: 'failed',
      reports: [{ message: expect.stringContaining(message) }],
    });
  });

  test('\\sf of an OID that no routine has is no error, as in psql', () => {
    expect(run('\\sf 99999\nselect 1')).toMatchObject({ rows: [['1']], reports: [] });
  });

  test('no jumble of them is a fault of ours', () => {
    const words = `\\set \\unset \\echo \\if \\elif \\else \\endif \\g \\gset \\gexec \\gx \\pset \\x \\r \\\\ \\; :a :'a' a on ' " ; ( ) select 1 $$ /* \n \n`;
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 20, size: 'max' }),
        (parts) => {
          expect(
            run(parts.join(' '), { keepGoing: true }).reports.map(({ code }) => code),
          ).not.toContain('XX000');
        },
      ),
      { seed: 18, numRuns: 500 },
    );
  });
});
