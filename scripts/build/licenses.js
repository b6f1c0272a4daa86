import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PREAMBLE = `The files in this folder include the packages below.

The WebAssembly of libpg-query, which browser.js includes, is built from libpg_query (BSD 3-Clause licence,
https://github.com/pganalyze/libpg_query/blob/HEAD/LICENSE) and from the parser of PostgreSQL (PostgreSQL licence,
https://www.postgresql.org/about/licence/; copyright the PostgreSQL Global Development Group and the Regents of the
University of California).`;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** Writes out the licence of each package that has a file among `inputs`. */
export function writeLicenses(folder, inputs) {
  const packages = new Set(
    inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  );
  const notices = [PREAMBLE, ...[...packages].sort().map(noticeOf)];
  writeFileSync(
    join(folder, 'THIRD-PARTY-NOTICES.txt'),
    `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`,
  );
}
