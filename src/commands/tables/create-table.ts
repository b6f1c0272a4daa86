/*
 * CREATE TABLE. The elements become column plans (`column-definitions.ts`, `like.ts`) and a list of
 * constraints. The table is saved with bare columns, so that expressions can refer to it. Then it
 * gains its defaults, its partitioning and its constraints, in PostgreSQL's order.
 */

import { resolveTypeName } from '../../analyze/type-name.js';
import {
  columnIndex,
  type Column,
  type Relation,
  type Sequence,
  type Table,
} from '../../catalog/relations.js';
import { atLocation, sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import {
  locationOf,
  nodeAs,
  type Constraint as ConstraintNode,
  type CreateStmt,
  type OnCommitAction,
  type TypeName,
} from '../../syntax/nodes.js';
import { requireTypeUsage } from '../access/ownership.js';
import { amend, current } from '../catalog-edits.js';
import { addNewTableChecks } from '../constraints/checks.js';
import { addForeignKey } from '../constraints/foreign-keys.js';
import { addKey, checkedKeys, notNullsOfKeys } from '../constraints/keys.js';
import {
  addNewTableNotNulls,
  inheritNotNulls,
  noInheritOnPartitioned,
} from '../constraints/not-null.js';
import { PendingChecks } from '../constraints/pending-checks.js';
import { requireOpenable } from '../kinds.js';
import { claimRelation, lookupRelation } from '../lookup.js';
import { skipsExistingRelation } from '../naming.js';
import {
  inheritChecks,
  inheritedColumn,
  inheritFromParent,
  newPartitionLink,
  requireSameGeneration,
} from '../partitions/inheritance.js';
import { analyzePartitionKey } from '../partitions/key.js';
import {
  createRelation,
  placeRelation,
  requireDistinctNames,
  type Placement,
} from '../relations/new-relation.js';
import { checkTableMethod, checkTablespace, setOptions } from '../relations/storage-options.js';
import { adoptSequence, withSequence } from '../sequences/column-sequences.js';
import type { ColumnSite } from './column-clauses.js';
import {
  applyValueClause,
  markedGenerated,
  planColumn,
  type ColumnPlan,
} from './column-definitions.js';
import { completeLike, likeColumns, resolveLike, type Likeness } from './like.js';

const ON_COMMIT: Partial<Record<OnCommitAction, Table['onCommit']>> = {
  ONCOMMIT_DELETE_ROWS: 'delete rows',
  ONCOMMIT_DROP: 'drop',
};

interface Elements {
  readonly columns: ColumnPlan[];
  /** The table's constraints and its columns', in the order written. */
  readonly constraints: ConstraintNode[];
  readonly likes: Likeness[];
}

export function createTable(cx: ExecutionContext, node: CreateStmt): string {
  const place = atLocation(locationOf(node.relation), () => placeRelation(cx, node.relation));
  if (skipsExistingRelation(cx, node.if_not_exists, place)) return 'CREATE TABLE';
  if (node.inhRelations && !node.partbound) {
    if (node.partspec)
      throw sqlError(
        'invalid_object_definition',
        'cannot create partitioned table as inheritance child',
      );
    throw unsupported('table inheritance (INHERITS)');
  }
  const ofType = node.ofTypename && compositeForTable(cx, node.ofTypename);
  const elements = readElements(cx, node, place.name);
  const parent = node.partbound && lookupRelation(cx, nodeAs(node.inhRelations![0], 'RangeVar')!);
  const inherited = parent ?? ofType;
  const declared = inherited?.columns ?? elements.columns.map(({ column }) => column);
  const names = declared.map(({ name }) => name);
  const keys = checkedKeys(elements.constraints, place.name, (name) => names.includes(name));
  const notNulls = [
    ...elements.constraints.filter(({ contype }) => contype === 'CONSTR_NOTNULL'),
    ...notNullsOfKeys(keys, elements.constraints),
  ];

  const sequences = new Map<string, Sequence>();
  const ownColumns = elements.columns.map(({ column, generated, sequence: request }) => {
    if (!request)
      return generated && !inherited ? markedGenerated(cx, column, generated.stored) : column;
    const made = withSequence(cx, { ...place, owner: cx.currentRole }, column, request);
    sequences.set(column.name, made.sequence);
    return made.column;
  });
  if (node.partspec && place.persistence === 'unlogged')
    throw sqlError('feature_not_supported', 'partitioned tables cannot be unlogged');
  const onCommit = onCommitAction(node.oncommit, place);
  checkTablespace(node.tablespacename);
  const options = setOptions(node.partspec ? 'partitioned table' : 'table', node.options);
  checkTableMethod(node.accessMethod);
  let columns = ownColumns;
  if (parent) columns = partitionColumns(cx, parent, place, elements.columns);
  else if (ofType) columns = typedColumns(ofType, elements.columns);
  let table: Table = createRelation(cx, place, columns, {
    variant: 'table',
    storage: cx.newOid(),
    options,
    onCommit,
    ofType: ofType?.rowType,
  });
  for (const plan of elements.columns) table = applyValueClause(cx, table, plan);

  const checks = new PendingChecks(cx);
  const partitionOf = parent && newPartitionLink(cx, parent, table, node.partbound!, checks);
  const partitionKey = node.partspec && analyzePartitionKey(cx, table, node.partspec);
  table =
    partitionOf || partitionKey
      ? amend(cx, table, { partitionOf, partitionKey })
      : current(cx, table);
  if (parent) {
    inheritChecks(cx, parent as Table, table, checks);
    inheritFromParent(cx, parent as Table, table, checks);
  }
  addNewTableChecks(
    cx,
    table,
    elements.constraints.filter(({ contype }) => contype === 'CONSTR_CHECK'),
    checks,
  );
  addNewTableNotNulls(cx, table, notNulls, checks);
  if (parent) inheritNotNulls(cx, parent as Table, table, checks);
  for (const key of keys) addKey(cx, current(cx, table), key);
  for (const like of elements.likes) completeLike(cx, table, like, checks);
  for (const key of elements.constraints.filter(({ contype }) => contype === 'CONSTR_FOREIGN')) {
    addForeignKey(cx, current(cx, table), { ...key, skip_validation: false }, checks);
  }
  for (const [column, sequence] of sequences) adoptSequence(cx, sequence, table, column);
  checks.run();
  return 'CREATE TABLE';
}

export function onCommitAction(
  action: OnCommitAction | undefined,
  place: Placement,
): Table['onCommit'] {
  if (action === undefined || action === 'ONCOMMIT_NOOP') return undefined;
  if (place.persistence !== 'temporary')
    throw sqlError('invalid_table_definition', 'ON COMMIT can only be used on temporary tables');
  return ON_COMMIT[action];
}

function readElements(cx: ExecutionContext, node: CreateStmt, table: string): Elements {
  const inheritedBy = node.ofTypename ? 'typed tables' : node.partbound && 'partitions';
  const site: ColumnSite = { table, partitioned: !!node.partspec, inheritedBy };
  const elements: Elements = { columns: [], constraints: [], likes: [] };
  const addColumn = (plan: ColumnPlan): void => {
    elements.columns.push(plan);
    elements.constraints.push(...plan.constraints);
  };
  for (const element of node.tableElts ?? []) {
    if ('ColumnDef' in element) {
      addColumn(planColumn(cx, element.ColumnDef, site));
    } else if ('TableLikeClause' in element) {
      const like = resolveLike(cx, element.TableLikeClause);
      elements.likes.push(like);
      likeColumns(cx, like).forEach(addColumn);
    } else if ('Constraint' in element) {
      const constraint = element.Constraint;
      if (constraint.contype === 'CONSTR_NOTNULL' && constraint.is_no_inherit && site.partitioned)
        throw noInheritOnPartitioned();
      if (constraint.indexname) {
        throw sqlError('feature_not_supported', 'cannot use an existing index in CREATE TABLE', {
          location: locationOf(constraint),
        });
      }
      elements.constraints.push(constraint);
    }
  }
  return elements;
}

/** The attributes of the type that OF names. */
export function compositeForTable(cx: ExecutionContext, name: TypeName): Relation {
  const type = cx.catalog.get('type', resolveTypeName(cx, name).type);
  if (type.variant !== 'composite')
    throw sqlError('wrong_object_type', `type ${cx.typeName(type.oid)} is not a composite type`);
  const relation = cx.catalog.get('relation', type.relation);
  if (relation.variant !== 'composite') {
    throw sqlError(
      'wrong_object_type',
      `type ${cx.typeName(type.oid)} is the row type of another table`,
      {
        detail: 'A typed table must use a stand-alone composite type created with CREATE TYPE.',
      },
    );
  }
  requireTypeUsage(cx, type.oid);
  return relation;
}

function requireInherited(source: Relation, plans: readonly ColumnPlan[]): void {
  requireDistinctNames(plans.map(({ column }) => column.name));
  const stranger = plans.find(({ column }) => columnIndex(source, column.name) < 0);
  if (stranger)
    throw sqlError('undefined_column', `column "${stranger.column.name}" does not exist`);
}

function typedColumns(type: Relation, plans: readonly ColumnPlan[]): Column[] {
  requireInherited(type, plans);
  return type.columns
    .filter(({ dropped }) => !dropped)
    .map((column) => ({ ...column, comment: undefined, dimensions: undefined }));
}

function partitionColumns(
  cx: ExecutionContext,
  parent: Relation,
  place: Placement,
  plans: readonly ColumnPlan[],
): Column[] {
  requireOpenable(cx, parent);
  if (parent.variant !== 'table')
    throw sqlError(
      'wrong_object_type',
      `inherited relation "${parent.name}" is not a table or foreign table`,
    );
  requireNoPendingTriggers(cx, parent, 'CREATE TABLE .. PARTITION OF');
  if (place.persistence === 'temporary' && parent.persistence !== 'temporary') {
    throw sqlError(
      'wrong_object_type',
      `cannot create a temporary relation as partition of permanent relation "${parent.name}"`,
    );
  }
  if (place.persistence !== 'temporary' && parent.persistence === 'temporary') {
    throw sqlError(
      'wrong_object_type',
      `cannot create a permanent relation as partition of temporary relation "${parent.name}"`,
    );
  }
  claimRelation(cx, parent);
  requireInherited(parent, plans);
  for (const plan of plans)
    checkGenerationAgrees(parent.columns[columnIndex(parent, plan.column.name)], plan);
  const layout = { ...parent, columns: parent.columns.filter(({ dropped }) => !dropped) };
  return layout.columns.map((column) => ({
    ...inheritedColumn(cx, parent, layout, column),
    dimensions: undefined,
  }));
}

function checkGenerationAgrees({ name, generated }: Column, plan: ColumnPlan): void {
  if (generated && plan.default)
    throw sqlError(
      'invalid_column_definition',
      `column "${name}" inherits from generated column but specifies default`,
    );
  if (!plan.generated) return;
  if (!generated) {
    throw sqlError(
      'invalid_column_definition',
      `child column "${name}" specifies generation expression`,
      {
        hint: 'A child table column cannot be generated unless its parent column is.',
      },
    );
  }
  requireSameGeneration('invalid_column_definition', name, generated.stored, plan.generated.stored);
}
