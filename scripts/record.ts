// Records the transcripts of the given golden scripts, or of all, from real PostgreSQL 18.
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { EXCHANGES, playExchanges } from '../test/protocol/exchanges.js';
import {
  goldenScripts,
  localeOf,
  transcriptOf,
  transcriptPath,
} from '../test/support/transcript.js';
import { startPostgres } from './postgres.js';

const scripts =
  process.argv.length > 2
    ? process.argv.slice(2)
    : [...goldenScripts('test/golden'), ...goldenScripts('test/locales'), EXCHANGES];
const postgres = await startPostgres();
for (const script of scripts) {
  const text = readFileSync(script, 'utf8');
  const transcript = await postgres.inScratchDatabase(
    (config) =>
      script === EXCHANGES
        ? playExchanges(connect(config.port, config.host))
        : transcriptOf(text, config),
    localeOf(text),
  );
  writeFileSync(transcriptPath(script), transcript);
  console.log(transcriptPath(script));
}
