import type { TextRow } from '../../scripts/results.js';
import { tokensOf } from '../../scripts/tokens.js';
import type { Answer, AnswerResult } from './answers.js';

export interface Difference {
  /** What differs, such as `the rows`. */
  readonly subject: string;
  readonly ours: string;
  readonly theirs: string;
}

/** The OIDs of types that scripts create depend on the server's history. */
const FIRST_USER_OID = 10_000;

/**
 * The first way in which two answers to `sql` differ. `typeName` is asked only about built-in
 * types.
 */
export function differenceOf(
  sql: string,
  ours: Answer,
  theirs: Answer,
  typeName: (oid: number) => string,
): Difference | undefined {
  const outcome = ({ error, results }: Answer): string =>
    error ? `error ${error.code}: ${error.message}` : results.map(({ tag }) => tag).join(', ');
  if (ours.error || theirs.error) return differ('the outcome', outcome(ours), outcome(theirs));
  const heading = ({ columns = [] }: AnswerResult): string =>
    columns
      .map(({ name, type }) => (type < FIRST_USER_OID ? `${name} ${typeName(type)}` : name))
      .join(', ');
  for (const [i, result] of ours.results.slice(0, theirs.results.length).entries()) {
    const other = theirs.results[i];
    const found =
      differ('the columns', heading(result), heading(other)) ??
      inRows(result.rows, other.rows, isOrdered(sql));
    if (found) return found;
  }
  return (
    differ('the outcome', outcome(ours), outcome(theirs)) ??
    inLists('notice', ours.notices, theirs.notices)
  );
}

function differ(subject: string, ours: string, theirs: string): Difference | undefined {
  return ours === theirs ? undefined : { subject, ours, theirs };
}

function inLists(
  noun: string,
  ours: readonly string[],
  theirs: readonly string[],
): Difference | undefined {
  const at = (ours.length > theirs.length ? ours : theirs).findIndex(
    (_, i) => ours[i] !== theirs[i],
  );
  return at < 0
    ? undefined
    : {
        subject: `${noun} ${at + 1}`,
        ours: ours[at] ?? `no such ${noun}`,
        theirs: theirs[at] ?? `no such ${noun}`,
      };
}

function inRows(
  ourRows: readonly TextRow[],
  theirRows: readonly TextRow[],
  inOrder: boolean,
): Difference | undefined {
  const [ours, theirs] = [ourRows, theirRows].map((rows) =>
    rows.map(
      (row) =>
        `(${row.map((value) => (value === null ? 'NULL' : JSON.stringify(value))).join(', ')})`,
    ),
  );
  if (inOrder) return inLists('row', ours, theirs);
  const [ourExtra, theirExtra] = [firstUnmatched(ours, theirs), firstUnmatched(theirs, ours)];
  return differ('the rows', ourExtra ?? 'no such row', theirExtra ?? 'no such row');
}

function firstUnmatched(rows: readonly string[], others: readonly string[]): string | undefined {
  const available = new Map<string, number>();
  for (const row of others) available.set(row, (available.get(row) ?? 0) + 1);
  for (const row of rows) {
    const left = available.get(row) ?? 0;
    if (left === 0) return row;
    available.set(row, left - 1);
  }
  return undefined;
}

/** Without an ORDER BY of its own, a statement may give its rows in any order. */
function isOrdered(sql: string): boolean {
  let depth = 0;
  for (const { kind, value } of tokensOf(sql)) {
    if (kind === 'symbol' && value === '(') depth++;
    else if (kind === 'symbol' && value === ')') depth--;
    else if (depth === 0 && kind === 'word' && value === 'order') return true;
  }
  return false;
}
