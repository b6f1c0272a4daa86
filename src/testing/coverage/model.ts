/** Lines count from 1 and columns from 0. The end is exclusive. */
export interface SourceSpan {
  start: { line: number; column: number };
  end: { line: number; column: number };
}

/**
 * One file's coverage, in the format of Istanbul's `coverage-final.json`. `s`, `f` and `b` count
 * what the maps list.
 */
export interface FileCoverage {
  path: string;
  statementMap: Record<number, SourceSpan>;
  fnMap: Record<number, { name: string; decl: SourceSpan; loc: SourceSpan; line: number }>;
  branchMap: Record<
    number,
    { type: string; loc: SourceSpan; locations: SourceSpan[]; line: number }
  >;
  s: Record<number, number>;
  f: Record<number, number>;
  b: Record<number, number[]>;
}

export interface Tally {
  readonly covered: number;
  readonly total: number;
  /** Rounded down to one decimal, and 100 if there is nothing to cover. */
  readonly percent: number;
}

export interface CoverageSummary {
  readonly statements: Tally;
  readonly branches: Tally;
  readonly routines: Tally;
}

/** How much of the PL/pgSQL in some files has run. */
export interface CoverageReport extends CoverageSummary {
  readonly files: FileCoverage[];
  /** The text of an `lcov.info`. */
  readonly lcov: string;
}
