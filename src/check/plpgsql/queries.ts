import { startOf } from '../../analyze/properties.js';
import { analyzeProcedureCall } from '../../analyze/standalone.js';
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import { isOutput } from '../../catalog/routines.js';
import { notInNonVolatile } from '../../execute/routines/read-only.js';
import type { Call, QuerySource, Sql, SqlStatement } from '../../languages/plpgsql/ast.js';
import { syntaxOf } from '../../languages/plpgsql/embedded-sql.js';
import { writableArguments } from '../../languages/plpgsql/runtime/call-site.js';
import { commandName } from '../../syntax/command-names.js';
import { nodeAs } from '../../syntax/nodes.js';
import { placeIn } from '../fragment.js';
import { lintTree } from '../sql/lints.js';
import { checkUtility, queryWithin, rehearse } from '../sql/utility.js';
import { receive } from './assignments.js';
import { analyseDynamic } from './dynamic.js';
import type { Inspection } from './inspection.js';
import { NOTHING_KNOWN, type Rows } from './knowledge.js';

/** Returns the query's rows, or `undefined` if they are unknown or it returns none. */
export function analyseQuery(inspection: Inspection, query: QuerySource): Rows | undefined {
  return query.dynamic
    ? analyseDynamic(inspection, query.sql, query.using)
    : analyseStatement(inspection, query.sql);
}

export function analyseStatement(inspection: Inspection, sql: Sql): Rows | undefined {
  const { statement, variables: mentioned } = syntaxOf(sql);
  if (isPlannable(statement.node)) return inspection.analyse(sql)?.rows;
  const fragment = inspection.fragmentOf(sql);
  if ('TransactionStmt' in statement.node) {
    inspection.report(
      'misplaced-statement',
      placeIn(fragment),
      'unsupported transaction command in PL/pgSQL',
      'For a savepoint, use a block with an EXCEPTION clause.',
    );
  } else if (inspection.isReadOnly)
    inspection.reportError(fragment, notInNonVolatile(commandName(statement)));
  const query = queryWithin(statement.node);
  const options = {
    variables: inspection.resolverFor(sql),
    transitionTables: inspection.subject.transitionTables,
  };
  if (!checkUtility(inspection, fragment, statement)) return undefined;
  if (query && isPlannable(query)) {
    const tree = inspection.attempt(fragment, () =>
      analyzeStatement(inspection.cx, query, options),
    );
    if (!tree) return undefined;
  }
  rehearse(inspection, statement, {
    variables: options.variables,
    parameters: () => mentioned.map(() => null),
  });
  return undefined;
}

export function checkSqlStatement(inspection: Inspection, statement: SqlStatement): void {
  const { sql, into } = statement;
  const { node } = syntaxOf(sql).statement;
  const rows = analyseStatement(inspection, sql);
  const change =
    nodeAs(node, 'InsertStmt') ??
    nodeAs(node, 'UpdateStmt') ??
    nodeAs(node, 'DeleteStmt') ??
    nodeAs(node, 'MergeStmt');
  if (into) receive(inspection, into.targets, rows);
  if (into && change && !change.returningClause) {
    inspection.report(
      'no-destination',
      inspection.placeOf(statement),
      'INTO used with a command that cannot return data',
      'Add a RETURNING clause before INTO.',
    );
  } else if (!into && ('SelectStmt' in node || change?.returningClause)) {
    const keep = inspection.subject.body.header.returnsSet
      ? 'Write RETURN QUERY before it to return the rows'
      : 'Add INTO to keep the result';
    const discard = change
      ? 'leave RETURNING out'
      : 'write PERFORM in place of SELECT to discard it';
    inspection.report(
      'no-destination',
      inspection.placeOf(statement),
      'query has no destination for result data',
      `${keep}, or ${discard}.`,
    );
  }
}

export function checkCall(inspection: Inspection, { kind, sql }: Call): void {
  const fragment = inspection.fragmentOf(sql);
  if (inspection.isReadOnly) inspection.reportError(fragment, notInNonVolatile(kind.toUpperCase()));
  const node = nodeAs(syntaxOf(sql).statement.node, 'CallStmt')?.funccall;
  if (!node) return;
  const variables = inspection.resolverFor(sql);
  const call = inspection.attempt(fragment, () =>
    analyzeProcedureCall(inspection.cx, node, { variables }),
  );
  if (call) lintTree(inspection, fragment, call.args, inspection.textsIn(sql, variables));
  const outputs = call?.args.filter((_, i) => isOutput(call.routine.parameters[i]));
  const writable = writableArguments(sql);
  for (const { variable, field, location } of writable)
    if (field === undefined && (outputs?.some((arg) => arg.location === location) ?? true))
      inspection.learn(variable, NOTHING_KNOWN);
  const constant = outputs?.find((arg) =>
    writable.every(({ location }) => location !== startOf(arg)),
  );
  if (constant)
    inspection.report(
      'no-destination',
      placeIn(fragment, startOf(constant)),
      'the argument for an output parameter is not writable',
      'Pass a variable to receive it.',
    );
}
