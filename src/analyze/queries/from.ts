import { findOne, nameText } from '../../catalog/namespace.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import {
  dispatch,
  locationOf,
  nodeAs,
  type Node,
  type NodeHandlers,
  type RangeSubselect,
  type RangeTableSample,
  type RangeVar,
} from '../../syntax/nodes.js';
import { newSourceId, type FromItem, type RelationSource, type Source } from '../../tree/query.js';
import { columnsOf } from '../properties.js';
import { aliasFields, derivedItem, relationItem } from '../scope-items.js';
import type { Scope, ScopeItem, Visible } from '../scope.js';
import { rangeVarName } from '../type-name.js';
import { analyzeJoin } from './joins.js';
import { analyzeSelect } from './select.js';
import { analyzeTableFunctions } from './table-functions.js';
import { analyzeSample } from './table-sample.js';

export interface AnalysedItem {
  readonly from: FromItem;
  /** What holds its columns, in order. */
  readonly item: ScopeItem;
  readonly visible: readonly Visible[];
}

const HANDLERS: NodeHandlers<Scope, AnalysedItem> = {
  RangeVar: (scope, node) => single(scope, analyzeTableName(scope, node)),
  RangeSubselect: (scope, node) => analyzeDerivedTable(scope, node),
  RangeFunction: (scope, node) => single(scope, analyzeTableFunctions(scope, node)),
  RangeTableSample: (scope, node) => single(scope, analyzeSampledTable(scope, node)),
  JoinExpr: (scope, node) => analyzeJoin(scope, node),
};

const UNSUPPORTED: Readonly<Record<string, string>> = {
  RangeTableFunc: 'XMLTABLE',
  JsonTable: 'jsonpath (JSON_TABLE)',
};

export function analyzeFromItem(scope: Scope, node: Node): AnalysedItem {
  return dispatch(HANDLERS, scope, node, (tag) => {
    throw unsupported(UNSUPPORTED[tag] ?? tag);
  });
}

function single(scope: Scope, item: ScopeItem): AnalysedItem {
  return { from: item.source!, item, visible: [scope.add(item)] };
}

/** Makes the items visible, after any that already are. */
export function analyzeFrom(scope: Scope, nodes: readonly Node[] = []): FromItem[] {
  const from = nodes.map((node) => {
    const analysed = analyzeFromItem(scope, node);
    checkNameClashes(scope.visible, analysed.visible);
    scope.visible = [
      ...scope.visible,
      ...analysed.visible.map((visible): Visible => ({ ...visible, lateral: 'allowed' })),
    ];
    return analysed.from;
  });
  scope.visible = scope.visible.map((visible) => ({ ...visible, lateral: undefined }));
  return from;
}

export function checkNameClashes(earlier: readonly Visible[], later: readonly Visible[]): void {
  for (const { item, byName } of later) {
    const isDifferentTable = (other: ScopeItem): boolean =>
      !item.aliased &&
      !other.aliased &&
      !!item.relation &&
      !!other.relation &&
      item.relation !== other.relation;
    if (
      byName &&
      earlier.some(
        (other) => other.byName && other.item.name === item.name && !isDifferentTable(other.item),
      )
    ) {
      throw sqlError('duplicate_alias', `table name "${item.name}" specified more than once`);
    }
  }
}

function analyzeTableName(scope: Scope, node: RangeVar): ScopeItem {
  const name = node.relname!;
  const base = { id: newSourceId(), ...aliasFields(node.alias) };
  const binding = node.schemaname
    ? undefined
    : [...scope.levels()].find((level) => level.ctes.has(name))?.ctes.get(name);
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

function analyzeSampledTable(scope: Scope, node: RangeTableSample): ScopeItem {
  const table = nodeAs(node.relation, 'RangeVar')!;
  const item = analyzeTableName(scope, table);
  const { source, relation } = item;
  if (
    source?.kind !== 'relation' ||
    (relation?.variant !== 'table' && relation?.variant !== 'materializedView')
  ) {
    throw sqlError(
      'feature_not_supported',
      'TABLESAMPLE clause can only be applied to tables and materialized views',
      {
        location: locationOf(table),
      },
    );
  }
  return { ...item, source: { ...source, sample: analyzeSample(scope, node) } };
}

export function tableItem(
  scope: Scope,
  node: RangeVar,
): ScopeItem & { source: RelationSource; relation: Relation } {
  const location = locationOf(node);
  const name = rangeVarName(scope.cx, node);
  const relation = findOne(scope.cx, 'relation', name);
  if (!relation) {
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

function analyzeDerivedTable(scope: Scope, node: RangeSubselect): AnalysedItem {
  const lateral = node.lateral ?? false;
  const query = scope.with({ clause: 'FROM subquery', lateralActive: lateral }, () =>
    analyzeSelect(scope.child(), nodeAs(node.subquery, 'SelectStmt')!),
  );
  const source: Source = {
    kind: 'subquery',
    id: newSourceId(),
    query,
    lateral,
    ...aliasFields(node.alias),
  };
  const item = derivedItem(source, 'unnamed_subquery', columnsOf(scope.cx.catalog, query.targets));
  return {
    from: source,
    item,
    visible: [{ ...scope.add(item), byName: node.alias !== undefined }],
  };
}
