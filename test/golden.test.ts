import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { Engine } from '../src/session/engine.js';
import { loadParser } from '../src/syntax/parser.js';
import { socketTo } from './support/socket.js';
import { goldenScripts, transcriptOf, transcriptPath } from './support/transcript.js';

beforeAll(loadParser);

test.each(goldenScripts('test/golden'))('%s', async (script) => {
  const engine = new Engine();
  const transcript = await transcriptOf(readFileSync(script, 'utf8'), {
    user: 'postgres',
    stream: () => socketTo(engine),
  });
  expect(transcript).toBe(readFileSync(transcriptPath(script), 'utf8'));
});
