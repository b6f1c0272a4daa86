import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const GUIDE = readFileSync('CONTRIBUTING.md', 'utf8');

/** A code block that follows a comment with a path is quoted from that file. */
const EXCERPTS = Array.from(
  GUIDE.matchAll(/<!-- (\S+) -->\s+```\w+\n([^]*?)```/g),
  ([, path, text]) => [path, text],
);

const unspaced = (text) => text.replace(/\s+/g, ' ').trim();

test.each(EXCERPTS)('the guide quotes %s as it is', (path, text) => {
  expect(unspaced(readFileSync(path, 'utf8'))).toContain(unspaced(text));
});

test('every file that the guide names exists', () => {
  const paths = Array.from(GUIDE.matchAll(/`((?:src|test|docs)\/[^`\s]*)`/g), ([, path]) => path);
  expect(paths).not.toEqual([]);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
