import { dependenciesOf } from '../../../catalog/dependencies.js';
import type { CatalogObject, ObjectKind, ObjectOf } from '../../../catalog/objects.js';
import { ownColumnsIn } from '../../../catalog/references.js';
import type { Relation } from '../../../catalog/relations.js';
import type { Routine } from '../../../catalog/routines.js';
import type { Context } from '../../context.js';
import type { Family } from '../../declare.js';
import { relationKind, relationsOf } from '../catalogs/relations.js';
import { standardView } from '../system-views.js';
import { type Entries, type Entry } from '../view-rows.js';
import { constraintName } from './constraints.js';
import { isOwn, named, specificName } from './descriptors.js';

/** How a view names the thing that is used; nothing if it is of another kind. */
type Used = (cx: Context, object: CatalogObject, column: number | undefined) => Entry | false;

/** For each object of a kind, an entry for each thing of the current role's that it depends on. */
function usage<Kind extends ObjectKind>(
  kind: Kind,
  user: (cx: Context, object: ObjectOf<Kind>) => Entry | false,
  used: Used,
): Entries {
  return (cx) =>
    cx.catalog.allOwn(kind).flatMap((object) => {
      const own = user(cx, object);
      if (!own) return [];
      const entries = dependenciesOf(cx.catalog, object).flatMap(({ on }): Entry[] => {
        const target = cx.catalog.object(on.oid)!;
        const entry = 'owner' in target && isOwn(cx, target) && used(cx, target, on.column);
        return entry ? [entry] : [];
      });
      return [...new Map(entries.map((entry) => [JSON.stringify(entry), { ...own, ...entry }])).values()];
    });
}

const aTable: Used = (cx, table) =>
  table.kind === 'relation' && 'rpv'.includes(relationKind(cx, table)) && named(cx, 'table_', table);

const aColumn: Used = (cx, table, column) => {
  const entry = aTable(cx, table, column);
  return entry && column !== undefined && { ...entry, column_name: (table as Relation).columns[column].name };
};

const aSequence: Used = (cx, sequence) =>
  sequence.kind === 'relation' && sequence.variant === 'sequence' && named(cx, 'sequence_', sequence);

function aRoutine(prefix: string): Used {
  return (cx, routine) => routine.kind === 'routine' && named(cx, prefix, specificName(routine));
}

function byView(prefix: string): (cx: Context, view: Relation) => Entry | false {
  return (cx, view) => view.variant === 'view' && named(cx, prefix, view);
}

function byRoutine(cx: Context, routine: Routine): Entry {
  return { ...named(cx, 'specific_', specificName(routine)), ...named(cx, 'routine_', routine) };
}

function generatedColumnEntries(cx: Context): Entry[] {
  return relationsOf(cx, 'table')
    .filter((table) => isOwn(cx, table))
    .flatMap((table) =>
      table.columns.flatMap(({ name, generated, dropped }) =>
        ownColumnsIn(dropped ? undefined : generated?.expression)
          .filter((column) => column >= 0)
          .map((column) => ({
            ...named(cx, 'table_', table),
            column_name: table.columns[column].name,
            dependent_column: name,
          })),
      ),
    );
}

export const standardUsageViews: Family = () => [
  standardView('view_table_usage', 'view_*, table_*', usage('relation', byView('view_'), aTable)),
  standardView('view_column_usage', 'view_*, table_*, column_name', usage('relation', byView('view_'), aColumn)),
  standardView('view_routine_usage', 'table_*, specific_*', usage('relation', byView('table_'), aRoutine('specific_'))),
  standardView('routine_table_usage', 'specific_*, routine_*, table_*', usage('routine', byRoutine, aTable)),
  standardView(
    'routine_column_usage',
    'specific_*, routine_*, table_*, column_name',
    usage('routine', byRoutine, aColumn),
  ),
  standardView('routine_sequence_usage', 'specific_*, routine_*, sequence_*', usage('routine', byRoutine, aSequence)),
  standardView('routine_routine_usage', 'specific_*, routine_*', usage('routine', byRoutine, aRoutine('routine_'))),
  standardView(
    'check_constraint_routine_usage',
    'constraint_*, specific_*',
    usage('constraint', constraintName, aRoutine('specific_')),
  ),
  standardView('column_column_usage', 'table_*, column_name, dependent_column', generatedColumnEntries),
];
