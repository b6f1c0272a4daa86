import { sqlError, type ReportFields, type SqlError } from '../../errors/sql-error.js';
import type { CopyInput } from '../../execute/context.js';
import type { CopyFormat } from './options.js';

export function badFormat(message: string, fields?: ReportFields): SqlError {
  return sqlError('bad_copy_file_format', message, fields);
}

/**
 * Splits COPY data into records. The first line ending sets the style that all the others must
 * have.
 */
export class LineReader {
  /** The number of the line being read, from 1. Line breaks inside a quoted value count. */
  number = 0;
  private readonly chunks: Iterator<string>;
  private data = '';
  private offset = 0;
  private ending: string | undefined = undefined;
  /** Finds the next character that is not simply part of a line. */
  private readonly special: RegExp;

  constructor(
    input: CopyInput,
    private readonly format: CopyFormat,
  ) {
    this.chunks = (typeof input === 'string' ? [input] : input)[Symbol.iterator]();
    const code = (format.csv ? format.quote : '\\').charCodeAt(0).toString(16).padStart(2, '0');
    this.special = new RegExp(`[\\r\\n\\x${code}]`, 'g');
  }

  /** The next record, or `undefined` at the end of the data. */
  next(): string | undefined {
    const { special } = this;
    if (this.offset >= this.data.length) this.readMore();
    const { data, offset: start } = this;
    const number = this.number++;
    if (start >= data.length) return undefined;
    special.lastIndex = start;
    while (special.test(data)) {
      const at = special.lastIndex - 1;
      if (data[at] === '\n' || data[at] === '\r') {
        this.offset = at + this.endingAt(at).length;
        return data.slice(start, at);
      }
      if (!this.format.csv && data[at + 1] === '.') return this.endOfData(start, at);
      special.lastIndex = this.format.csv ? this.afterQuoted(at + 1) : at + 2;
    }
    if (this.readMore()) {
      this.number = number;
      return this.next();
    }
    this.offset = this.data.length;
    return this.data;
  }

  /**
   * Drops what has been read and at least doubles the rest, so that rescanning a long record stays
   * linear.
   */
  private readMore(): boolean {
    const rest = this.data.slice(this.offset);
    this.data = rest;
    this.offset = 0;
    while (this.data.length <= 2 * rest.length) {
      const chunk = this.chunks.next();
      if (chunk.done) break;
      this.data += chunk.value;
    }
    return this.data.length > rest.length;
  }

  private endingAt(at: number): string {
    const found =
      this.data[at] === '\r' && this.ending !== '\r' && this.data[at + 1] === '\n'
        ? '\r\n'
        : this.data[at];
    this.ending ??= found;
    if (found === this.ending) return found;
    const [name, escape] = found === '\n' ? ['newline', '\\n'] : ['carriage return', '\\r'];
    throw this.format.csv
      ? badFormat(`unquoted ${name} found in data`, {
          hint: `Use quoted CSV field to represent ${name}.`,
        })
      : badFormat(`literal ${name} found in data`, {
          hint: `Use "${escape}" to represent ${name}.`,
        });
  }

  private afterQuoted(start: number): number {
    const { data } = this;
    const { quote, escape } = this.format;
    const lineBreak = this.ending === '\n' ? '\n' : '\r';
    for (let at = start; at < data.length; at++) {
      if (data[at] === quote) return at + 1;
      if (data[at] === escape && (data[at + 1] === quote || data[at + 1] === escape)) at++;
      else if (data[at] === lineBreak) this.number++;
    }
    return data.length;
  }

  /** Checks the marker `\.`, which ends the data in the text format, and skips what follows it. */
  private endOfData(start: number, at: number): undefined {
    const following = this.data[at + 2];
    if (following !== '\n' && following !== '\r')
      throw badFormat('end-of-copy marker is not alone on its line');
    if (this.ending !== undefined && !this.data.startsWith(this.ending, at + 2)) {
      throw badFormat('end-of-copy marker does not match previous newline style');
    }
    if (at > start) throw badFormat('end-of-copy marker is not alone on its line');
    this.offset = this.data.length;
    return undefined;
  }
}
