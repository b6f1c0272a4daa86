// The build rewrites the source, so the package must give the golden transcripts too.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import type * as Library from '../../src/library/node.js';
import { goldenScripts, transcriptOf, transcriptPath } from '../support/transcript.js';

const { open }: typeof Library = createRequire(import.meta.url)(
  resolve(process.env.PGPLUME_DIST ?? 'dist', 'index.cjs'),
);

test.each(goldenScripts('test/golden'))('%s', async (script) => {
  const db = await open();
  const transcript = await transcriptOf(readFileSync(script, 'utf8'), {
    user: 'postgres',
    stream: () => db.socket(),
  });
  db.close();
  expect(transcript).toBe(readFileSync(transcriptPath(script), 'utf8'));
});
