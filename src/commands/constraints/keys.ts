import {
  columnIndex,
  type Index,
  type KeyConstraint,
  type NotNullConstraint,
  type Table,
} from '../../catalog/relations.js';
import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  locationOf,
  stringOf,
  stringsOf,
  type Constraint as ConstraintNode,
  type ConstrType,
  type IndexStmt,
  type Node,
} from '../../syntax/nodes.js';
import { sameTree } from '../../tree/walk.js';
import { current } from '../catalog-edits.js';
import { addIndexConstraint, createIndex } from '../indexes/create-index.js';
import { analyzeIndex, type IndexDefinition } from '../indexes/definition.js';
import { isPartitioned, notA } from '../kinds.js';
import { isSystemColumn } from '../lookup.js';
import { memberNamed } from '../naming.js';
import { notify } from '../notices.js';
import { forbidSecondPrimaryKey, secondPrimaryKey } from '../relations/parts.js';
import { renameRelation } from '../relations/renaming.js';
import { keyColumn } from '../relations/stored-expressions.js';
import { addNotNull, notNullNode, notNullOn } from './not-null.js';
import type { PendingChecks } from './pending-checks.js';

const KEY_VARIANTS: Partial<Record<ConstrType, KeyConstraint['variant']>> = {
  CONSTR_PRIMARY: 'primaryKey',
  CONSTR_UNIQUE: 'unique',
  CONSTR_EXCLUSION: 'exclusion',
};

function isKeyNode({ contype }: ConstraintNode): boolean {
  return KEY_VARIANTS[contype] !== undefined;
}

/**
 * Picks out and checks the keys among a statement's constraints. The primary key comes first, and
 * equivalent keys are merged.
 */
export function checkedKeys(
  constraints: readonly ConstraintNode[],
  table: string,
  hasColumn?: (name: string) => boolean,
): ConstraintNode[] {
  const keys = constraints.filter(isKeyNode);
  const primary = keys.find(({ contype }) => contype === 'CONSTR_PRIMARY');
  for (const key of keys) {
    const location = locationOf(key);
    if (key.contype === 'CONSTR_PRIMARY' && key !== primary)
      throw secondPrimaryKey(table, location);
    if (key.without_overlaps) throw unsupported('WITHOUT OVERLAPS', location);
    const names = stringsOf(key.keys);
    [...names, ...stringsOf(key.including)].forEach((name, at) => {
      if (hasColumn && !hasColumn(name) && !isSystemColumn(name)) {
        throw sqlError('undefined_column', `column "${name}" named in key does not exist`, {
          location,
        });
      }
      if (at < names.length && names.indexOf(name) < at) {
        throw sqlError(
          'duplicate_column',
          `column "${name}" appears twice in ${key === primary ? 'primary key' : 'unique'} constraint`,
          { location },
        );
      }
    });
  }
  const substance = (key: ConstraintNode): unknown[] => [
    key.keys,
    key.including,
    key.exclusions,
    key.where_clause,
    key.access_method,
    !key.nulls_not_distinct,
    !key.deferrable,
    !key.initdeferred,
  ];
  const distinct: ConstraintNode[] = primary ? [{ ...primary }] : [];
  for (const key of keys) {
    const same = distinct.find((other) => sameTree(substance(other), substance(key)));
    if (same) same.conname ??= key.conname;
    else distinct.push({ ...key });
  }
  return distinct;
}

/** The not-null constraints that a primary key needs beyond those that were written. */
export function notNullsOfKeys(
  keys: readonly ConstraintNode[],
  written: readonly ConstraintNode[],
): ConstraintNode[] {
  return stringsOf(keys.find(({ contype }) => contype === 'CONSTR_PRIMARY')?.keys).flatMap(
    (name) => {
      const own = written.find(
        (each) => each.contype === 'CONSTR_NOTNULL' && stringOf(each.keys![0]) === name,
      );
      if (own?.is_no_inherit)
        throw sqlError(
          'syntax_error',
          `conflicting NO INHERIT declaration for not-null constraint on column "${name}"`,
        );
      return own || isSystemColumn(name) ? [] : [notNullNode(name)];
    },
  );
}

/** Makes a column NOT NULL for a primary key that ALTER TABLE adds, unless it already is. */
export function requireNotNullForKey(
  cx: ExecutionContext,
  table: Table,
  name: string,
  checks: PendingChecks,
  recurse: boolean,
): void {
  const existing = notNullOn(cx, table, columnIndex(table, name));
  const flaw = existing && flawForKey(existing);
  if (existing && flaw) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot create primary key on column "${name}"`,
      {
        detail: `The constraint "${existing.name}" on column "${name}" of table "${table.name}", marked ${flaw.marking}, is incompatible with a primary key.`,
        hint: `You might need to ${flaw.remedy}.`,
      },
    );
  }
  if (existing) return;
  for (const partition of recurse ? [] : cx.catalog.partitionsOf(table.oid)) {
    if (!partition.columns[columnIndex(partition, name)]?.notNull) {
      throw sqlError(
        'internal_error',
        `column "${name}" of table "${partition.name}" is not marked NOT NULL`,
      );
    }
  }
  addNotNull(cx, table, notNullNode(name), checks, true);
}

function flawForKey({
  noInherit,
  notValid,
}: NotNullConstraint): { marking: string; remedy: string } | undefined {
  if (noInherit) {
    const remedy =
      'make the existing constraint inheritable using ALTER TABLE ... ALTER CONSTRAINT ... INHERIT';
    return { marking: 'NO INHERIT', remedy };
  }
  if (!notValid) return undefined;
  return { marking: 'NOT VALID', remedy: 'validate it using ALTER TABLE ... VALIDATE CONSTRAINT' };
}

function constraintOf(node: ConstraintNode): NonNullable<IndexDefinition['constraint']> {
  return {
    variant: KEY_VARIANTS[node.contype]!,
    deferrable: node.deferrable,
    initiallyDeferred: node.initdeferred,
  };
}

export function addKey(
  cx: ExecutionContext,
  table: Table,
  node: ConstraintNode,
  recurse = true,
): void {
  const elementsOf = (names: readonly Node[] | undefined): Node[] =>
    stringsOf(names).map((name) => ({ IndexElem: { name } }));
  const exclusions = node.exclusions?.map(itemsOf);
  const statement: IndexStmt = {
    relation: { relname: table.name },
    idxname: node.conname,
    accessMethod: node.access_method ?? 'btree',
    tableSpace: node.indexspace,
    indexParams: exclusions?.map(([element]) => element) ?? elementsOf(node.keys),
    indexIncludingParams: elementsOf(node.including),
    excludeOpNames: exclusions?.map(([, operator]) => operator),
    options: node.options,
    whereClause: node.where_clause,
    unique: !exclusions,
    nulls_not_distinct: node.nulls_not_distinct,
  };
  const definition = analyzeIndex(cx, table, statement, constraintOf(node));
  if (node.contype === 'CONSTR_PRIMARY') forbidSecondPrimaryKey(cx, table);
  createIndex(cx, table, definition, recurse);
}

/**
 * The index of ADD PRIMARY KEY or UNIQUE ... USING INDEX, which must be just what the constraint
 * would have made.
 */
export function indexForKey(cx: ExecutionContext, table: Table, node: ConstraintNode): Index {
  const name = node.indexname!;
  const location = locationOf(node);
  const index = memberNamed(cx, 'relation', table.schema, name);
  if (!index) throw sqlError('undefined_object', `index "${name}" does not exist`, { location });
  if (index.variant !== 'index') throw notA(index, 'index');
  const unready = whyUnavailable(index, table);
  if (unready)
    throw sqlError('object_not_in_prerequisite_state', `index "${name}" ${unready}`, { location });
  const unfit = (message: string): SqlError =>
    sqlError('wrong_object_type', message, {
      detail: 'Cannot create a primary key or unique constraint using such an index.',
      location,
    });
  if (!index.unique) throw unfit(`"${name}" is not a unique index`);
  if (index.keys.some(({ expression }) => keyColumn(expression) === undefined))
    throw unfit(`index "${name}" contains expressions`);
  if (index.predicate) throw unfit(`"${name}" is a partial index`);
  const odd = index.keys.findIndex(
    (key) =>
      key.descending || key.nullsFirst || key.operatorClass || key.expression.kind === 'collate',
  );
  if (odd >= 0)
    throw unfit(`index "${name}" column number ${odd + 1} does not have default sorting behavior`);
  return index;
}

function whyUnavailable(index: Index, table: Table): string | undefined {
  if (index.constraint !== undefined) return 'is already associated with a constraint';
  if (index.table !== table.oid) return `does not belong to table "${table.name}"`;
  return index.invalid ? 'is not valid' : undefined;
}

export function addKeyUsingIndex(
  cx: ExecutionContext,
  table: Table,
  index: Index,
  node: ConstraintNode,
): void {
  if (isPartitioned(table)) {
    throw sqlError(
      'feature_not_supported',
      'ALTER TABLE / ADD CONSTRAINT USING INDEX is not supported on partitioned tables',
    );
  }
  if (node.conname && node.conname !== index.name) {
    notify(
      cx,
      `ALTER TABLE / ADD CONSTRAINT USING INDEX will rename index "${index.name}" to "${node.conname}"`,
    );
    renameRelation(cx, index, node.conname);
  }
  if (node.contype === 'CONSTR_PRIMARY') {
    forbidSecondPrimaryKey(cx, table);
    if (index.nullsNotDistinct)
      throw sqlError(
        'invalid_table_definition',
        'primary keys cannot use NULLS NOT DISTINCT indexes',
      );
  }
  addIndexConstraint(cx, table, current(cx, index), constraintOf(node));
}
