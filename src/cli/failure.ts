import { SqlError } from '../errors/sql-error.js';
import { EXIT } from './exit-status.js';
import { formatDiagnostic } from './print/diagnostics.js';
import { stderr } from './print/terminal.js';

/**
 * Runs a command. An `SqlError` that escapes it is about its arguments, such as a file that cannot
 * be read.
 */
export async function statusOf(command: () => number | Promise<number>): Promise<number> {
  try {
    return await command();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const { code, message, fields } = error;
    stderr.write(
      formatDiagnostic({ severity: 'error', code, message, hint: fields.hint }, stderr.colors),
    );
    return EXIT.usage;
  }
}
