import { sqlError, unsupported } from '../../errors/sql-error.js';
import {
  contentOf,
  dispatch,
  locationOf,
  type Node,
  type NodeHandlers,
  type RangeSubselect,
  type RangeTableSample,
} from '../../syntax/nodes.js';
import { newSourceId, type FromItem, type Source } from '../../tree/query.js';
import { columnsOf } from '../properties.js';
import { aliasFields, derivedItem } from '../scope-items.js';
import type { Scope, ScopeItem, Visible } from '../scope.js';
import { analyzeJoin } from './joins.js';
import { analyzeSelect } from './select.js';
import { analyzeTableFunctions } from './table-functions.js';
import { analyzeTableName, checkNameClashes } from './table-names.js';
import { analyzeSample } from './table-sample.js';

export interface AnalysedItem {
  readonly from: FromItem;
  /** The scope item that has all of its columns, in order. */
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

/** Analyses a FROM list and makes its items visible, after any that already are. */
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

function analyzeSampledTable(scope: Scope, node: RangeTableSample): ScopeItem {
  const table = contentOf(node.relation, 'RangeVar');
  const item = analyzeTableName(scope, table);
  const { source, relation } = item;
  if (
    source?.kind !== 'relation' ||
    (relation?.variant !== 'table' && relation?.variant !== 'materializedView')
  ) {
    throw sqlError(
      'feature_not_supported',
      'TABLESAMPLE clause can only be applied to tables and materialized views',
      { location: locationOf(table) },
    );
  }
  return { ...item, source: { ...source, sample: analyzeSample(scope, node) } };
}

function analyzeDerivedTable(scope: Scope, node: RangeSubselect): AnalysedItem {
  const lateral = node.lateral ?? false;
  const query = scope.with({ clause: 'FROM subquery', lateralActive: lateral }, () =>
    analyzeSelect(scope.child(), contentOf(node.subquery, 'SelectStmt')),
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
