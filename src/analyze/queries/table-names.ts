import { findOne, nameText } from '../../catalog/namespace.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { locationOf } from '../../syntax/nodes.js';
import type { RangeVar } from '../../syntax/parse-tree.js';
import { newSourceId, type RelationSource, type Source } from '../../tree/query.js';
import { refuseAbsentRelation } from '../absent-built-ins.js';
import { aliasFields, derivedItem, relationItem } from '../scope-items.js';
import type { Scope, ScopeItem, Visible } from '../scope.js';
import { rangeVarName } from '../type-name.js';

/** A name in FROM: a WITH query, a transition table or a relation, in that order. */
export function analyzeTableName(scope: Scope, node: RangeVar): ScopeItem {
  const name = node.relname;
  const base = { id: newSourceId(), ...aliasFields(node.alias) };
  const binding = node.schemaname ? undefined : scope.findCte(name);
  if (binding) {
    const { columns, recursive, hidden } = binding.reference(scope, locationOf(node));
    const item = derivedItem(
      { kind: 'cte', ...base, cte: binding.id, width: columns.length, recursive },
      name,
      columns,
    );
    return {
      ...item,
      columns: item.columns.map((column, i) => ({
        ...column,
        hidden: i >= columns.length - hidden,
      })),
    };
  }
  const transition = node.schemaname ? undefined : scope.options.transitionTables?.get(name);
  if (!transition) return tableItem(scope, node);
  const source: Source = { kind: 'transition', ...base, ...transition };
  return derivedItem(source, name, scope.cx.catalog.get('relation', transition.relation).columns);
}

export function tableItem(
  scope: Scope,
  node: RangeVar,
): ScopeItem & { source: RelationSource; relation: Relation } {
  const location = locationOf(node);
  const name = rangeVarName(scope.cx, node);
  const relation = findOne(scope.cx, 'relation', name, location);
  if (!relation) {
    refuseAbsentRelation(name, location);
    const isLater =
      name.schema === undefined &&
      [...scope.levels()].some((level) => level.laterCtes.has(name.name));
    const advice = isLater && {
      detail: `There is a WITH item named "${name.name}", but it cannot be referenced from this part of the query.`,
      hint: 'Use WITH RECURSIVE, or re-order the WITH items to remove forward references.',
    };
    throw sqlError('undefined_table', `relation "${nameText(name)}" does not exist`, {
      ...advice,
      location,
    });
  }
  if (relation.variant === 'index' || relation.variant === 'composite') {
    const detail = `This operation is not supported for ${relation.variant === 'index' ? 'indexes' : `${relationNoun(relation)}s`}.`;
    throw sqlError('wrong_object_type', `cannot open relation "${relation.name}"`, {
      detail,
      location,
    });
  }
  const source: RelationSource = {
    kind: 'relation',
    id: newSourceId(),
    relation: relation.oid,
    only: !node.inh || undefined,
    ...aliasFields(node.alias),
  };
  return {
    ...relationItem(relation, source.id, source.alias ?? relation.name, source),
    source,
    relation,
  };
}

/** Two items may share a name only if they are different tables, both without an alias. */
export function checkNameClashes(earlier: readonly Visible[], later: readonly Visible[]): void {
  for (const { item, byName } of later) {
    const isDifferentTable = (other: ScopeItem): boolean =>
      !item.aliased &&
      !other.aliased &&
      !!item.relation &&
      !!other.relation &&
      item.relation !== other.relation;
    const clashes = (other: Visible): boolean =>
      other.byName && other.item.name === item.name && !isDifferentTable(other.item);
    if (byName && earlier.some(clashes))
      throw sqlError('duplicate_alias', `table name "${item.name}" specified more than once`);
  }
}
