import { execFile, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

const COMMAND = resolve(process.env.PGPLUME_DIST ?? 'dist', 'cli.cjs');

export interface Ending {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Starts the built command. */
export function pgplume(
  args: readonly string[],
  cwd = '.',
): Promise<Ending> & { readonly child: ChildProcess } {
  let child!: ChildProcess;
  const ended = new Promise<Ending>((settle) => {
    const options = { cwd, env: { ...process.env, NO_COLOR: '1' } };
    child = execFile(process.execPath, [COMMAND, ...args], options, (_, stdout, stderr) =>
      settle({ status: child.exitCode, stdout, stderr }),
    );
  });
  return Object.assign(ended, { child });
}

/** A folder with these files, which lasts until the test ends. */
export function folderWith(files: Readonly<Record<string, string>>): string {
  const folder = mkdtempSync(join(tmpdir(), 'pgplume-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
