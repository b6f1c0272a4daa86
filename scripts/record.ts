// Records the transcripts of the given golden scripts, or of all, from real PostgreSQL 18.
import { readFileSync, writeFileSync } from 'node:fs';
import { goldenScripts, transcriptOf, transcriptPath } from '../test/support/transcript.js';
import { startPostgres } from './postgres.js';

const scripts = process.argv.length > 2 ? process.argv.slice(2) : goldenScripts('test/golden');
const postgres = await startPostgres();
for (const script of scripts) {
  writeFileSync(
    transcriptPath(script),
    await postgres.inScratchDatabase((config) => transcriptOf(readFileSync(script, 'utf8'), config)),
  );
  console.log(transcriptPath(script));
}
