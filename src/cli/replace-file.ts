import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { usingFile } from '../scripts/file-error.js';
import { announceDraft } from './drafts.js';
import { batched } from './print/terminal.js';

/** Fails at the start, so that a long run does not end by finding that it has nowhere to write. */
export function requireWritable(path: string): void {
  usingFile(path, 'writing', () =>
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK),
  );
}

/**
 * Writes beside the file and renames, so that it is never seen half written. A link and the file's
 * mode are kept.
 */
export function replaceFile(path: string, parts: Iterable<string>): void {
  usingFile(path, 'writing', () => {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile()) return writeFileSync(path, [...parts].join(''));
    const target = old ? realpathSync(path) : path;
    const draft = `${target}.${process.pid}.tmp`;
    announceDraft(draft);
    const file = openSync(draft, 'wx');
    try {
      try {
        if (old) fchmodSync(file, old.mode);
        for (const text of batched(parts)) writeFileSync(file, text);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
