/* PREPARE, EXECUTE and DEALLOCATE. Each connection keeps its own statements, by name. */

import { coerce } from '../../analyze/coerce.js';
import { columnsOf, startOf } from '../../analyze/properties.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { analyzeStatement } from '../../analyze/statement.js';
import { resolveTypeName } from '../../analyze/type-name.js';
import type { Context } from '../../builtins/context.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { unusedCursorName } from '../../execute/cursors/registry.js';
import { evaluate } from '../../execute/evaluate.js';
import type { Executable } from '../../execute/executable.js';
import { PreparedStatement } from '../../execute/statements/prepared.js';
import { nodesAs, type ExecuteStmt, type Node } from '../../syntax/nodes.js';
import type { ColumnType } from '../../tree/expression.js';
import { outputOf } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Int8, Oid, Row } from '../../types/value.js';
import type { Command, Commands } from '../command.js';

/** What PREPARE made. It lasts until it is deallocated, whatever becomes of the transaction. */
export interface NamedStatement {
  readonly name: string;
  readonly text: string;
  readonly preparedAt: Int8;
  readonly parameterTypes: readonly Oid[];
  readonly columns: readonly ColumnType[] | undefined;
  readonly prepared: PreparedStatement;
  executions: number;
}

class NamedStatements extends Map<string, NamedStatement> {}

export function preparedStatements(cx: Context): NamedStatement[] {
  return [...cx.state(NamedStatements).values()];
}

export function deallocateAll(cx: Context): void {
  cx.state(NamedStatements).clear();
}

function requireStatement(cx: Context, name: string): NamedStatement {
  const statement = cx.state(NamedStatements).get(name);
  if (!statement)
    throw sqlError('invalid_sql_statement_name', `prepared statement "${name}" does not exist`);
  return statement;
}

const prepare: Command<'PrepareStmt'> = (
  cx,
  { name = '', argtypes, query },
  { statement, origin },
) => {
  const parameterTypes = nodesAs(argtypes, 'TypeName').map(
    (typeName) => resolveTypeName(cx, typeName).type,
  );
  const output = outputOf(analyzeStatement(cx, query, { parameterTypes, inferParameters: true }));
  const undetermined = parameterTypes.indexOf(TYPE.unknown);
  if (undetermined >= 0)
    throw sqlError(
      'indeterminate_datatype',
      `could not determine data type of parameter $${undetermined + 1}`,
    );
  const statements = cx.state(NamedStatements);
  if (statements.has(name))
    throw sqlError('duplicate_prepared_statement', `prepared statement "${name}" already exists`);
  const prepared = new PreparedStatement({ ...statement, node: query }, origin, {
    parameterTypes,
  });
  const columns = output && columnsOf(cx.catalog, output);
  statements.set(name, {
    name,
    text: statement.source,
    preparedAt: cx.statementTime,
    parameterTypes,
    columns,
    prepared,
    executions: 0,
  });
  return 'PREPARE';
};

/** The plan and the parameter values that an EXECUTE stands for. */
export function bindPrepared(
  cx: ExecutionContext,
  node: ExecuteStmt,
  invocation: Invocation,
): { executable: Executable; parameters: Row } {
  const statement = requireStatement(cx, node.name);
  const parameters =
    statement.parameterTypes.length > 0
      ? evaluateArguments(cx, statement, node.params ?? [], invocation)
      : [];
  const executable = statement.prepared.plan(cx);
  const describe = (columns: readonly ColumnType[] | undefined): string =>
    JSON.stringify(columns?.map(({ name, type, typmod }) => [name, type, typmod]) ?? null);
  if (describe(executable.columns) !== describe(statement.columns))
    throw sqlError('feature_not_supported', 'cached plan must not change result type');
  statement.executions++;
  // PostgreSQL runs the statement in a portal, which uses up one of the generated cursor names.
  unusedCursorName(cx);
  return { executable, parameters };
}

function evaluateArguments(
  cx: ExecutionContext,
  { name, parameterTypes }: NamedStatement,
  nodes: readonly Node[],
  invocation: Invocation,
): Row {
  if (nodes.length !== parameterTypes.length) {
    throw sqlError('syntax_error', `wrong number of parameters for prepared statement "${name}"`, {
      detail: `Expected ${parameterTypes.length} parameters but got ${nodes.length}.`,
    });
  }
  const args = nodes.map((node, i) => {
    const arg = analyzeExpression(cx, node, { clause: 'EXECUTE parameter' });
    const converted = coerce(cx, arg, parameterTypes[i], NO_TYPMOD, 'assignment');
    if (converted) return converted;
    const message = `parameter $${i + 1} of type ${cx.typeName(arg.type)} cannot be coerced to the expected type ${cx.typeName(parameterTypes[i])}`;
    throw sqlError('datatype_mismatch', message, {
      hint: 'You will need to rewrite or cast the expression.',
      location: startOf(arg),
    });
  });
  return args.map((arg) => evaluate(cx, arg, invocation.parameters?.()));
}

export const PREPARED_COMMANDS: Commands = {
  PrepareStmt: prepare,
  ExecuteStmt(cx, node, invocation) {
    const { executable, parameters } = bindPrepared(cx, node, invocation);
    const rows: Row[] = [];
    const count = executable.run(cx, parameters, (row) => {
      rows.push(row);
    });
    const { columns } = executable;
    return { tag: executable.tag(count), count, columns, rows: columns && rows };
  },
  DeallocateStmt(cx, { name }) {
    if (name === undefined) deallocateAll(cx);
    else cx.state(NamedStatements).delete(requireStatement(cx, name).name);
    return name === undefined ? 'DEALLOCATE ALL' : 'DEALLOCATE';
  },
};
