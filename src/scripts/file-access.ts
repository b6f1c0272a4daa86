import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { SqlError } from '../errors/sql-error.js';
import type { FileAccess } from '../execute/context.js';
import { FileError, usingFile } from './file-error.js';
import { readText, type ReadOptions } from './sources.js';

export function writeText(path: string, text: string): void {
  usingFile(path, 'writing', () => writeFileSync(path, text));
}

/** Lets COPY use this machine's files, which it reads in the same way as scripts. */
export function localFiles(options: ReadOptions = {}): FileAccess {
  return {
    read: (path) =>
      asStatementError(() => [...readText(path === '-' ? resolve(path) : path, options)].join('')),
    write: (path, text) => asStatementError(() => writeText(path, text)),
  };
}

/** To the script, a file that the server cannot use is an SQL error like any other. */
function asStatementError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new SqlError(error.code, error.message, {
      ...error.fields,
      detail: error.place && `See line ${error.place.line}.`,
    });
  }
}
