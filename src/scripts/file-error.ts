import { getSystemErrorMap } from 'node:util';
import { codeOf, type Condition } from '../errors/conditions.js';
import { SqlError } from '../errors/sql-error.js';
import type { Place } from './places.js';

/**
 * A file that cannot be read or written. It is an `SqlError` because COPY meets it in the middle of
 * a statement.
 */
export class FileError extends SqlError {
  constructor(
    condition: Condition,
    message: string,
    hint?: string,
    readonly place?: Place,
  ) {
    super(codeOf(condition), message, { hint });
  }
}

const CONDITIONS = new Map<string | undefined, Condition>([
  ['ENOENT', 'undefined_file'],
  ['EACCES', 'insufficient_privilege'],
  ['EPERM', 'insufficient_privilege'],
  ['EISDIR', 'wrong_object_type'],
  ['ENOTDIR', 'wrong_object_type'],
  ['ENOSPC', 'disk_full'],
]);

/** Runs a call of the file system, and puts its failure in PostgreSQL's words. */
export function usingFile<T>(path: string, purpose: 'reading' | 'writing', work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Error && 'code' in thrown)) throw thrown;
    const { code, errno = 0, message } = thrown as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new FileError(
      CONDITIONS.get(code) ?? 'io_error',
      `could not open file "${path}" for ${purpose}: ${reason[0].toUpperCase()}${reason.slice(1)}`,
    );
  }
}
