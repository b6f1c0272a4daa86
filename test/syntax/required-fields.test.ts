import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, expect, test } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.js';
import { loadParser, parseStatements } from '../../src/syntax/parser.js';
import { REQUIRED_FIELDS } from '../../src/syntax/required-fields.js';
import { splitScript } from '../../src/syntax/script.js';
import { goldenScripts } from '../support/transcript.js';

beforeAll(loadParser);

/** Kinds of node that no golden script has. */
const RARE_STATEMENTS = `
  alter database d reset all;
  alter role all reset all;
  explain select json_value(j, '$');
  delete from t returning with (old as o) o.*;
`;

/** The declared type of each `Struct.field`, which alone names a struct embedded without a tag. */
function declaredTypes() {
  const path = createRequire(import.meta.url).resolve('@pgsql/types/types.d.ts');
  const types = new Map();
  for (const [, struct, body] of readFileSync(path, 'utf8').matchAll(/interface (\w+) {(.*?)}/gs))
    for (const [, field, type] of body.matchAll(/(\w+)\?: (\w+)/g))
      types.set(`${struct}.${field}`, type);
  return types;
}

function treesOf(sql) {
  try {
    return parseStatements(sql).map(({ node }) => ({ RawStmt: { stmt: node } }));
  } catch (error) {
    if (error instanceof SqlError) return [];
    throw error;
  }
}

test('the parser fills every required field, in all the golden scripts', () => {
  const types = declaredTypes();
  const unseen = new Set(Object.keys(REQUIRED_FIELDS));
  const missing = new Set();
  const pending = [['Node', treesOf(RARE_STATEMENTS)]];
  for (const script of goldenScripts('test/golden'))
    for (const { sql } of splitScript(readFileSync(script, 'utf8')))
      pending.push(['Node', treesOf(sql)]);

  while (pending.length > 0) {
    const [type, value] = pending.pop();
    if (typeof value !== 'object') continue;
    if (Array.isArray(value)) {
      for (const item of value) pending.push([type, item]);
      continue;
    }
    unseen.delete(type);
    for (const field of REQUIRED_FIELDS[type] ?? [])
      if (!Object.hasOwn(value, field)) missing.add(`${type}.${field}`);
    for (const [key, child] of Object.entries(value))
      pending.push([type === 'Node' ? key : types.get(`${type}.${key}`), child]);
  }

  expect([...missing]).toEqual([]);
  expect([...unseen]).toEqual([]);
}, 60_000);
