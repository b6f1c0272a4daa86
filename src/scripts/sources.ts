import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { linesOf } from '../syntax/script-text.js';
import { decode } from './decoding.js';
import { FileError, usingFile } from './file-error.js';

/** A script, which is read only as it runs. */
export interface Source {
  /** The name that messages show. */
  readonly name: string;
  /** Absent unless the source is a file. */
  readonly path?: string;
  /** The lines, each with its line feed. Throws a `FileError`. */
  lines(): Iterator<string>;
}

export interface ReadOptions {
  /** A label from `encodingCalled`, for files that have no byte-order mark. */
  readonly encoding?: string;
  /** `total` is 0 for a pipe. */
  readonly onProgress?: (name: string, bytes: number, total: number) => void;
}

export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 1 << 16;
/** Enough to hold a byte-order mark. */
const LEAST_FIRST_CHUNK = 4;
const RETRY_MS = 5;

/**
 * The sources that some paths name: files, the `.sql` files of folders in natural order, and `-`.
 * Throws a `FileError` if one cannot be read.
 */
export function findSources(paths: readonly string[], options: ReadOptions = {}): Source[] {
  return paths.flatMap(filesAt).map((path) => fileSource(path, options));
}

export function fileSource(path: string, options: ReadOptions = {}): Source {
  if (path !== STANDARD_INPUT) usingFile(path, 'reading', () => accessSync(path, constants.R_OK));
  const lines = (): Generator<string> => linesOf(readText(path, options));
  return path === STANDARD_INPUT ? { name: nameOf(path), lines } : { name: path, path, lines };
}

export function textSource(name: string, text: string): Source {
  return { name, lines: () => linesOf([text]) };
}

/** The text of a file or of `-`, in chunks. */
export function readText(path: string, options: ReadOptions): Generator<string> {
  return decode(nameOf(path), readBytes(path, options), options.encoding);
}

function nameOf(path: string): string {
  return path === STANDARD_INPUT ? '<stdin>' : path;
}

function filesAt(path: string): string[] {
  if (path === STANDARD_INPUT) return [path];
  return usingFile(path, 'reading', () => {
    if (!statSync(path).isDirectory()) return [path];
    const files = readdirSync(path)
      .filter((name) => /^[^.].*\.sql$/is.test(name))
      .sort(compareNaturally)
      .map((name) => join(path, name))
      .filter((file) => !statSync(file).isDirectory());
    if (files.length === 0)
      throw new FileError('undefined_file', `folder "${path}" has no .sql files`);
    return files;
  });
}

/**
 * Runs of digits compare as numbers. No locale is consulted, so the order is the same on every
 * machine.
 */
function compareNaturally(a: string, b: string): number {
  const key = (name: string): string =>
    name
      .toLowerCase()
      .replace(/\.sql$/, '')
      .replace(/\d+/g, (digits) => digits.padStart(32, '0'));
  if (key(a) === key(b)) return a < b ? -1 : 1;
  return key(a) < key(b) ? -1 : 1;
}

function* readBytes(path: string, { onProgress }: ReadOptions): Generator<Uint8Array> {
  const name = nameOf(path);
  const file = path === STANDARD_INPUT ? 0 : usingFile(name, 'reading', () => openSync(path, 'r'));
  try {
    const { size } = usingFile(name, 'reading', () => fstatSync(file));
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let total = 0, filled = 0; ;) {
      const count = usingFile(name, 'reading', () => readWaiting(file, buffer.subarray(filled)));
      total += count;
      filled += count;
      if (count > 0 && total < LEAST_FIRST_CHUNK) continue;
      if (filled > 0) yield buffer.subarray(0, filled);
      if (count === 0) return;
      filled = 0;
      onProgress?.(name, total, size);
    }
  } finally {
    if (path !== STANDARD_INPUT) closeSync(file);
  }
}

/**
 * Standard input may have been left non-blocking by another program, and Windows ends a pipe with
 * an error.
 */
function readWaiting(file: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(file, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
