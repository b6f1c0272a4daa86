import { relationNoun } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { nodesAs, type MergeStmt, type MergeWhenClause } from '../../syntax/nodes.js';
import type { Changes, Merge, MergeClause } from '../../tree/query.js';
import { analyzeList } from '../expressions/constructors.js';
import { analyzeCondition } from '../expressions/expression.js';
import { analyzeFrom } from '../queries/from.js';
import { analyzeWith } from '../queries/with.js';
import type { Scope } from '../scope.js';
import {
  analyzeSetList,
  assignValues,
  filledTargets,
  insertTargets,
  overridingOf,
} from './column-writes.js';
import { analyzeReturning, analyzeTarget, type ModifiedTable } from './target.js';

const WHEN: Readonly<Record<string, MergeClause['when']>> = {
  MERGE_WHEN_MATCHED: 'matched',
  MERGE_WHEN_NOT_MATCHED_BY_SOURCE: 'not matched by source',
  MERGE_WHEN_NOT_MATCHED_BY_TARGET: 'not matched',
};

const NO_CHANGES: Changes = { rows: [], assignments: [] };

export function analyzeMerge(scope: Scope, node: MergeStmt): Merge {
  if (node.withClause?.recursive)
    throw sqlError('syntax_error', 'WITH RECURSIVE is not supported for MERGE statement');
  const ctes = analyzeWith(scope, node.withClause);
  const written = nodesAs(node.mergeWhenClauses, 'MergeWhenClause');
  const isUnreachable = ({ matchKind }: MergeWhenClause, i: number): boolean =>
    written.slice(0, i).some((earlier) => earlier.matchKind === matchKind && !earlier.condition);
  if (written.some(isUnreachable)) {
    throw sqlError(
      'syntax_error',
      'unreachable WHEN clause specified after unconditional WHEN clause',
    );
  }
  const table = analyzeTarget(scope, node.relation);
  const { relation } = table;
  if (relation.variant !== 'table' && relation.variant !== 'view') {
    const detail = `This operation is not supported for ${relationNoun(relation)}s.`;
    throw sqlError('feature_not_supported', `cannot execute MERGE on relation "${relation.name}"`, {
      detail,
    });
  }
  const [source] = analyzeFrom(scope, [node.sourceRelation]);
  const fromSource = scope.visible;
  const { name } = table.visible.item;
  if (fromSource.at(-1)!.item.name === name) {
    throw sqlError('duplicate_alias', `name "${name}" specified more than once`, {
      detail: 'The name is used both as MERGE target table and data source.',
    });
  }
  scope.visible = [...fromSource, table.visible];
  const on = analyzeCondition(scope, 'JOIN/ON', node.joinCondition)!;
  const returning = analyzeReturning(scope, table, node.returningClause, 'MERGE RETURNING');
  const visibleWhen = {
    matched: scope.visible,
    'not matched': fromSource,
    'not matched by source': [table.visible],
  };
  const clauses = written.map((clause) =>
    scope.with({ visible: visibleWhen[WHEN[clause.matchKind]] }, () =>
      analyzeClause(scope, table, clause),
    ),
  );
  return {
    kind: 'merge',
    id: scope.id,
    ctes,
    target: table.source,
    source,
    on,
    clauses,
    returning,
  };
}

function analyzeClause(
  scope: Scope,
  { relation }: ModifiedTable,
  node: MergeWhenClause,
): MergeClause {
  const common = {
    when: WHEN[node.matchKind],
    condition: analyzeCondition(scope, 'MERGE WHEN', node.condition, 'WHEN'),
  };
  if (node.commandType === 'CMD_UPDATE')
    return {
      ...common,
      action: 'update',
      changes: analyzeSetList(scope, relation, node.targetList),
    };
  if (node.commandType !== 'CMD_INSERT')
    return {
      ...common,
      action: node.commandType === 'CMD_DELETE' ? 'delete' : 'nothing',
      changes: NO_CHANGES,
    };
  const listed = insertTargets(relation, node.targetList);
  const values = scope.with({ clause: 'VALUES' }, () => analyzeList(scope, node.values, true));
  const assignments = assignValues(
    scope,
    relation,
    filledTargets(listed, values, node.targetList !== undefined),
    values,
  );
  return {
    ...common,
    action: 'insert',
    changes: { rows: [], assignments },
    overriding: overridingOf(node.override),
  };
}
