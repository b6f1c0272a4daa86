import { writeFileSync } from 'node:fs';
import { Engine } from '../../src/session/engine.js';
import { socketTo } from '../../test/support/socket.js';
import { transcriptOf } from '../../test/support/transcript.js';
import type { Postgres } from '../postgres.js';
import { programFor, SAMPLE, scriptFor, SEPARATOR } from './programs.js';

const BATCH = 500;
const MOST_SHOWN = 3;

/** Returns the number of programs whose answers differ. */
export async function comparePrograms(
  postgres: Postgres,
  count: number,
  firstSeed: number,
): Promise<number> {
  writeFileSync(
    SAMPLE.transcript,
    await postgres.inScratchDatabase((config) => transcriptOf(scriptFor(SAMPLE.seeds), config)),
  );
  let differences = 0;

  for (let done = 0; done < count; done += BATCH) {
    const seeds = Array.from(
      { length: Math.min(BATCH, count - done) },
      (_, i) => firstSeed + done + i,
    );
    const script = scriptFor(seeds);
    const transcripts = await Promise.all([
      postgres.inScratchDatabase((config) => transcriptOf(script, config)),
      transcriptOf(script, { user: 'postgres', stream: () => socketTo(new Engine()) }),
    ]);
    const [expected, actual] = transcripts.map((transcript) =>
      transcript.split(`> ${SEPARATOR}`).slice(1),
    );
    seeds.forEach((seed, i) => {
      if (expected[i] === actual[i]) return;
      differences++;
      if (differences <= MOST_SHOWN) show(seed, expected[i], actual[i]);
    });
    console.log(`${done + seeds.length} programs, ${differences} with differences`);
  }
  return differences;
}

function show(seed: number, expected: string, actual: string): void {
  const [want, got] = [expected.split('\n'), actual.split('\n')];
  const first = want.findIndex((line, i) => line !== got[i]);
  const around = (lines: string[]): string =>
    lines.slice(Math.max(0, first - 2), first + 3).join('\n');
  console.log(`-- Seed ${seed}\n${programFor(seed).join(';\n')};`);
  console.log(`-- PostgreSQL\n${around(want)}\n-- pgplume\n${around(got)}\n`);
}
