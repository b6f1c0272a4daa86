import { notice, sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { holdPinnedCursors } from '../../../execute/cursors/registry.js';
import type { Row } from '../../../types/value.js';
import { extraCheck } from '../extra-checks.js';
import type { RoutineFrame } from './frame.js';
import type { Query } from './query.js';

const TOO_MANY_ROWS = 'query returned more than one row';

export function discardRow(): void {}

/** A statement with no INTO. It gives the new value of FOUND. */
export function runForEffect(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  values: Row,
  found: boolean,
): boolean {
  const kind = query.run(cx, frame, values, discardRow);
  if (frame.columns) {
    const hint = kind === 'select' ? 'If you want to discard the results of a SELECT, use PERFORM instead.' : undefined;
    throw sqlError('syntax_error', 'query has no destination for result data', { hint });
  }
  return kind === 'utility' ? found : frame.rowCount > 0;
}

export interface IntoRules {
  readonly strict: boolean;
  readonly printsParameters: boolean;
  /** EXECUTE runs its query to the end, and minds a second row only if it is STRICT. */
  readonly isDynamic: boolean;
}

/** The row for INTO, whose columns are then `frame.columns`. */
export function runForRow(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  values: Row,
  rules: IntoRules,
): Row | undefined {
  const { strict, isDynamic } = rules;
  const check = isDynamic ? undefined : extraCheck(cx, 'too_many_rows');
  const wanted = isDynamic ? Infinity : strict || check ? 2 : 1;
  let first: Row | undefined;
  let count = 0;
  const kind = query.run(cx, frame, values, (row) => {
    first ??= row;
    return ++count >= wanted;
  });
  if (!frame.columns) throw sqlError('syntax_error', 'INTO used with a command that cannot return data');
  const isError = strict || check === 'errors' || (kind === 'change' && !isDynamic);
  if (count === 0 && strict)
    throw sqlError('no_data_found', 'query returned no rows', { detail: parameterDetail(cx, query, values, rules) });
  if (frame.rowCount <= 1 || !(isError || check)) return first;
  const hint = isDynamic ? undefined : 'Make sure the query returns a single row, or use LIMIT 1.';
  const fields = { detail: parameterDetail(cx, query, values, rules), hint };
  if (isError) throw sqlError('too_many_rows', TOO_MANY_ROWS, fields);
  cx.report(notice('WARNING', TOO_MANY_ROWS, fields, 'too_many_rows'));
  return first;
}

function parameterDetail(cx: ExecutionContext, query: Query, values: Row, rules: IntoRules): string | undefined {
  const parameters = rules.printsParameters ? query.parameters(cx, values) : [];
  const list = parameters.map(
    ([name, text]) => `${name} = ${text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`}`,
  );
  return list.length > 0 ? `parameters: ${list.join(', ')}` : undefined;
}

/** COMMIT or ROLLBACK. `isProtected` says that it is inside a block with handlers. */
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
