import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { dependenciesOf } from '../../catalog/dependencies.js';
import type { CatalogObject, ObjectKind, ObjectOf } from '../../catalog/objects.js';
import { requireObject } from '../../catalog/references.js';
import { ownColumnsIn } from '../../catalog/references.js';
import type { Relation } from '../../catalog/relations.js';
import { byName, type Keys } from '../finders.js';
import { relationKind } from '../relation-facts.js';
import { standardView } from '../system-views.js';
import { forOwn, forVariant, type Entry, type ObjectEntries } from '../view-rows.js';
import { constraintName } from './constraints.js';
import { isOwn, named, nameKeys, SPECIFIC_KEYS, specificName } from './descriptors.js';

/** The columns that name a used object, or `false` if the view is about another kind of object. */
type Used = (cx: Context, object: CatalogObject, column: number | undefined) => Entry | false;

/** The objects whose dependencies a view lists. `identify` gives `false` for one to leave out. */
interface Users<Kind extends ObjectKind> {
  readonly kind: Kind;
  readonly keys: Keys;
  identify(cx: Context, object: ObjectOf<Kind>): Entry | false;
}

/** An entry for each dependency of one of `users` on an object that the current role owns. */
function usage<Kind extends ObjectKind>(users: Users<Kind>, used: Used): ObjectEntries {
  const describe = (cx: Context, object: ObjectOf<Kind>): Entry[] => {
    const own = users.identify(cx, object);
    if (!own) return [];
    const entries = dependenciesOf(cx.catalog, object).flatMap(({ on }): Entry[] => {
      const target = requireObject(cx.catalog, on.oid);
      const entry = 'owner' in target && isOwn(cx, target) && used(cx, target, on.column);
      return entry ? [entry] : [];
    });
    return [
      ...new Map(entries.map((entry) => [JSON.stringify(entry), { ...own, ...entry }])).values(),
    ];
  };
  return forOwn(users.kind, describe, users.keys);
}

const aTable: Used = (cx, table) =>
  table.kind === 'relation' &&
  'rpv'.includes(relationKind(cx, table)) &&
  named(cx, 'table_', table);

const aColumn: Used = (cx, table, column) => {
  const entry = aTable(cx, table, column);
  if (!entry || column === undefined) return false;
  return { ...entry, column_name: (table as Relation).columns[column].name };
};

const aSequence: Used = (cx, sequence) =>
  sequence.kind === 'relation' &&
  sequence.variant === 'sequence' &&
  named(cx, 'sequence_', sequence);

function aRoutine(prefix: string): Used {
  return (cx, routine) => routine.kind === 'routine' && named(cx, prefix, specificName(routine));
}

function views(prefix: string): Users<'relation'> {
  return {
    kind: 'relation',
    keys: nameKeys(prefix),
    identify: (cx, view) => view.variant === 'view' && named(cx, prefix, view),
  };
}

const ROUTINES: Users<'routine'> = {
  kind: 'routine',
  keys: SPECIFIC_KEYS,
  identify: (cx, routine) => ({
    ...named(cx, 'specific_', specificName(routine)),
    ...named(cx, 'routine_', routine),
  }),
};

const CONSTRAINTS: Users<'constraint'> = {
  kind: 'constraint',
  keys: { constraint_name: byName },
  identify: constraintName,
};

function generatedColumnEntries(cx: Context, table: Relation): Entry[] {
  if (!isOwn(cx, table)) return [];
  return table.columns.flatMap(({ name, generated, dropped }) =>
    ownColumnsIn(dropped ? undefined : generated?.expression)
      .filter((column) => column >= 0)
      .map((column) => ({
        ...named(cx, 'table_', table),
        column_name: table.columns[column].name,
        dependent_column: name,
      })),
  );
}

export const standardUsageViews: Family = () => [
  standardView('view_table_usage', 'view_*, table_*', usage(views('view_'), aTable)),
  standardView('view_column_usage', 'view_*, table_*, column_name', usage(views('view_'), aColumn)),
  standardView(
    'view_routine_usage',
    'table_*, specific_*',
    usage(views('table_'), aRoutine('specific_')),
  ),
  standardView('routine_table_usage', 'specific_*, routine_*, table_*', usage(ROUTINES, aTable)),
  standardView(
    'routine_column_usage',
    'specific_*, routine_*, table_*, column_name',
    usage(ROUTINES, aColumn),
  ),
  standardView(
    'routine_sequence_usage',
    'specific_*, routine_*, sequence_*',
    usage(ROUTINES, aSequence),
  ),
  standardView(
    'routine_routine_usage',
    'specific_*, routine_*',
    usage(ROUTINES, aRoutine('routine_')),
  ),
  standardView(
    'check_constraint_routine_usage',
    'constraint_*, specific_*',
    usage(CONSTRAINTS, aRoutine('specific_')),
  ),
  standardView(
    'column_column_usage',
    'table_*, column_name, dependent_column',
    forVariant('table', generatedColumnEntries, nameKeys('table_')),
  ),
];
