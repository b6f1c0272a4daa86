import { constants } from 'node:os';
import { sqlError } from '../errors/sql-error.js';
import type { Destination } from '../testing/connecting/destination.js';
import { Server } from '../testing/server/server.js';
import { EXIT } from './exit-status.js';
import { formatDiagnostic } from './print/diagnostics.js';
import { stderr } from './print/terminal.js';
import type { ScriptFlags } from './script-flags.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A shell reports a death by signal as this plus its number. */
const SIGNALLED = 128;
/** A second Ctrl-C abandons the cleaning up, unless it is the first one passed on by npm or such. */
const ECHO_MS = 2000;

function report(severity: 'error' | 'warning', message: string, detail?: string): void {
  stderr.write(formatDiagnostic({ severity, code: '55006', message, detail }, stderr.colors));
}

function nameLeftovers({ leftovers, doubtfulRoles }: Server): void {
  for (const { what, obstacle } of leftovers)
    report('error', `${what} is left on the server`, obstacle);
  for (const name of doubtfulRoles)
    report('warning', `role ${name} appeared during the run, and is left as it may not be ours`);
}

/** Runs `work`, and drops what it has made on the server however that ends. */
export async function usingServer(
  destination: Destination,
  flags: ScriptFlags,
  work: (server: Server) => Promise<number>,
): Promise<number> {
  const server = new Server(destination, flags.timeout, flags.locale);
  let interruption: Promise<never> | undefined;
  let interruptedAt = 0;
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    const exit = (): never => process.exit(SIGNALLED + constants.signals[signal]);
    if (interruption) {
      if (performance.now() - interruptedAt > ECHO_MS) exit();
      return;
    }
    interruptedAt = performance.now();
    interruption = server.close().then(exit);
    // The names come first, in case we are killed before they have gone.
    const made = server.leftovers.map(({ what }) => what).join(', ');
    stderr.write(made ? `\nInterrupted. Dropping ${made}...\n` : '\nInterrupted.\n');
    if (!made) exit();
  };
  const atExit = (): void => nameLeftovers(server);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  process.on('exit', atExit);
  let status: number;
  try {
    status = await work(server);
  } finally {
    await server.close();
    await interruption;
    for (const signal of SIGNALS) process.off(signal, interrupt);
    process.off('exit', atExit);
    nameLeftovers(server);
  }
  return server.leftovers.length > 0 ? EXIT.usage : status;
}

/** Refuses a URL among the sources, because "file not found" would print the URL's password. */
export function refuseUrls(paths: readonly string[]): void {
  if (paths.some((path) => /^postgres(?:ql)?:\/\//.test(path)))
    throw sqlError('invalid_parameter_value', 'a URL was given in place of a source', {
      hint: 'Write --url before it.',
    });
}
