import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { COLUMN_PRIVILEGES } from '../../catalog/privileges.js';
import type { Index, Relation } from '../../catalog/relations.js';
import type { Constraint } from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { checkText } from '../../deparse/definitions/constraints.js';
import { constrainedColumns } from '../catalogs/constraints.js';
import {
  byName,
  constraintsByOwner,
  either,
  foreignKeysByTarget,
  viaName,
  type Keys,
} from '../finders.js';
import { isOthersTemporary, keyNumber } from '../relation-facts.js';
import { standardView } from '../system-views.js';
import { forEvery, type Entry, type ObjectEntries } from '../view-rows.js';
import { isAccessible, isOwn, named, yesOrNo } from './descriptors.js';
import { WRITING_PRIVILEGES } from './tables.js';

const TYPE_NAMES: Partial<Record<Constraint['variant'], string>> = {
  check: 'CHECK',
  notNull: 'CHECK',
  primaryKey: 'PRIMARY KEY',
  unique: 'UNIQUE',
  foreignKey: 'FOREIGN KEY',
};

function subjectOf({ catalog }: Context, { on }: Constraint): Relation | TypeDefinition {
  return catalog.object(on) as Relation | TypeDefinition;
}

export function constraintName(cx: Context, constraint: Constraint, prefix = 'constraint_'): Entry {
  return named(cx, prefix, { schema: subjectOf(cx, constraint).schema, name: constraint.name });
}

function deferral({ deferrable, initiallyDeferred }: Constraint): Entry {
  return { is_deferrable: yesOrNo(deferrable), initially_deferred: yesOrNo(initiallyDeferred) };
}

const TABLE_KEYS: Keys = {
  constraint_name: byName,
  table_name: viaName('relation', constraintsByOwner),
};
/** For the views that name the table which a constraint uses. */
const USAGE_KEYS: Keys = {
  constraint_name: byName,
  table_name: viaName('relation', either(constraintsByOwner, foreignKeysByTarget)),
};

/** The entries of each table constraint of a kind that the SQL standard has. */
function forTableConstraints(
  describe: (cx: Context, constraint: Constraint, table: Relation) => Entry[],
  keys: Keys,
): ObjectEntries {
  return forEvery(
    'constraint',
    (cx, constraint) => {
      const table = subjectOf(cx, constraint);
      if (
        table.kind !== 'relation' ||
        !TYPE_NAMES[constraint.variant] ||
        isOthersTemporary(cx, table)
      )
        return [];
      return describe(cx, constraint, table).map((entry) => ({
        ...constraintName(cx, constraint),
        ...named(cx, 'table_', table),
        ...entry,
      }));
    },
    keys,
  );
}

function tableConstraint(cx: Context, constraint: Constraint, table: Relation): Entry[] {
  if (!isAccessible(cx, table, WRITING_PRIVILEGES)) return [];
  const index =
    constraint.variant === 'unique'
      ? (cx.catalog.get('relation', constraint.index) as Index)
      : undefined;
  return [
    {
      constraint_type: TYPE_NAMES[constraint.variant],
      ...deferral(constraint),
      enforced: yesOrNo(!constraint.notEnforced),
      nulls_distinct: index && yesOrNo(!index.nullsNotDistinct),
    },
  ];
}

function keyColumns(cx: Context, key: Constraint, table: Relation): Entry[] {
  if (!('columns' in key) || !isAccessible(cx, table, COLUMN_PRIVILEGES)) return [];
  const indexed = (cx.catalog.get('relation', key.index) as Index).keys.map(({ expression }) =>
    keyNumber(expression),
  );
  return key.columns.map((column, i) => ({
    column_name: table.columns[column].name,
    ordinal_position: i + 1,
    position_in_unique_constraint:
      key.variant === 'foreignKey' ? indexed.indexOf(key.targetColumns[i] + 1) + 1 : null,
  }));
}

function referentialConstraint(cx: Context, key: Constraint, table: Relation): Entry[] {
  if (key.variant !== 'foreignKey' || !isAccessible(cx, table, WRITING_PRIVILEGES)) return [];
  const { constraint } = cx.catalog.get('relation', key.index) as Index;
  return [
    {
      ...(constraint &&
        constraintName(cx, cx.catalog.get('constraint', constraint), 'unique_constraint_')),
      match_option: key.matchFull ? 'FULL' : 'NONE',
      update_rule: key.onUpdate.toUpperCase(),
      delete_rule: key.onDelete.toUpperCase(),
    },
  ];
}

/** The columns that a constraint uses, which for a foreign key are the referenced ones. */
function usedColumns(cx: Context, constraint: Constraint, own: Relation): Entry[] {
  const isForeign = constraint.variant === 'foreignKey';
  const table = isForeign ? cx.catalog.get('relation', constraint.target) : own;
  const columns = isForeign
    ? constraint.targetColumns
    : constrainedColumns(constraint).filter((column) => column >= 0);
  if (!isOwn(cx, table)) return [];
  return columns.map((column) => ({
    ...named(cx, 'table_', table),
    column_name: table.columns[column].name,
  }));
}

function checkConstraint(cx: Context, constraint: Constraint): Entry[] {
  const subject = subjectOf(cx, constraint);
  if (!isOwn(cx, subject)) return [];
  if (constraint.variant === 'check')
    return [{ ...constraintName(cx, constraint), check_clause: checkText(cx, constraint) }];
  if (constraint.variant !== 'notNull') return [];
  const position = constraint.column;
  const column =
    subject.kind === 'relation' && position !== undefined
      ? subject.columns[position].name
      : 'VALUE';
  return [{ ...constraintName(cx, constraint), check_clause: `${column} IS NOT NULL` }];
}

export const standardConstraintViews: Family = () => [
  standardView(
    'table_constraints',
    `constraint_*, table_*, constraint_type text, is_deferrable flag, initially_deferred flag, enforced flag,
     nulls_distinct flag`,
    forTableConstraints(tableConstraint, TABLE_KEYS),
  ),
  standardView(
    'key_column_usage',
    'constraint_*, table_*, column_name, ordinal_position number, position_in_unique_constraint number',
    forTableConstraints(keyColumns, TABLE_KEYS),
  ),
  standardView(
    'referential_constraints',
    'constraint_*, unique_constraint_*, match_option text, update_rule text, delete_rule text',
    forTableConstraints(referentialConstraint, { constraint_name: byName }),
  ),
  standardView(
    'constraint_column_usage',
    'table_*, column_name, constraint_*',
    forTableConstraints(usedColumns, USAGE_KEYS),
  ),
  standardView(
    'constraint_table_usage',
    'table_*, constraint_*',
    forTableConstraints(
      (cx, key, table) => ('columns' in key ? usedColumns(cx, key, table).slice(0, 1) : []),
      USAGE_KEYS,
    ),
  ),
  standardView(
    'check_constraints',
    'constraint_*, check_clause text',
    forEvery('constraint', checkConstraint, { constraint_name: byName }),
  ),
  standardView(
    'domain_constraints',
    'constraint_*, domain_*, is_deferrable flag, initially_deferred flag',
    forEvery(
      'constraint',
      (cx, constraint) => {
        const domain = subjectOf(cx, constraint);
        return domain.kind === 'type' && isAccessible(cx, domain)
          ? {
              ...constraintName(cx, constraint),
              ...named(cx, 'domain_', domain),
              ...deferral(constraint),
            }
          : [];
      },
      { constraint_name: byName, domain_name: viaName('type', constraintsByOwner) },
    ),
  ),
];
