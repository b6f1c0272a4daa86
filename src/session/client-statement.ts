import type { AnalysisOptions } from '../analyze/analysis.js';
import { analyzeProcedureCall } from '../analyze/standalone.js';
import { analyzeStatement, isPlannable } from '../analyze/statement.js';
import { explainColumns, explainOptions } from '../commands/explain/options.js';
import { preparedStatements } from '../commands/prepared/index.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { openCursors } from '../execute/cursors/registry.js';
import { ProcedureCall } from '../execute/procedures.js';
import { Guarded } from '../execute/sharing/guarded.js';
import { deriveVersion, type Version } from '../execute/sharing/versions.js';
import { PreparedStatement } from '../execute/statements/prepared.js';
import { cachedStatements, isWorthCaching, parseText } from '../execute/statements/texts.js';
import type { ListedStatement } from '../introspection/listings.js';
import { longIdentifiers } from '../syntax/long-identifiers.js';
import { nodeAs, type Node } from '../syntax/nodes.js';
import type { SelectStmt } from '../syntax/parse-tree.js';
import type { ParsedStatement } from '../syntax/parser.js';
import { placeError } from '../syntax/positions.js';
import type { ColumnType } from '../tree/expression.js';
import type { Statement } from '../tree/query.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { settingDefinitions } from './settings/definitions.js';

/** A statement whose parameters are sent separately from its text. */
export interface ClientStatement {
  /** Absent if the text is empty. */
  readonly prepared: PreparedStatement | undefined;
  readonly parameterTypes: readonly Oid[];
  /** Spares a text that is sent again the search for identifiers that will be cut short. */
  readonly hasOnlyShortNames?: boolean;
}

/** A statement from a Parse message. Its `columns` are those that the client was told of then. */
export interface ProtocolStatement extends ClientStatement, ListedStatement {
  executions: number;
}

/** What a connection has prepared with Parse messages, by name. */
export class ProtocolStatements extends Map<string, ProtocolStatement> {}

/**
 * Parses and analyses a statement, or finds it in the cache. `declared` gives the types of the
 * first parameters. Those it leaves out or gives as `unknown` are inferred.
 */
export function clientStatement(
  cx: ExecutionContext,
  sql: string,
  declared: readonly Oid[],
): ClientStatement {
  if (declared.length === 0 && !mayHaveParameters(sql))
    return {
      prepared: onlyOne(cachedStatements(cx, sql, declared, 'client')),
      parameterTypes: declared,
    };
  const key = `P${declared.join()} ${sql}`;
  let guarded = cx.statements.get<Guarded<ClientStatement>>(key);
  if (!guarded) {
    const statements = parseText(sql, 'client');
    guarded = inferring(onlyOne(statements), declared);
    if (isWorthCaching(sql, statements)) cx.statements.set(key, guarded, sql);
  }
  guarded.renew(cx);
  const statement = guarded.get(cx);
  statement.prepared?.renew(cx);
  return statement;
}

export function mayHaveParameters(sql: string): boolean {
  return /\$\d/.test(sql);
}

export function onlyOne<Item>(statements: readonly Item[]): Item | undefined {
  if (statements.length > 1)
    throw sqlError('syntax_error', 'cannot insert multiple commands into a prepared statement');
  return statements.at(0);
}

function inferring(
  parsed: ParsedStatement | undefined,
  declared: readonly Oid[],
): Guarded<ClientStatement> {
  return new Guarded((cx) =>
    parsed
      ? withParameters(cx, parsed, declared)
      : { prepared: undefined, parameterTypes: declared },
  );
}

function withParameters(
  cx: ExecutionContext,
  parsed: ParsedStatement,
  declared: readonly Oid[],
): ClientStatement {
  const parameterTypes = [...declared];
  const options = { parameterTypes, inferParameters: true };
  let analysis: Version<Statement> | undefined;
  try {
    if (isPlannable(parsed.node))
      analysis = deriveVersion(cx, () => analyzeStatement(cx, parsed.node, options));
    else analyzeWithin(cx, parsed.node, options);
  } catch (error) {
    throw placeError(error, parsed.source, 'client');
  }
  if (analysis) cx.catalog.noteReads(analysis.guard.reads);
  const undetermined = parameterTypes.indexOf(TYPE.unknown);
  if (undetermined >= 0)
    throw sqlError(
      'indeterminate_datatype',
      `could not determine data type of parameter $${undetermined + 1}`,
    );
  const prepared = new PreparedStatement(parsed, 'client', { parameterTypes }, analysis);
  return {
    prepared,
    parameterTypes,
    hasOnlyShortNames: longIdentifiers(parsed.source).length === 0,
  };
}

/** Analyses the part of a statement in which parameters are allowed, if it has one. */
function analyzeWithin(cx: ExecutionContext, node: Node, options: AnalysisOptions): void {
  const select = nodeAs(node, 'SelectStmt');
  const call = nodeAs(node, 'CallStmt');
  const holder =
    nodeAs(node, 'ExplainStmt') ??
    nodeAs(node, 'DeclareCursorStmt') ??
    nodeAs(node, 'CreateTableAsStmt');
  if (isPlannable(node)) analyzeStatement(cx, node, options);
  else if (select) analyzeStatement(cx, { SelectStmt: withoutInto(select) }, options);
  else if (call) analyzeProcedureCall(cx, call.funccall, options);
  else if (holder) analyzeWithin(cx, holder.query, options);
}

function withoutInto(select: SelectStmt): SelectStmt {
  return select.larg
    ? { ...select, larg: withoutInto(select.larg) }
    : { ...select, intoClause: undefined };
}

/** The columns that running a statement would give, if it gives rows. */
export function resultColumns(
  cx: ExecutionContext,
  { prepared, parameterTypes }: ClientStatement,
): readonly ColumnType[] | undefined {
  if (!prepared) return undefined;
  const { node, source } = prepared.parsed;
  if (isPlannable(node)) return prepared.plan(cx).columns;
  try {
    return utilityColumns(cx, node, parameterTypes);
  } catch (error) {
    throw placeError(error, source, 'client');
  }
}

function utilityColumns(
  cx: ExecutionContext,
  node: Node,
  parameterTypes: readonly Oid[],
): readonly ColumnType[] | undefined {
  if ('VariableShowStmt' in node) return showColumns(node.VariableShowStmt.name ?? '');
  if ('ExplainStmt' in node) return explainColumns(explainOptions(node.ExplainStmt));
  if ('ExecuteStmt' in node)
    return preparedStatements(cx).find(({ name }) => name === node.ExecuteStmt.name)?.columns;
  if ('FetchStmt' in node && !node.FetchStmt.ismove)
    return openCursors(cx).find(({ name }) => name === node.FetchStmt.portalname)?.definition
      .columns;
  if (!('CallStmt' in node)) return undefined;
  const { columns } = new ProcedureCall(cx, node.CallStmt.funccall, {
    parameterTypes: [...parameterTypes],
  });
  return columns.length > 0 ? columns : undefined;
}

export function showColumns(setting: string): ColumnType[] {
  if (setting === 'all') return textColumns('name', 'setting', 'description');
  return textColumns(settingDefinitions().get(setting.toLowerCase())?.name ?? setting);
}

function textColumns(...names: string[]): ColumnType[] {
  return names.map((name) => ({ name, type: TYPE.text, typmod: NO_TYPMOD }));
}
