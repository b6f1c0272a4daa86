// The licences of all that the bundles carry, quoted in full.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const RULE = `\n\n${'-'.repeat(80)}\n\n`;
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

/** The parser's WebAssembly is built from these, whose licences its own package leaves out. */
const PARSER_SOURCES = ['libpg_query', 'PostgreSQL'];

const textOf = (file) => readFileSync(file, 'utf8').trim();

function packageNotice(folder) {
  const { name, version, license } = JSON.parse(textOf(join(folder, 'package.json')));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
  const texts = files.map((file) => textOf(join(folder, file)));
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

function parserNotice(name) {
  return `${name}, in the WebAssembly of libpg-query\n\n${textOf(`licenses/${name}.txt`)}`;
}

/** For each package that has a file among `inputs`. */
function noticesFor(inputs) {
  const packages = new Set(inputs.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []));
  return [...[...packages].sort().map(packageNotice), ...PARSER_SOURCES.map(parserNotice)];
}

export function writeLicenses(folder, inputs) {
  const notices = ['The files in this folder include the software below.', ...noticesFor(inputs)];
  writeFileSync(join(folder, 'THIRD-PARTY-NOTICES.txt'), `${notices.join(RULE)}\n`);
}

/**
 * For a bundle that travels without the rest of the package. Bundlers and minifiers keep a comment
 * that begins with `/*!`.
 */
export function appendLicenses(bundle, inputs) {
  const notices = [`pgplume\n\n${textOf('LICENSE')}`, ...noticesFor(inputs)];
  appendFileSync(bundle, `/*!\n${notices.join(RULE).replaceAll('*/', '* /')}\n*/\n`);
}
