import { bare } from '../../plan/access/keys.js';
import type { Expression } from '../../tree/expression.js';
import type { Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { CompiledExpression } from '../evaluate.js';
import { NO_ROWS } from '../runtime/rows.js';

/** One key of an index. It reads the table's row as OWN_ROW. */
export interface CompiledKey {
  readonly expression: Expression;
  readonly read: CompiledExpression;
}

/** `undefined` for a row that a partial index leaves out. */
export type KeyReader<Key> = (cx: ExecutionContext, row: Row) => Key | undefined;

/** The columns that the keys are, if each is a plain one. */
export function columnsOfKeys(keys: readonly CompiledKey[]): number[] | undefined {
  const columns = keys.map(({ expression }) => {
    const node = bare(expression);
    return node.kind === 'column' ? node.index : -1;
  });
  return columns.every((column) => column >= 0) ? columns : undefined;
}

export function valueReader(
  key: CompiledKey,
  covers: CompiledExpression | undefined,
): KeyReader<Value> {
  const column = columnsOfKeys([key])?.[0];
  const { read } = key;
  return covered(
    covers,
    column === undefined ? (cx, row) => read(cx, NO_ROWS, row) : (_, row) => row[column],
  );
}

export function rowReader(
  keys: readonly CompiledKey[],
  covers: CompiledExpression | undefined,
): KeyReader<Value[]> {
  const columns = columnsOfKeys(keys);
  if (!columns) return covered(covers, (cx, row) => keys.map(({ read }) => read(cx, NO_ROWS, row)));
  const [first, second] = columns;
  if (columns.length === 2) return covered(covers, (_, row) => [row[first], row[second]]);
  return covered(covers, (_, row) => columns.map((column) => row[column]));
}

/** As `rowReader`, with a slot after the keys for the row's position. */
export function entryReader(
  keys: readonly CompiledKey[],
  covers: CompiledExpression | undefined,
): KeyReader<Value[]> {
  const columns = columnsOfKeys(keys) ?? [];
  const [first, second] = columns;
  if (columns.length === 1) return covered(covers, (_, row) => [row[first], null]);
  if (columns.length === 2) return covered(covers, (_, row) => [row[first], row[second], null]);
  const reads = [...keys.map(({ read }) => read), () => null];
  return covered(covers, (cx, row) => reads.map((read) => read(cx, NO_ROWS, row)));
}

function covered<Key>(
  covers: CompiledExpression | undefined,
  read: KeyReader<Key>,
): KeyReader<Key> {
  return covers ? (cx, row) => (covers(cx, NO_ROWS, row) ? read(cx, row) : undefined) : read;
}
