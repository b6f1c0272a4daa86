import { SqlError } from '../../errors/sql-error.js';
import type { ScriptListener } from '../../scripts/client.js';
import type { Diagnostic } from '../../scripts/diagnostics.js';
import { FileError } from '../../scripts/file-error.js';
import type { Excerpt } from '../../scripts/places.js';
import type { Result } from '../../scripts/results.js';
import { copiedRows, type Answer, type AnswerResult } from './answers.js';

/** A statement that a script has sent, with psql's variables replaced. */
export interface Sent {
  readonly statement: Excerpt;
  /** For COPY FROM STDIN. */
  readonly data: string;
  /** What AUTOCOMMIT and ON_ERROR_ROLLBACK have added to it. */
  readonly before?: readonly string[];
  readonly after?: readonly string[];
}

/** A statement, and what came back. */
export interface Step extends Sent {
  readonly answer: Answer;
  /** The error of `answer`, placed in the user's files. */
  readonly failure?: Diagnostic;
}

/** Listens to scripts, so that what they did can be read, or done again on a server. */
export class Recording implements ScriptListener {
  readonly steps: Step[] = [];
  /**
   * The first error that is the script's own rather than a statement's, such as an unknown
   * backslash command.
   */
  scriptFailure: Diagnostic | undefined = undefined;
  hasUnreadableFile = false;
  private notices: string[] = [];
  private data = '';
  private additions = { before: [] as string[], after: [] as string[] };
  private failure: Diagnostic | undefined = undefined;

  readonly copyData = (text: string): void => {
    this.data += text;
  };

  added(when: 'before' | 'after', sql: string): void {
    this.additions[when].push(sql);
  }

  notice({ severity, message }: Diagnostic): void {
    this.notices.push(`${severity.toUpperCase()}: ${message}`);
  }

  error(diagnostic: Diagnostic, error: SqlError, statement: Excerpt | undefined): void {
    const isFileError = error instanceof FileError;
    this.hasUnreadableFile ||= isFileError;
    // Only an error that the database has raised has a context.
    if (statement && error.context && !isFileError) this.failure = diagnostic;
    else this.scriptFailure ??= diagnostic;
  }

  executed(statement: Excerpt, outcome: readonly Result[] | SqlError): void {
    const { notices, data, failure } = this;
    const answer =
      outcome instanceof SqlError
        ? { results: [], notices, error: { code: outcome.code, message: outcome.message } }
        : { results: outcome.map(asAnswer), notices };
    this.steps.push({ statement, data, answer, failure, ...this.additions });
    this.additions = { before: [], after: [] };
    this.notices = [];
    this.data = '';
    this.failure = undefined;
  }
}

function asAnswer({ tag, table, copyOutput = '' }: Result): AnswerResult {
  const columns = table?.columns.map(({ name, type }) => ({ name, type: type.oid }));
  return { tag, columns, rows: table?.rows ?? copiedRows(copyOutput) };
}
