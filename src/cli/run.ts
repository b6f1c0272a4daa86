import { runScripts } from '../scripts/index.js';
import { findSources, textSource } from '../scripts/sources.js';
import { Engine } from '../session/engine.js';
import { Session } from '../session/session.js';
import { loadParser } from '../syntax/parser.js';
import { EXIT } from './exit-status.js';
import { endSession, localHost, scriptOptions } from './load.js';
import { showGeneratedCode } from './print/generated-code.js';
import { printEverything } from './print/listener.js';
import { stdout } from './print/terminal.js';
import { replaceFile, requireWritable } from './replace-file.js';
import type { ScriptFlags } from './script-flags.js';

export interface RunFlags extends ScriptFlags {
  readonly command?: readonly string[];
  readonly format: 'table' | 'csv' | 'json';
  readonly keepGoing?: boolean;
  readonly quiet?: boolean;
  readonly dump?: string;
  readonly showJs?: boolean;
}

export async function run(paths: readonly string[], flags: RunFlags): Promise<number> {
  const { command = [], format, keepGoing, quiet, dump } = flags;
  const options = scriptOptions({
    ...flags,
    variable: [['QUIET', quiet || dump === '-' ? 'on' : 'off'], ...(flags.variable ?? [])],
  });
  const sources = [
    ...findSources(paths, options),
    ...command.map((sql) => textSource('<command>', sql)),
  ];
  if (dump !== undefined && dump !== '-') requireWritable(dump);
  await loadParser();
  const engine = new Engine(localHost(flags));
  const session = new Session(engine);
  if (flags.showJs) showGeneratedCode(session);
  const listener = printEverything(() => Number(process.env.COLUMNS) || Infinity);
  const print = { format: format === 'table' ? 'aligned' : format } as const;
  const { status } = runScripts(session, sources, listener, { ...options, keepGoing, print });
  endSession(session, status === 'ok');
  if (dump !== undefined && status === 'ok') await writeDump(engine, dump);
  return EXIT[status];
}

async function writeDump(engine: Engine, path: string): Promise<void> {
  const { dumpDatabase } = await import('../dump/index.js');
  const session = new Session(engine, { settings: [['statement_timeout', '0']] });
  session.startQuery('');
  session.perform(() => {
    const parts = dumpDatabase(session.cx);
    if (path === '-') stdout.writeAll(parts);
    else replaceFile(path, parts);
  });
}
