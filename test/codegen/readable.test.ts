import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { watchGeneratedCode } from '../../src/codegen/compile.js';
import { open } from '../../src/library/node.js';
import { Engine } from '../../src/session/engine.js';
import { loadParser } from '../../src/syntax/parser.js';
import { socketTo } from '../support/socket.js';
import { goldenScripts, transcriptOf, transcriptPath } from '../support/transcript.js';

const command = resolve(process.env.PGPLUME_DIST ?? 'dist', 'cli.cjs');

function collectCode() {
  const texts = [];
  watchGeneratedCode((_subject, { text }) => texts.push(text));
  return texts;
}

beforeAll(loadParser);
afterEach(() => watchGeneratedCode(undefined));

const SCRIPTS = goldenScripts('test/golden').filter((script) =>
  /plpgsql|routines|joins|grouping|windows|sets-and-ctes|writes/.test(script),
);

test.each(SCRIPTS)('readable code gives the same answers: %s', async (script) => {
  const texts = collectCode();
  const engine = new Engine();
  const config = { user: 'postgres', stream: () => socketTo(engine) };
  const transcript = await transcriptOf(readFileSync(script, 'utf8'), config);
  expect(transcript).toBe(readFileSync(transcriptPath(script), 'utf8'));
  expect(texts).not.toEqual([]);
});

test.each([
  'cx',
  'class',
  'arguments',
  'Symbol',
  '__proto__',
  '1st',
  'größe',
  '*/ globalThis.escaped = 1; /*',
  'a\u2028globalThis.escaped = 1',
  'a\nglobalThis.escaped = 1 //',
  "{ '; } \u001b[2J",
])('the name %j stays text', async (name) => {
  const texts = collectCode();
  const db = await open();
  const quoted = `"${name}"`;
  db.exec(`
    create table ${quoted} (${quoted} int); insert into ${quoted} values (2);
    create function ${quoted}(${quoted} int) returns int language plpgsql as $$
    begin
      return ${quoted} + length($text$${name}$text$ || ${quoted});
    end $$`);
  const { rows } = db.query(`select ${quoted}(${quoted}) as n from ${quoted}`);
  expect(rows).toEqual([{ n: 3 + name.length }]);
  expect(globalThis.escaped).toBeUndefined();
  expect(texts.join('').replaceAll('\n', '')).not.toMatch(/[\p{C}\u2028]/u);
});

test('--show-js prints the code that the architecture page shows', () => {
  const page = readFileSync('docs/architecture.md', 'utf8');
  const block = (language) => page.match(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'm'))[1];
  const { stdout, stderr } = spawnSync(process.execPath, [command, 'run', '--show-js', '-'], {
    input: block('sql'),
    encoding: 'utf8',
  });
  expect(stdout).toContain('70.00');
  expect(stderr).toContain(block('js'));
});
