/*
 * `SELECT * FROM (SELECT row_number() OVER (ORDER BY x) AS n ...) WHERE n <= 10` needs only the first
 * ten rows by x, with their ties. If they are all that the window is given, an index can find them.
 */

import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { Query, SourceId } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import { comparisonsIn } from './access/comparisons.js';
import { commonKeyCount, exactRowsTaken } from './demand.js';
import { isVolatile } from './dependence.js';
import type { Planner } from './planner.js';
import { isOn } from './rules.js';

/** Their value exceeds the number of rows that sort strictly earlier. */
const COUNTING = ['row_number', 'rank'];
/** Whatever the frame, they need no row past the current one's peers. */
const BACKWARD = [...COUNTING, 'dense_rank'];
const WITHIN_FRAME = ['first_value', 'last_value', 'nth_value'];

/** `conditions` are those that the outer query has on the rows of `query`, which it knows as `id`. */
export function withWindowLimit(
  planner: Planner,
  query: Query,
  id: SourceId,
  conditions: readonly Expression[],
): Query {
  const { catalog } = planner.cx;
  if (conditions.length === 0 || !looksOnlyBack(catalog, query)) return query;
  if (query.limit || query.offset || query.distinct || !planner.hasLargeTables()) return query;
  const isCount = (operand: Expression): boolean =>
    operand.kind === 'column' &&
    operand.source === id &&
    isCounting(catalog, query.targets[operand.index].expression);
  const bound = conditions
    .flatMap((condition) => comparisonsIn(catalog, condition))
    .find(
      ({ operator, left, right }) =>
        ['<', '<=', '='].includes(operator) &&
        isCount(left) &&
        (right.kind === 'constant' || right.kind === 'parameter'),
    );
  if (!bound) return query;
  const args = [bound.right, constantOf(TYPE.int8, 0)];
  const windowLimit: Expression = {
    kind: 'choice',
    operator: 'greatest',
    args,
    type: TYPE.int8,
    typmod: NO_TYPMOD,
  };
  return { ...query, windowLimit: planner.simplify(windowLimit) };
}

/** The same, for a query with a LIMIT of its own in the order of its window. */
export function withOwnWindowLimit(planner: Planner, query: Query): Query {
  const { windows, orderBy, distinct, withTies } = query;
  if (windows.length === 0 || distinct || withTies) return query;
  const rows = exactRowsTaken(query);
  if (rows === undefined || rows < 0 || !Number.isSafeInteger(rows)) return query;
  if (!looksOnlyBack(planner.cx.catalog, query) || !planner.hasLargeTables()) return query;
  const isWindowOrder =
    orderBy.length === 0 ||
    commonKeyCount(windows[0].orderBy, orderBy) === windows[0].orderBy.length;
  return isWindowOrder ? { ...query, windowLimit: constantOf(TYPE.int8, rows) } : query;
}

/** Whether a query has one window, over all its rows in some order, that needs no later rows. */
function looksOnlyBack(catalog: Catalog, query: Query): boolean {
  const { windows, grouping, targets, orderBy } = query;
  if (windows.length !== 1 || grouping || !isOn('windowLimits')) return false;
  if (windows[0].partitionBy.length > 0 || windows[0].orderBy.length === 0) return false;
  const end = windows[0].frame?.end.side ?? 'current row';
  const needsLaterRows = (node: Expression): boolean => {
    if (node.kind !== 'window') return false;
    const { name, variant } = catalog.get('routine', node.routine);
    if (variant === 'aggregate' || WITHIN_FRAME.includes(name)) return end.endsWith('following');
    return !BACKWARD.includes(name) && (name !== 'lag' || node.args.length > 1);
  };
  return (
    !findExpression([targets, orderBy], needsLaterRows) &&
    !containsSetCall([targets, windows]) &&
    !isVolatile(catalog, [targets, windows])
  );
}

function isCounting(catalog: Catalog, node: Expression): boolean {
  return node.kind === 'window' && COUNTING.includes(catalog.get('routine', node.routine).name);
}
