import type { TextRow } from '../../scripts/results.js';

/** What a database says to one statement, in the terms that the wire protocol has. */
export interface Answer {
  readonly results: readonly AnswerResult[];
  /** Each as `NOTICE: text`. */
  readonly notices: readonly string[];
  readonly error?: AnswerError;
}

export interface AnswerResult {
  readonly tag: string;
  readonly columns?: readonly { readonly name: string; readonly type: number }[];
  readonly rows: readonly TextRow[];
}

export interface AnswerError {
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly where?: string;
}

/** The data of COPY TO STDOUT, as a row for each line. */
export function copiedRows(data: string): TextRow[] {
  return data
    .split('\n')
    .slice(0, -1)
    .map((line) => [line]);
}
