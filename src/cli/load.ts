import { isMemoryLow } from '../library/memory.js';
import '../library/start-parser.js';
import type { Engine, Host } from '../session/engine.js';
import { Session } from '../session/session.js';
import { helpFor } from '../check/hints/index.js';
import type { ScriptOptions } from '../scripts/client.js';
import { localFiles } from '../scripts/file-access.js';
import { runScripts } from '../scripts/index.js';
import { findSources } from '../scripts/sources.js';
import { localeTag } from '../types/locales.js';
import { EXIT } from './exit-status.js';
import { PRINT_REPORTS } from './print/listener.js';
import { readingProgress } from './print/progress.js';
import { stderr } from './print/terminal.js';
import type { ScriptFlags } from './script-flags.js';

export function scriptOptions({ variable, encoding }: ScriptFlags): ScriptOptions {
  return { variables: variable, encoding, onProgress: readingProgress(), explain: helpFor };
}

/** For a database that runs the user's own scripts, and so may use their files. */
export function localHost({ timeout, encoding, locale }: ScriptFlags): Host {
  return { timeout, locale: localeTag(locale), files: localFiles({ encoding }), isMemoryLow };
}

/**
 * Runs sources in a session of their own, showing only notices and errors. Gives an exit status.
 */
export function loadSources(engine: Engine, paths: readonly string[], flags: ScriptFlags): number {
  const options = scriptOptions(flags);
  const session = new Session(engine);
  const { status } = runScripts(session, findSources(paths, options), PRINT_REPORTS, options);
  endSession(session, status === 'ok');
  return EXIT[status];
}

export function endSession(session: Session, hasSucceeded: boolean): void {
  stderr.status('');
  if (hasSucceeded && session.status !== 'idle')
    stderr.write(
      `${stderr.colors.yellow('WARNING:')}  the last transaction was never committed, and has been rolled back\n`,
    );
  session.close();
}
