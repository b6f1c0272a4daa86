import { statSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { statusOf } from '../failure.js';
import { stderr } from '../print/terminal.js';

/** An editor may save a file in several steps. */
const SETTLE_MS = 100;

/**
 * Runs `work` now, and again after each change to these files or to the `.sql` files of these
 * folders.
 */
export async function keepRunning(
  paths: readonly string[],
  work: () => Promise<number>,
): Promise<never> {
  let hasChanged: boolean;
  let wake = (): void => undefined;
  for (const path of paths) {
    // Many editors replace a file rather than write to it, which only its folder sees.
    const isFolder = statSync(path).isDirectory();
    watch(isFolder ? path : dirname(path), (_, name) => {
      if (name !== null && !(isFolder ? /\.sql$/i.test(name) : name === basename(path))) return;
      hasChanged = true;
      wake();
    });
  }
  for (;;) {
    hasChanged = false;
    await statusOf(work);
    stderr.write('\nWatching for changes. Press Ctrl-C to stop.\n');
    if (!hasChanged)
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  }
}
