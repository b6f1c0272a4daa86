/**
 * What INSERT, UPDATE, DELETE and MERGE share: the table that they change, and RETURNING. Each
 * statement has a file in this folder, and `column-writes.ts` fits their values to the columns.
 */
import type { Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { locationOf, nodesAs, type RangeVar, type ReturningClause } from '../../syntax/nodes.js';
import {
  newSourceId,
  type RelationSource,
  type Returning,
  type SourceId,
} from '../../tree/query.js';
import { tableItem } from '../queries/table-names.js';
import { analyzeTargets, resolveTargets } from '../queries/targets.js';
import { relationItem } from '../scope-items.js';
import type { Scope, Visible } from '../scope.js';

export interface ModifiedTable {
  readonly source: RelationSource;
  readonly relation: Relation;
  readonly visible: Visible;
}

export function analyzeTarget(scope: Scope, node: RangeVar): ModifiedTable {
  const name = node.relname;
  const isCte = scope.findCte(name) !== undefined;
  if (!node.schemaname && !isCte && scope.options.transitionTables?.has(name)) {
    throw sqlError(
      'feature_not_supported',
      `relation "${name}" cannot be the target of a modifying statement`,
    );
  }
  const item = tableItem(scope, node);
  scope.target = item;
  return { source: item.source, relation: item.relation, visible: scope.add(item) };
}

export function analyzeReturning(
  scope: Scope,
  { relation }: ModifiedTable,
  node: ReturningClause | undefined,
  clause: 'RETURNING' | 'MERGE RETURNING' = 'RETURNING',
): Returning | undefined {
  if (!node) return undefined;
  const visible = [...scope.visible];
  const isTaken = (name: string): boolean =>
    visible.some(({ item, byName }) => byName && item.name === name);
  const ids: Record<'old' | 'new', SourceId> = { old: newSourceId(), new: newSourceId() };
  const named = new Set<string>();
  const show = (version: 'old' | 'new', name: string): void => {
    named.add(version);
    visible.push({
      ...scope.add({ ...relationItem(relation, ids[version], name), aliased: true }),
      byColumn: false,
    });
  };
  for (const option of nodesAs(node.options, 'ReturningOption')) {
    const version = option.option === 'RETURNING_OPTION_OLD' ? 'old' : 'new';
    const location = locationOf(option);
    if (named.has(version))
      throw sqlError(
        'syntax_error',
        `${version.toUpperCase()} cannot be specified multiple times`,
        { location },
      );
    if (isTaken(option.value))
      throw sqlError('duplicate_alias', `table name "${option.value}" specified more than once`, {
        location,
      });
    show(version, option.value);
  }
  for (const version of ['old', 'new'] as const)
    if (!named.has(version) && !isTaken(version)) show(version, version);
  const targets = scope.with({ visible }, () =>
    resolveTargets(scope, analyzeTargets(scope, clause, node.exprs)),
  );
  if (targets.length === 0)
    throw sqlError('syntax_error', 'RETURNING must have at least one column');
  return { targets, ...ids };
}
