import type { Rewritten } from '../../plan/rewrite/modification.js';
import type { Snapshot } from '../../storage/snapshot.js';
import type { Constant } from '../../tree/expression.js';
import type { LiteralSheet } from '../../tree/open-literals.js';
import type { Insert } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { LiteralRow } from '../runtime/literal-row.js';
import { rowFiller, type RowFiller } from './row-filler.js';
import type { WriteScope } from './scope.js';
import { planWrites, type WritePlan } from './write-plan.js';

type Inserter = (
  cx: ExecutionContext,
  parameters: Row,
  snapshot: Snapshot,
  writes: WriteScope | undefined,
) => number;

/**
 * Runs an INSERT whose values are all literals or defaults, without generating code. `undefined`
 * for any other INSERT.
 */
export function literalInsert(
  cx: ExecutionContext,
  statement: Rewritten<Insert>,
  literals: LiteralSheet | undefined,
): Inserter | undefined {
  const { source, assignments, supplied, returning, onConflict, ctes, target } = statement;
  const relation = cx.catalog.get('relation', target.relation);
  if (returning || onConflict || ctes.length > 0 || source?.kind === 'subquery') return undefined;
  if (statement.overriding === 'user' || statement.throughView) return undefined;
  const given = assignments.filter(({ column }) => supplied.includes(column));
  const rows = (source?.rows ?? [[]]).map((cells) =>
    given.map(({ value }) => (source && value.kind === 'column' ? cells[value.index] : value)),
  );
  if (!rows.every((row) => row.every(({ kind }) => kind === 'constant'))) return undefined;
  const values = rows.map((row) => new LiteralRow(row as Constant[], literals));
  const plan = planWrites(cx, relation, statement, new Set());
  const columns = given.map(({ column }) => column);
  return inserterOf(plan, values, rowFiller(cx, relation, columns));
}

function inserterOf(plan: WritePlan, rows: readonly LiteralRow[], fill: RowFiller): Inserter {
  return (cx, parameters, _snapshot, writes) => {
    const writer = writes!.begin(plan);
    let count = 0;
    for (const row of rows) {
      const stored = writer.insert(fill(cx, row.read(parameters)));
      if (stored !== null) count++;
    }
    writer.end();
    return count;
  };
}
