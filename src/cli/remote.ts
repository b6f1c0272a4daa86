import { constants } from 'node:os';
import { sqlError } from '../errors/sql-error.js';
import { Server } from '../testing/compare/server.js';
import { statusOf } from './failure.js';
import { stderr } from './print/terminal.js';
import type { ScriptFlags } from './script-flags.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A shell reports a death by signal as this plus its number. */
const SIGNALLED = 128;

/** Runs `work`, and drops what it has made on the server however that ends. */
export async function usingServer(
  url: URL,
  flags: ScriptFlags,
  work: (server: Server) => Promise<number>,
): Promise<number> {
  const server = new Server(url, flags.timeout);
  let interruption: Promise<never> | undefined;
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    stderr.write('\nInterrupted. Dropping the scratch database...\n');
    interruption ??= statusOf(() => server.close().then(() => 0)).then(() =>
      process.exit(SIGNALLED + constants.signals[signal]),
    );
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(server);
  } finally {
    await (interruption ?? server.close());
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Refuses a URL among the sources, because "file not found" would print the URL's password. */
export function refuseUrls(paths: readonly string[]): void {
  if (paths.some((path) => /^postgres(?:ql)?:\/\//.test(path)))
    throw sqlError('invalid_parameter_value', 'a URL was given in place of a source', {
      hint: 'Write --url before it.',
    });
}
