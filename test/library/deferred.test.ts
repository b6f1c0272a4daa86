import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const STEPS: readonly (readonly [sql: string, evaluates: readonly string[]])[] = [
  ['create table t (id int primary key, tags text[]); select tags[1] from t', []],
  ['create extension hstore', ['hstore']],
  [`select md5('a')`, ['@noble/hashes']],
  ['create extension pgcrypto', ['@noble/hashes', 'pgcrypto']],
];

test.each(['dist/library.cjs', 'dist/browser.js'])(
  '%s evaluates an extension or a hashing library only when it is first used',
  (bundle) => {
    const args = ['test/library/evaluated-modules.js', bundle, ...STEPS.map(([sql]) => sql)];
    const [atStart, ...later] = JSON.parse(
      execFileSync(process.execPath, args, { encoding: 'utf8' }),
    );
    expect(atStart).toEqual([]);
    expect(later).toEqual(STEPS.map(([, evaluates]) => evaluates));
  },
);
