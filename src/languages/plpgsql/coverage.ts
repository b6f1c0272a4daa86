import type { Context } from '../../builtins/context.js';
import type { Routine } from '../../catalog/routines.js';
import type { Body, SourceRange, Statement } from './ast.js';

/** Something whose executions are counted. The branches of one statement share its `statement`. */
export interface CoveragePoint extends SourceRange {
  readonly kind: 'routine' | 'statement' | 'branch';
  readonly statement: Statement;
}

export interface CoverageRecorder {
  /**
   * The counters for `coveragePoints(body)`, in that order. Called each time the body runs;
   * `routine` is undefined for a DO block.
   */
  countersFor(routine: Routine | undefined, body: Body): Float64Array;
}

class Coverage {
  recorder: CoverageRecorder | undefined = undefined;
}

/**
 * Makes the connection run routines with counters compiled in. Call it before any routine has run.
 */
export function recordCoverage(cx: Context, recorder: CoverageRecorder): void {
  cx.state(Coverage).recorder = recorder;
}

export function coverageRecorder(cx: Context): CoverageRecorder | undefined {
  return cx.state(Coverage).recorder;
}

/**
 * The points of a body, keyed by the node that each counts: the body, a statement, a branch or a
 * handler. An ELSE, including the implicit one of an IF, is keyed by its statement's `branches`.
 */
export function coveragePoints(body: Body): Map<object, CoveragePoint> {
  const points = new Map<object, CoveragePoint>();
  const add = (
    node: object,
    kind: CoveragePoint['kind'],
    statement: Statement,
    { start, end }: SourceRange,
  ): void => {
    points.set(node, { kind, statement, start, end });
  };
  add(body, 'routine', body.block, body.block);
  for (const statement of [...body.statements, body.block].sort((a, b) => a.start - b.start)) {
    if (statement.kind === 'block') {
      for (const handler of statement.exceptions?.handlers ?? [])
        add(handler, 'branch', statement, handler);
      continue;
    }
    add(statement, 'statement', statement, statement);
    if (statement.kind !== 'if' && statement.kind !== 'case') continue;
    for (const branch of statement.branches) add(branch, 'branch', statement, branch);
    const { otherwise = [] } = statement;
    const range =
      otherwise.length > 0 ? { start: otherwise[0].start, end: otherwise.at(-1)!.end } : statement;
    if (statement.kind === 'if' || statement.otherwise)
      add(statement.branches, 'branch', statement, range);
  }
  return points;
}
