import { notice, raise, sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { holdPinnedCursors } from '../../../execute/cursors/registry.js';
import type { RowSink } from '../../../execute/executable.js';
import type { Row } from '../../../types/value.js';
import { extraCheck } from '../extra-checks.js';
import type { RoutineFrame } from './frame.js';
import type { CommandKind, Query } from './query.js';

const TOO_MANY_ROWS = 'query returned more than one row';

export function discardRow(): void {}

/** The error for a statement that returns rows but has no INTO. */
export function refuseRows(kind: CommandKind): never {
  const hint =
    kind === 'select'
      ? 'If you want to discard the results of a SELECT, use PERFORM instead.'
      : undefined;
  throw sqlError('syntax_error', 'query has no destination for result data', { hint });
}

interface FirstRow {
  row: Row | undefined;
  readonly sink: RowSink;
}

/**
 * One INTO clause. Generated code sets FOUND between `run` and `check`, because FOUND changes even
 * if the check fails.
 */
export class IntoClause {
  /** The kind of the statement that has just been run. */
  kind: CommandKind = 'utility';

  constructor(
    private readonly strict: boolean,
    private readonly printsParameters: boolean,
    /** EXECUTE runs its query to the end, and objects to a second row only under STRICT. */
    private readonly isDynamic: boolean,
  ) {}

  /** For one run of the query, which the generated code starts, to save a frame of the stack. */
  collector(cx: ExecutionContext): FirstRow {
    let wanted = 1;
    if (this.isDynamic) wanted = Infinity;
    else if (this.strict || extraCheck(cx, 'too_many_rows')) wanted = 2;
    const collector: FirstRow = {
      row: undefined,
      sink: (row) => {
        collector.row ??= row;
        wanted--;
        return wanted <= 0;
      },
    };
    return collector;
  }

  /** Reports too few or too many rows, once the query has run. */
  check(cx: ExecutionContext, frame: RoutineFrame, query: Query, values: Row): void {
    const { strict, isDynamic, kind } = this;
    if (!frame.columns)
      throw sqlError('syntax_error', 'INTO used with a command that cannot return data');
    if (frame.rowCount === 0 && strict) {
      const detail = this.detail(cx, query, values);
      raise(sqlError('no_data_found', 'query returned no rows', { detail }));
    }
    if (frame.rowCount <= 1 || (isDynamic && !strict)) return;
    const level = strict || kind === 'change' ? 'errors' : extraCheck(cx, 'too_many_rows');
    if (!level) return;
    const hint = isDynamic
      ? undefined
      : 'Make sure the query returns a single row, or use LIMIT 1.';
    const fields = { detail: this.detail(cx, query, values), hint };
    if (level === 'errors') raise(sqlError('too_many_rows', TOO_MANY_ROWS, fields));
    cx.report(notice('WARNING', TOO_MANY_ROWS, fields, 'too_many_rows'));
  }

  private detail(cx: ExecutionContext, query: Query, values: Row): string | undefined {
    const parameters = this.printsParameters ? query.parameters(cx, values) : [];
    const list = parameters.map(
      ([name, text]) => `${name} = ${text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`}`,
    );
    return list.length > 0 ? `parameters: ${list.join(', ')}` : undefined;
  }
}

/**
 * COMMIT or ROLLBACK. `isProtected` says that the statement is in a block with an EXCEPTION clause.
 */
export function endTransaction(
  cx: ExecutionContext,
  how: 'commit' | 'rollback',
  chain: boolean,
  atomic: boolean,
  isProtected: boolean,
): void {
  if (atomic) throw sqlError('invalid_transaction_termination', 'invalid transaction termination');
  if (isProtected) {
    throw sqlError(
      'invalid_transaction_termination',
      `cannot ${how === 'commit' ? how : 'roll back'} while a subtransaction is active`,
    );
  }
  holdPinnedCursors(cx);
  cx.restartTransaction(how, chain);
}
