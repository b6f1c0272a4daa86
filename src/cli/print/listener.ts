import type { ScriptListener } from '../../scripts/client.js';
import { formatDiagnostic, formatNotice } from './diagnostics.js';
import { formatTable } from './tables.js';
import { stderr, stdout } from './terminal.js';

/**
 * Prints only what goes to standard error, for when scripts are loaded rather than run for their
 * results.
 */
export const PRINT_REPORTS: ScriptListener = {
  warning: (text) => stderr.write(text),
  notice(diagnostic) {
    const { place, severity } = diagnostic;
    const notice = formatNotice(diagnostic, stderr.colors);
    stderr.write(
      place && severity === 'warning'
        ? `${place.file}:${place.line}:${place.column}: ${notice}`
        : notice,
    );
  },
  error: (diagnostic) => stderr.write(formatDiagnostic(diagnostic, stderr.colors)),
};

export function printEverything(screenWidth?: () => number): ScriptListener {
  return {
    ...PRINT_REPORTS,
    table: (table, options) => stdout.writeAll(formatTable(table, options, screenWidth?.())),
    text: (text) => stdout.write(text),
  };
}
