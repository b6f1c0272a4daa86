import { sqlError } from '../../errors/sql-error.js';
import { contentOf, locationOf, stringsOf, type SubLink } from '../../syntax/nodes.js';
import { BOOLEAN, columnOf } from '../../tree/build.js';
import type { Subquery } from '../../tree/expression.js';
import { newSourceId } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { rulesOf } from '../clauses.js';
import { columnsOf } from '../properties.js';
import { analyzeSelect } from '../queries/select.js';
import type { Scope } from '../scope.js';
import { arrayTypeOf } from '../type-name.js';
import { compareRows } from './comparisons.js';
import { analyze } from './expression.js';

export function analyzeSubquery(scope: Scope, node: SubLink): Subquery {
  const { cx } = scope;
  const location = locationOf(node);
  const { noSubquery } = rulesOf(scope.clause);
  if (noSubquery)
    throw sqlError('feature_not_supported', `cannot use subquery in ${noSubquery}`, { location });
  const query = scope.with({ barrier: 'a subquery' }, () =>
    analyzeSelect(scope.child(), contentOf(node.subselect, 'SelectStmt')),
  );
  const common = { kind: 'subquery', query, output: newSourceId(), location } as const;
  const kind = node.subLinkType;
  if (kind === 'EXISTS_SUBLINK') return { ...common, mode: 'exists', ...BOOLEAN };
  if (kind === 'MULTIEXPR_SUBLINK')
    return { ...common, mode: 'record', type: TYPE.record, typmod: NO_TYPMOD };
  if (kind === 'EXPR_SUBLINK' || kind === 'ARRAY_SUBLINK') {
    if (query.targets.length !== 1)
      throw sqlError('syntax_error', 'subquery must return only one column', { location });
    const { type, typmod } = query.targets[0].expression;
    if (kind === 'EXPR_SUBLINK') return { ...common, mode: 'scalar', type, typmod };
    return {
      ...common,
      mode: 'array',
      type: cx.type(type).kind === 'array' ? type : arrayTypeOf(cx, type),
      typmod,
    };
  }
  const testNode = node.testexpr!;
  const tested = analyze(scope, testNode);
  const left = tested.kind === 'row' && 'RowExpr' in testNode ? tested.args : [tested];
  const right = columnsOf(cx.catalog, query.targets).map((column, index) =>
    columnOf(common.output, index, column),
  );
  if (left.length !== right.length) {
    throw sqlError(
      'syntax_error',
      `subquery has too ${left.length < right.length ? 'many' : 'few'} columns`,
      { location },
    );
  }
  const operator = node.operName ? stringsOf(node.operName) : ['='];
  const test = compareRows(cx, operator, left, right, location);
  if (kind === 'ANY_SUBLINK') return { ...common, mode: 'any', test, ...BOOLEAN };
  return { ...common, mode: kind === 'ALL_SUBLINK' ? 'all' : 'row', test, ...BOOLEAN };
}
