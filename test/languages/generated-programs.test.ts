import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { SAMPLE, scriptFor } from '../../scripts/differential/programs.js';
import { Engine } from '../../src/session/engine.js';
import { loadParser } from '../../src/syntax/parser.js';
import { socketTo } from '../support/socket.js';
import { transcriptOf } from '../support/transcript.js';

beforeAll(loadParser);

test(
  'generated programs give the answers recorded from PostgreSQL',
  { timeout: 60_000 },
  async () => {
    const transcript = await transcriptOf(scriptFor(SAMPLE.seeds), {
      user: 'postgres',
      stream: () => socketTo(new Engine()),
    });
    expect(transcript).toBe(readFileSync(SAMPLE.transcript, 'utf8'));
  },
);
