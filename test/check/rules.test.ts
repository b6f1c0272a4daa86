import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';
import type { Finding } from '../../src/check/findings.js';
import { checkSources } from '../../src/check/index.js';
import { RULES } from '../../src/check/rules.js';
import { textSource } from '../../src/scripts/sources.js';

const read = (path: string): string => readFileSync(path, 'utf8');
const CASES = readdirSync('test/check/cases').map((name) => [
  name,
  read(`test/check/cases/${name}`),
]);

function check(...texts: string[]): readonly Finding[] {
  return checkSources(
    new Session(new Engine()),
    texts.map((text, i) => textSource(`${i}.sql`, text)),
  ).findings;
}

/** A line that must draw a finding ends with a comment that names its rule. */
function marked(text: string): string[] {
  return text.split('\n').flatMap((line, i) => {
    const [, rule] = / -- ([a-z-]+)$/.exec(line) ?? [];
    return rule in RULES ? [`${i + 1} ${rule}`] : [];
  });
}

beforeAll(loadParser);

test.each(CASES)('%s draws the findings that it marks, and no others', (_, text) => {
  const findings = check(read('test/check/schema.sql'), text);
  expect(findings.map(({ place, rule }) => `${place.line} ${rule}`)).toEqual(marked(text));
  expect(findings.filter(({ hint }) => !hint)).toEqual([]);
});

test('every rule has a case', () => {
  const rules = CASES.flatMap(([, text]) => marked(text)).map((mark) => mark.split(' ')[1]);
  expect(new Set(rules)).toEqual(new Set(Object.keys(RULES)));
});

test('the manual lists every rule, with an example that draws it', () => {
  const manual = read('docs/check.md');
  const [, schema, frame] = /```sql\n(CREATE TABLE t [^\n]*)\n([^]*?)```/.exec(manual)!;
  const rows = [...manual.matchAll(/^\| `([a-z-]+)` +\| (error|warning) +\| `(.*?)` +\|/gm)];
  expect(rows.map(([, rule, severity]) => [rule, severity])).toEqual(
    Object.entries(RULES).map(([rule, [severity]]) => [rule, severity]),
  );
  for (const [, rule, , written] of rows) {
    const example = written.replaceAll('\\|', '|');
    const script = /^CREATE (?:FUNCTION|INDEX)|^SELECT xml/.test(example)
      ? example
      : frame.replace('-- the example', () => example);
    expect(
      check(schema, script).map((finding) => finding.rule),
      example,
    ).toContain(rule);
  }
});

test('columns count characters, through the quoting of a body and of a string in it', () => {
  const text = `create function f() returns void language plpgsql as 'begin execute ''select ''''é𝄞'''', oops''; end';`;
  const [{ place }] = check(text);
  expect([...text].slice(place.column - 1, place.endColumn - 1).join('')).toBe('oops');
});

test('a script that fails inside a transaction is checked to its end', () => {
  const findings = check(
    'begin;\nselect nothing_here();\ncreate procedure p() language plpgsql as $$ begin\nselect 1; end $$;',
  );
  expect(findings.map(({ rule }) => rule)).toEqual(['unknown-function', 'no-destination']);
});
