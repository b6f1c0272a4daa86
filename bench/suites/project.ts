// Lays out the files that the suites run on. This happens before any clock starts, and every engine
// gets the same files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Postgres } from '../../scripts/postgres.js';
import { filesIn } from '../measuring.js';
import { readModel } from './model.js';
import { tableScripts } from './table-scripts.js';

/** The paths of its files. */
export interface Project {
  readonly pgtap: string;
  readonly migrations: string;
  readonly model: string;
  readonly scripts: readonly string[];
}

function pgtapSource(): string {
  const entry = createRequire(import.meta.url).resolve('@electric-sql/pglite-pgtap');
  const archive = join(dirname(entry), 'pgtap.tar.gz');
  return execFileSync('tar', ['-xzOf', archive, 'share/postgresql/extension/pgtap.sql'], {
    encoding: 'utf8',
  });
}

export async function layOutProject(postgres: Postgres): Promise<Project> {
  const folder = mkdtempSync(join(tmpdir(), 'pgplume-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const write = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const migrations = filesIn('bench/suites/migrations')
    .map((file) => readFileSync(file, 'utf8'))
    .join('\n');
  const model = await postgres.inScratchDatabase((config) => readModel(config, migrations));
  const generated = [...tableScripts(model)].map(([name, text]) => write(`${name}.sql`, text));
  return {
    pgtap: write('pgtap.sql', pgtapSource()),
    migrations: write('migrations.sql', migrations),
    model: write('model.json', JSON.stringify(model)),
    scripts: [...filesIn('bench/suites/tap'), ...generated],
  };
}
