import { analyzeExpression } from '../../analyze/standalone.js';
import type { CatalogObject } from '../../catalog/objects.js';
import type { Index, Relation } from '../../catalog/relations.js';
import type { Domain } from '../../catalog/type-definitions.js';
import { unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodeAs, nodesAs, type Node } from '../../syntax/nodes.js';
import { parseStatements } from '../../syntax/parser.js';
import { columnOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import { requireComparableColumns } from '../constraints/foreign-keys.js';
import { exclusionOperator, indexColumns } from '../indexes/create-index.js';
import { notImmutable, withExclusion } from '../indexes/definition.js';
import { resolveOperatorClass } from '../indexes/methods.js';
import { amend, indexAt, tableAt } from '../lookup.js';
import { analyzeCondition, isImmutable, withoutPositions } from '../tables/stored-expressions.js';
import { analyzeDomainCheck } from '../types/domains.js';

/**
 * Call it before a column's type changes, and what it returns afterwards. Expressions go through their text, so they
 * come to mean whatever they would if they had been written for the new type.
 */
export function rebuildOf(cx: ExecutionContext, object: CatalogObject): () => void {
  if (object.kind === 'relation' && object.variant === 'index') return rebuildOfIndex(cx, object);
  if (object.kind === 'statistics') {
    const expressions = object.expressions.map((each) => reanalysis(cx, each, object.on, 'index expression'));
    return () => void amend(cx, object, { expressions: expressions.map((each) => each()) });
  }
  if (object.kind !== 'constraint' || object.variant === 'notNull' || object.variant === 'trigger')
    return () => undefined;
  if (object.variant === 'foreignKey') return () => requireComparableColumns(cx, object);
  if (object.variant !== 'check') return rebuildOfIndex(cx, indexAt(cx, object.index));
  const domain = cx.catalog.find('type', object.on) as Domain | undefined;
  if (domain) {
    const node = parsedExpression(expressionText(cx, object.expression, undefined));
    return () => void amend(cx, object, { expression: analyzeDomainCheck(cx, domain, node) });
  }
  const expression = reanalysis(cx, object.expression, object.on, 'check');
  return () => void amend(cx, object, { expression: expression() });
}

function rebuildOfIndex(cx: ExecutionContext, index: Index): () => void {
  const expressions = index.keys.map(({ expression }) => reanalysis(cx, expression, index.table, 'index expression'));
  const predicate = index.predicate && reanalysis(cx, index.predicate, index.table, 'index predicate');
  return () => {
    const keys = index.keys.map((old, at) => {
      const key = { ...old, expression: expressions[at]() };
      if (!isImmutable(cx, key.expression)) throw notImmutable('expression');
      resolveOperatorClass(
        cx,
        index.method,
        key.expression.type,
        key.operatorClass === undefined ? undefined : [key.operatorClass],
      );
      const operator = exclusionOperator(cx, old);
      return operator === undefined ? key : withExclusion(cx, index.method, key, [operator]);
    });
    const columns = indexColumns(
      tableAt(cx, index.table),
      { ...index, keys },
      index.columns.map(({ name }) => name),
    );
    if (!isImmutable(cx, amend(cx, index, { keys, columns, predicate: predicate?.() }).predicate))
      throw notImmutable('predicate');
  };
}

function reanalysis(
  cx: ExecutionContext,
  expression: Expression,
  table: Oid,
  clause: 'check' | 'index predicate' | 'index expression',
): () => Expression {
  if (expression.kind === 'column')
    return () => columnOf(OWN_ROW, expression.index, tableAt(cx, table).columns[expression.index]);
  const node = parsedExpression(expressionText(cx, expression, tableAt(cx, table)));
  return () =>
    withoutPositions(() => {
      const relation = tableAt(cx, table);
      return clause === 'index expression'
        ? instantiate(analyzeExpression(cx, node, { clause, relation }))
        : analyzeCondition(cx, relation, node, clause);
    });
}

function parsedExpression(text: string): Node {
  const [target] = nodesAs(nodeAs(parseStatements(`SELECT ${text}`)[0].node, 'SelectStmt')!.targetList, 'ResTarget');
  return target.val!;
}

export function expressionText(
  _cx: ExecutionContext,
  _expression: Expression,
  _relation: Relation | undefined,
): string {
  throw unsupported('changing the type of a column that an expression reads');
}
