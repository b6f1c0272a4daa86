import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PageNames } from '../../src/testing/coverage/page-names.js';
import { folderWith, pgplume } from '../support/tools.js';

test('sources whose names become alike keep a page each', async () => {
  const names = ['q#1.sql', 'q_1.sql', 'q%1.sql', 'index'];
  const folder = folderWith({
    ...Object.fromEntries(
      names.map((name, i) => [
        name,
        `create procedure p${i}() language plpgsql as $$ begin null; end $$;`,
      ]),
    ),
    'test.sql': 'call p0();',
  });
  await pgplume(
    ['test', 'test.sql', '--coverage', ...names.map((name) => `--setup=${name}`)],
    folder,
  );
  const pages = readdirSync(join(folder, 'coverage')).filter((name) => name.endsWith('.html'));
  const shown = pages.flatMap(
    (page) => readFileSync(join(folder, 'coverage', page), 'utf8').match(/procedure p\d/) ?? [],
  );
  expect(shown.sort()).toEqual(names.map((_, i) => `procedure p${i}`));
  expect(pages).toHaveLength(names.length + 1);
});

test.skipIf(process.platform === 'win32')(
  'names differ also where case and composition do not count',
  () => {
    const names = new PageNames();
    const paths = ['/a/é.sql', '/a/E\u0301.sql', '/A/é.sql', '/a/é.sql.html/b.sql', '/a/b.sql'];
    expect(paths.map((path) => names.pathFor(path))).toEqual([
      '/a/é.sql',
      '/a/E\u0301.sql~2',
      '/A~2/é.sql',
      '/a/é.sql.html~2/b.sql',
      '/a/b.sql',
    ]);
  },
);
