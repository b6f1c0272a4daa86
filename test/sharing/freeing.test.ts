import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, expect, test } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.js';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';
import { splitScript } from '../../src/syntax/script.js';
import { goldenScripts } from '../support/transcript.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
const COLLECTIONS = 10;

beforeAll(loadParser);

/** Runs a script in a fork that is then dropped without being closed. */
function playInFork(original, script) {
  const fork = original.fork();
  const session = new Session(fork);
  for (const { sql, copyData = '' } of splitScript(readFileSync(script, 'utf8'))) {
    try {
      session.startQuery(sql);
      for (const statement of session.parse(sql))
        session.execute(statement, { copyInput: copyData });
      session.sync();
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
    }
  }
  return new WeakRef(fork.store);
}

// One closure in compiled code that shares a scope with the compiling connection is enough to keep
// all its data.
test('nothing that a family has cached holds on to a fork', async () => {
  const scripts = goldenScripts('test/golden').filter(
    (script) => !/concurrency|sleeping|large-sorts/.test(script),
  );
  const played = scripts.map((script) => {
    const original = new Engine();
    return { script, original, store: playInFork(original, script) };
  });
  playInFork(new Engine(), scripts[0]);
  // V8 may itself hold an object while it optimises code in the background. A leak outlasts that.
  let kept = played;
  for (let round = 0; round < COLLECTIONS && kept.length > 0; round++) {
    await sleep(20);
    collectGarbage();
    kept = kept.filter(({ store }) => store.deref());
  }
  expect(kept.map(({ script }) => script)).toEqual([]);
});
