import { columnsOf } from '../../analyze/properties.js';
import { isPlannable } from '../../analyze/statement.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import type { CopyStmt, Node } from '../../syntax/nodes.js';
import { columnOf, simpleQuery } from '../../tree/build.js';
import { newSourceId, outputOf, type Query, type Statement } from '../../tree/query.js';
import { isPartitioned } from '../kinds.js';
import { analyzeInner, resultOf } from '../relations/query-results.js';
import { chosenColumns, copyTarget } from './columns.js';
import { fieldWriter } from './fields.js';
import { copyOptions } from './options.js';

export function copyTo(cx: ExecutionContext, node: CopyStmt, invocation: Invocation): Outcome {
  const target = node.relation && copyTarget(cx, node);
  const options = copyOptions(cx, node);
  const statement = target
    ? scanOf(target.relation, target.positions)
    : copiedQuery(cx, node.query!, invocation);
  const columns = columnsOf(cx.catalog, outputOf(statement)!);
  const forced = target
    ? chosenColumns(
        'FORCE_QUOTE',
        options.forceQuote,
        target.relation.columns,
        target.positions,
        target.relation.name,
      )
    : chosenColumns('FORCE_QUOTE', options.forceQuote, columns, [...columns.keys()]);
  const types = columns.map(({ type }) => cx.type(type));
  const write = fieldWriter(options, columns.length);
  const lines = options.header
    ? [`${columns.map(({ name }) => write(name, false)).join(options.delimiter)}\n`]
    : [];
  const rows = resultOf(cx, statement, invocation.parameters?.());
  for (const row of rows) {
    const fields = row.map((value, at) =>
      value === null ? options.nullMarker : write(types[at].format(value, cx), forced[at]),
    );
    lines.push(`${fields.join(options.delimiter)}\n`);
  }
  const outcome = { tag: `COPY ${rows.length}`, count: rows.length };
  if (node.filename === undefined)
    return { ...outcome, copyOutput: { width: columns.length, lines } };
  cx.files!.write(node.filename, lines.join(''));
  return outcome;
}

function scanOf(relation: Relation, positions: readonly number[]): Query {
  if (relation.variant === 'materializedView' && !relation.populated) {
    throw sqlError(
      'feature_not_supported',
      `cannot copy from unpopulated materialized view "${relation.name}"`,
      {
        hint: 'Use the REFRESH MATERIALIZED VIEW command.',
      },
    );
  }
  const noun = isPartitioned(relation) ? 'partitioned table' : relationNoun(relation);
  if (noun !== 'table' && noun !== 'materialized view') {
    throw sqlError('wrong_object_type', `cannot copy from ${noun} "${relation.name}"`, {
      hint: noun === 'sequence' ? undefined : 'Try the COPY (SELECT ...) TO variant.',
    });
  }
  const id = newSourceId();
  const targets = positions.map((position) => ({
    name: relation.columns[position].name,
    expression: columnOf(id, position, relation.columns[position]),
  }));
  return simpleQuery(targets, [{ kind: 'relation', id, relation: relation.oid }]);
}

function copiedQuery(cx: ExecutionContext, node: Node, invocation: Invocation): Statement {
  if (!isPlannable(node))
    throw sqlError('feature_not_supported', 'COPY (SELECT INTO) is not supported');
  const statement = analyzeInner(cx, node, invocation);
  if (!outputOf(statement))
    throw sqlError('feature_not_supported', 'COPY query must have a RETURNING clause');
  return statement;
}
