import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPostgres, type Postgres } from '../../scripts/postgres.js';
import { open, type Database } from '../../src/library/index.js';
import { splitScript } from '../../src/syntax/script.js';
import { asking, contents, rowsIn } from './contents.js';

const path = (name: string): string => `test/dump/fixtures/${name}.sql`;
const fixture = (name: string): string => readFileSync(path(name), 'utf8');

async function loaded(sql: string): Promise<Database> {
  const db = await open();
  db.exec(sql);
  return db;
}

async function built(name: string): Promise<Database> {
  const db = await open();
  for (const { sql } of splitScript(fixture(name))) db.exec(sql);
  return db;
}

describe.each(['application', 'corners'])('a dump of %s', (name) => {
  test('restores the same database, which dumps the same again', async () => {
    const original = await built(name);
    const copy = await loaded(original.dump());
    expect(await contents(asking(copy))).toEqual(await contents(asking(original)));
    expect(copy.dump()).toBe(original.dump());
  });
});

describe('in PostgreSQL', () => {
  let postgres: Postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres.stop());

  test.each(['application', 'corners'])('a dump of %s restores the same database', (name) =>
    postgres.inScratchDatabase(async (config) => {
      const original = await built(name);
      const client = new pg.Client(config);
      await client.connect();
      try {
        await client.query(original.dump());
        expect(await contents(async (sql) => (await client.query(sql)).rows)).toEqual(
          await contents(asking(original)),
        );
        await client.query(
          'drop owned by ' +
            (name === 'corners'
              ? 'deputy cascade; revoke helper from deputy cascade'
              : 'shop_clerk'),
        );
      } finally {
        await client.end();
      }
    }),
  );
});

test('a dump in format 1 still loads', async () => {
  expect(fixture('format-1')).toMatch(/^-- pgplume dump, format 1\n/);
  expect(await contents(asking(await loaded(fixture('format-1'))))).toEqual(
    await contents(asking(await built('application'))),
  );
});

test('so does one that version 0.1.0 wrote of the corner cases', async () => {
  expect(await contents(asking(await loaded(fixture('corners.format-1'))))).toEqual(
    await contents(asking(await built('corners'))),
  );
});

test("pg_dump's output loads with `pgplume run`", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pgplume-dump-'));
  try {
    const [command, saved] = [
      join(process.env.PGPLUME_DIST ?? 'dist', 'cli.cjs'),
      join(folder, 'saved.sql'),
    ];
    execFileSync(process.execPath, [
      command,
      'run',
      path('roles.pg_dump'),
      path('application.pg_dump'),
      '--dump',
      saved,
    ]);
    const db = await loaded(readFileSync(saved, 'utf8'));
    expect(await rowsIn(asking(db))).toEqual(await rowsIn(asking(await built('application'))));
    db.exec("set role shop_clerk; set shop.tenant = '2'");
    expect(db.query('select name from shop.customers').rows).toEqual([{ name: 'Zoë 😀' }]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('neither session has its settings used or changed', async () => {
  const settings =
    "set datestyle = 'German'; set extra_float_digits = -3; set search_path = elsewhere; set intervalstyle = sql_standard";
  const shown = 'select name, setting from pg_settings';
  const [original, copy] = [await built('application'), await loaded(settings)];
  const dump = original.dump();
  original.exec(`${settings}; set role shop_clerk`);
  expect(original.dump()).toBe(dump);
  const before = copy.query(shown).rows;
  copy.exec(dump);
  expect(copy.query(shown).rows).toEqual(before);
  expect(copy.dump()).toBe(dump);
});

test('temporary objects are left out', async () => {
  const db =
    await loaded(`create temp table scratch (n serial primary key); insert into scratch default values;
    create function counted() returns bigint begin atomic select count(*) from scratch; end`);
  expect(db.dump()).toBe((await open()).dump());
});

test('a foreign key that rows have broken comes back as not valid', async () => {
  const db =
    await loaded(`create table parent (id int primary key); create table child (id int references parent);
    set session_replication_role = replica; insert into child values (1)`);
  const copy = await loaded(db.dump());
  expect(
    copy.query("select convalidated, id from pg_constraint, child where contype = 'f'").rows,
  ).toEqual([{ convalidated: false, id: 1 }]);
});

test('a function of the host program is named in a comment, and must be defined before loading', async () => {
  const define = async (): Promise<Database> => {
    const db = await open();
    db.defineFunction('twice(n integer) returns integer', (n) => (n as number) * 2);
    return db;
  };
  const [original, copy] = [await define(), await define()];
  original.exec('create view doubled as select twice(2) as n');
  expect(original.dump()).toContain(
    '-- Not dumped: FUNCTION public.twice(n integer) belongs to the host program.',
  );
  copy.exec(original.dump());
  expect(copy.query('table doubled').rows).toEqual([{ n: 4 }]);
});

test('any names and values survive', async () => {
  const empty = await open();
  const piece = fc.constantFrom(
    ...`a Z é 😀 ' " \\ \\. $$ $do$ $function$ -- /* ; : , { } ( ) % NULL`.split(' '),
    '\n',
    '\r',
    '\t',
    ' ',
  );
  const text = fc.string({ unit: piece, maxLength: 5 });
  const names = fc.uniqueArray(fc.string({ unit: piece, minLength: 1, maxLength: 4 }), {
    minLength: 6,
    maxLength: 6,
  });
  const rows = fc.array(fc.tuple(fc.option(text), fc.double().map(String)), { maxLength: 4 });
  const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
  const literal = (value: string | null): string =>
    value === null ? 'null' : `'${value.replaceAll("'", "''")}'`;
  const property = fc.asyncProperty(names, text, rows, async (given, note, values) => {
    const [schema, table, column, type, role, other] = given.map(quoted);
    const [original, copy] = [empty.fork(), empty.fork()];
    original.exec(`
      create role ${role}; create schema ${schema} authorization ${role}; set search_path = ${schema};
      create type ${type} as enum (${literal(note)});
      create table ${table} (id serial, ${column} text default ${literal(note)} check (${column} <> ${literal(`${note}!`)}),
        list text[], number float8, label ${type} default ${literal(note)}, document jsonb);
      create view ${other} as select ${column} as ${other} from ${table} as ${type};
      create function ${other}(${column} text = ${literal(note)}) returns text language sql as ${literal(`select ${literal(note)}`)};
      comment on column ${table}.${column} is ${literal(note)};
      grant update (${column}) on ${table} to ${role};
      create policy ${other} on ${table} to ${role} using (${column} = ${literal(note)})`);
    for (const [value, number] of values) {
      const cell = `${literal(value)}::text`;
      original.exec(
        `insert into ${table} values (default, ${cell}, array[${cell}], '${number}', default, to_jsonb(${cell}))`,
      );
    }
    original.exec('reset search_path');
    copy.exec(original.dump());
    expect(await contents(asking(copy))).toEqual(await contents(asking(original)));
    expect(copy.dump()).toBe(original.dump());
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
