import type { Catalog } from '../../catalog/catalog.js';
import type { View } from '../../catalog/relations.js';
import {
  columnWriteObstacle,
  hasInsteadTrigger,
  viewWriteObstacle,
} from '../../catalog/updatable-views.js';
import { sqlError } from '../../errors/sql-error.js';
import { allOf } from '../../tree/build.js';
import type { ColumnReference, Expression } from '../../tree/expression.js';
import type { Query, RelationSource, SourceId } from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import { isPresent, onlyIf, substituteColumns } from '../columns.js';
import {
  mapWrites,
  rowVersionsOf,
  writesOf,
  type Modification,
  type WriteEvent,
} from './modification.js';
import type { Rewriter } from './rewriter.js';
import { expandVirtualColumns } from './virtual-columns.js';

const WORDS: Readonly<Record<WriteEvent, { verb: string; activity: string }>> = {
  INSERT: { verb: 'insert into', activity: 'inserting into' },
  UPDATE: { verb: 'update', activity: 'updating' },
  DELETE: { verb: 'delete from', activity: 'deleting from' },
};

export function isWrittenByTriggers(
  catalog: Catalog,
  view: View,
  statement: Modification,
): boolean {
  const writes = writesOf(statement).slice(0, statement.kind === 'merge' ? undefined : 1);
  const triggered = writes.filter(({ event }) => hasInsteadTrigger(catalog, view, event));
  if (triggered.length === writes.length) return true;
  if (triggered.length === 0 || viewWriteObstacle(catalog, view.query)) return false;
  throw sqlError('feature_not_supported', `cannot merge into view "${view.name}"`, {
    detail:
      'MERGE is not supported for views with INSTEAD OF triggers for some actions but not all.',
    hint: 'To enable merging into the view, either provide a full set of INSTEAD OF triggers or drop the existing INSTEAD OF triggers.',
  });
}

export interface ViewWrite {
  /** The same modification, made to the relation beneath the view. */
  readonly statement: Modification;
  readonly query: Query;
  /** Which of that relation's rows the view shows. */
  readonly condition?: Expression;
  /** Restates an expression over the view's row as one over that relation's. */
  translate(expression: Expression): Expression;
}

export function writeThroughView(rewriter: Rewriter, written: Modification, view: View): ViewWrite {
  const { catalog } = rewriter.cx;
  requireUpdatable(catalog, written, view);
  const base = view.query.from[0] as RelationSource;
  const over = (source: SourceId): Query => {
    const { targets, where } = instantiate(view.query, new Map([[base.id, source]]));
    const parts = expandVirtualColumns(
      catalog,
      { targets, where },
      catalog.get('relation', base.relation),
      source,
    );
    return {
      ...view.query,
      from: [],
      ...rewriter.within(view, () => rewriter.rewrite(parts, rewriter.roleInside(view))),
    };
  };
  const query = over(written.target.id);
  const translate = <T>(tree: T): T =>
    substituteColumns(
      tree,
      written.target.id,
      query.targets.map(({ expression }) => expression),
    );
  let statement = translate(written);
  for (const source of rowVersionsOf(written)) {
    const columns = over(source).targets.map(({ expression }) =>
      expression.kind === 'column' ? expression : onlyIf(isPresent(source), expression),
    );
    statement = substituteColumns(statement, source, columns, isPresent(source));
  }
  statement = mapWrites(statement, ({ assignments }) => {
    const mapped = assignments.map(({ column, value }) => ({
      column: (view.query.targets[column].expression as ColumnReference).index,
      value,
    }));
    const twice = mapped.find(
      ({ column }, i) => mapped.findIndex((other) => other.column === column) < i,
    );
    if (twice)
      throw sqlError(
        'syntax_error',
        `multiple assignments to same column "${catalog.get('relation', base.relation).columns[twice.column].name}"`,
      );
    return mapped;
  });
  // The view's condition is tested first, like a policy, which is all that a security barrier asks.
  const policy = allOf([query.where, statement.target.policy]);
  const target = { ...statement.target, relation: base.relation, only: base.only, policy };
  return { statement: { ...statement, target }, query, condition: query.where, translate };
}

function requireUpdatable(catalog: Catalog, statement: Modification, view: View): void {
  const writes = writesOf(statement);
  const isMerge = statement.kind === 'merge';
  const noColumns =
    statement.kind !== 'delete' &&
    writes.some(({ event }) => event !== 'DELETE') &&
    view.query.targets.every(columnWriteObstacle);
  const detail =
    viewWriteObstacle(catalog, view.query) ??
    (noColumns
      ? 'Views that have no updatable columns are not automatically updatable.'
      : undefined);
  if (detail) {
    const { event } = writes.find((write) => !hasInsteadTrigger(catalog, view, write.event))!;
    const { verb, activity } = WORDS[event];
    const hint = isMerge
      ? `To enable ${activity} the view using MERGE, provide an INSTEAD OF ${event} trigger.`
      : `To enable ${activity} the view, provide an INSTEAD OF ${event} trigger or an unconditional ON ${event} DO INSTEAD rule.`;
    throw sqlError('object_not_in_prerequisite_state', `cannot ${verb} view "${view.name}"`, {
      detail,
      hint,
    });
  }
  for (const { column } of writes.flatMap(({ assignments }) => assignments)) {
    const obstacle = columnWriteObstacle(view.query.targets[column]);
    const verb = isMerge ? 'merge into' : WORDS[writes[0].event].verb;
    if (obstacle)
      throw sqlError(
        'feature_not_supported',
        `cannot ${verb} column "${view.columns[column].name}" of view "${view.name}"`,
        { detail: obstacle },
      );
  }
}
