import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import type { Table } from '../catalog/relations.js';
import type { ExecutionContext } from '../execute/context.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { TYPE } from '../types/oids.js';
import { writeValue } from '../types/text-io.js';
import type { Type } from '../types/type.js';
import type { Row, Value } from '../types/value.js';
import { statement } from './phrases.js';

const ROWS_PER_STATEMENT = 500;

/**
 * A quoted literal takes its type from the column, so only the commonest values are written any
 * other way.
 */
function literal(cx: Context, type: Type, value: Value): string {
  const text = writeValue(type, value, cx);
  if (text === null) return 'NULL';
  if (type.oid === TYPE.bool) return String(value);
  return type.oid === TYPE.int2 || type.oid === TYPE.int4 || type.oid === TYPE.int8
    ? text
    : quoteLiteral(text);
}

function currentRows(cx: ExecutionContext, query: string): readonly Row[] {
  const { snapshot } = cx;
  cx.snapshot = cx.transaction.takeSnapshot();
  try {
    return cx.runQuery(query).rows;
  } finally {
    cx.snapshot = snapshot;
  }
}

export function insertions(cx: ExecutionContext, table: Table): string[] {
  const name = fullName(cx, table);
  const columns = table.columns.filter(({ dropped, generated }) => !dropped && !generated);
  const names = columns.map((column) => quoteIdentifier(column.name)).join(', ');
  const rows = currentRows(cx, `SELECT ${names} FROM ONLY ${name}`);
  if (columns.length === 0) return rows.map(() => statement('INSERT INTO', name, 'DEFAULT VALUES'));
  const types = columns.map(({ type }) => cx.type(type));
  const overriding = columns.some(({ identity }) => identity?.always)
    ? ' OVERRIDING SYSTEM VALUE'
    : '';
  const statements: string[] = [];
  for (let first = 0; first < rows.length; first += ROWS_PER_STATEMENT) {
    cx.tick();
    const lines = rows
      .slice(first, first + ROWS_PER_STATEMENT)
      .map((row) => `\n    (${row.map((value, i) => literal(cx, types[i], value)).join(', ')})`);
    statements.push(`INSERT INTO ${name} (${names})${overriding} VALUES${lines.join(',')};`);
  }
  return statements;
}
