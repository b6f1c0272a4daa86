import { readFileSync } from 'node:fs';
import pg from 'pg';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { open, type Database } from '../../src/library/index.js';
import { Engine } from '../../src/session/engine.js';
import { loadParser } from '../../src/syntax/parser.js';
import { socketTo } from '../support/socket.js';
import { goldenScripts, localeOf, transcriptOf, transcriptPath } from '../support/transcript.js';

beforeAll(loadParser);

test.each(goldenScripts('test/locales'))('%s', async (script) => {
  const text = readFileSync(script, 'utf8');
  const engine = new Engine({ locale: localeOf(text) });
  const transcript = await transcriptOf(text, { user: 'postgres', stream: () => socketTo(engine) });
  expect(transcript).toBe(readFileSync(transcriptPath(script), 'utf8'));
});

const SCHEMA = `
  create table word (t text primary key, j jsonb);
  insert into word select t, to_jsonb(t) from unnest(array['z', 'B', 'ä', 'a']) t;
  create function first_word() returns text language plpgsql as $$
  begin
    return (select min(t) from word where t > 'A');
  end $$;`;

function answersOf(db: Database): unknown[] {
  const { rows } = db.query(`
    select (select string_agg(t, '' order by t) from word) as texts,
           (select string_agg(t, '' order by array[j]) from word) as documents,
           first_word(),
           (select datlocale from pg_database where datname = current_database())`);
  return Object.values(rows[0]);
}

async function loaded(sql: string, locale?: string): Promise<Database> {
  const db = await open({ locale });
  onTestFinished(() => db.close());
  db.exec(sql);
  return db;
}

test('each database of a process keeps its locale, and so do its forks and its dump', async () => {
  const byCodePoint = ['Bazä', 'Bazä', 'B', 'C.UTF-8'];
  const cases = [
    [undefined, byCodePoint],
    ['en_US.UTF-8', ['aäBz', 'aäBz', 'ä', 'en-US']],
    ['sv', ['aBzä', 'aBzä', 'B', 'sv']],
    ['C', byCodePoint],
    ['POSIX', byCodePoint],
    ['C.UTF-8', byCodePoint],
  ] as const;
  const dumps = new Set<string>();
  for (const [locale, answers] of cases) {
    const db = await loaded(SCHEMA, locale);
    expect(answersOf(db)).toEqual(answers);
    expect(answersOf(db.fork())).toEqual(answers);
    expect(answersOf(await loaded(db.dump(), locale))).toEqual(answers);
    dumps.add(db.dump());
  }
  expect(dumps.size).toBe(1);
});

test('the databases of one server do not share plans across locales', async () => {
  const engine = new Engine({ locale: 'en-US' });
  const answerOf = async (database: string, sql: string): Promise<unknown> => {
    const client = new pg.Client({ user: 'postgres', database, stream: () => socketTo(engine) });
    await client.connect();
    const { rows } = await client.query(sql);
    await client.end();
    return rows.at(0)?.least;
  };
  await answerOf('postgres', "create database plain template template0 locale 'C'");
  await answerOf('plain', 'create database usual');
  const answers = [];
  for (const database of ['postgres', 'plain', 'usual', 'template1'])
    answers.push(await answerOf(database, "select least('a', 'B')"));
  expect(answers).toEqual(['a', 'B', 'a', 'a']);
});

test.each(['', 'english', 'xx-YY', 'en_US.ISO-8859-1', "en'", 'en-u-kr-digit', 7])(
  'the locale %j is refused',
  async (locale) => {
    await expect(open({ locale: locale as string })).rejects.toThrow(/^locale /);
  },
);
