import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { isIdentitySequence } from '../../catalog/dependencies.js';
import type { Privilege } from '../../catalog/objects.js';
import { COLUMN_PRIVILEGES, hasColumnPrivilege } from '../../catalog/privileges.js';
import {
  liveColumns,
  type Column,
  type Relation,
  type Sequence,
  type Table,
  type Trigger,
  type TriggerEvent,
} from '../../catalog/relations.js';
import { hasInsteadTrigger } from '../../catalog/updatable-views.js';
import { triggerAction, triggerCondition } from '../../deparse/definitions/triggers.js';
import { expressionText } from '../../deparse/index.js';
import type { Expression } from '../../tree/expression.js';
import { compareText } from '../../types/text.js';
import { NO_TYPMOD } from '../../types/type.js';
import { viewText } from '../catalogs/summaries.js';
import { byCommonName, triggersByTable, viaName } from '../finders.js';
import { isUpdatable, writableEvents, WRITE_EVENTS } from '../functions/relations.js';
import { isOthersTemporary, relationKind } from '../relation-facts.js';
import { nameOf, standardView } from '../system-views.js';
import {
  forEvery,
  forVariant,
  type Describer,
  type Entry,
  type ObjectEntries,
} from '../view-rows.js';
import {
  collationOf,
  isAccessible,
  isOwn,
  LENGTH_COLUMNS,
  named,
  nameKeys,
  PRECISION_COLUMNS,
  SCOPE_COLUMNS,
  typeIdentity,
  typeMeasures,
  yesOrNo,
} from './descriptors.js';

/** Tables and views, which are all that the standard knows of. */
function isStandardTable(cx: Context, relation: Relation): boolean {
  return 'rpv'.includes(relationKind(cx, relation)) && !isOthersTemporary(cx, relation);
}

export function forStandardTables(describe: Describer<Relation>, prefix = 'table_'): ObjectEntries {
  return forEvery(
    'relation',
    (cx, each) => (isStandardTable(cx, each) ? describe(cx, each) : []),
    nameKeys(prefix),
  );
}

function tableType(cx: Context, table: Relation): string {
  if (table.persistence === 'temporary') return 'LOCAL TEMPORARY';
  return relationKind(cx, table) === 'v' ? 'VIEW' : 'BASE TABLE';
}

function tableEntry(cx: Context, table: Relation): Entry {
  const { ofType } = table as Table;
  return {
    ...named(cx, 'table_', table),
    table_type: tableType(cx, table),
    ...(ofType && named(cx, 'user_defined_type_', cx.catalog.get('type', ofType))),
    is_insertable_into: yesOrNo(writableEvents(cx.catalog, table, false) & WRITE_EVENTS.INSERT),
    is_typed: yesOrNo(ofType),
  };
}

function identityEntry(
  { catalog }: Context,
  { always, sequence }: NonNullable<Column['identity']>,
): Entry {
  const { start, increment, max, min, cycle } = catalog.get('relation', sequence) as Sequence;
  return {
    identity_generation: always ? 'ALWAYS' : 'BY DEFAULT',
    identity_start: String(start),
    identity_increment: String(increment),
    identity_maximum: String(max),
    identity_minimum: String(min),
    identity_cycle: yesOrNo(cycle),
  };
}

export function columnEntry(cx: Context, relation: Relation, position: number): Entry {
  const column = relation.columns[position];
  const definition = cx.catalog.get('type', column.type);
  const domain = definition.variant === 'domain' ? definition : undefined;
  const type = domain?.base ?? column.type;
  const text = (expression: Expression | undefined): string | undefined =>
    expression && expressionText(cx, expression, { relation });
  return {
    ...named(cx, 'table_', relation),
    column_name: column.name,
    ordinal_position: position + 1,
    dtd_identifier: String(position + 1),
    column_default: text(column.default),
    is_nullable: yesOrNo(!column.notNull && !domain?.notNull),
    ...typeIdentity(cx, type),
    ...typeMeasures(cx, type, (domain ?? column).typmod),
    ...collationOf(cx, column),
    ...(domain && named(cx, 'domain_', domain)),
    is_self_referencing: 'NO',
    is_identity: yesOrNo(column.identity),
    identity_cycle: 'NO',
    ...(column.identity && identityEntry(cx, column.identity)),
    is_generated: column.generated ? 'ALWAYS' : 'NEVER',
    generation_expression: text(column.generated?.expression),
    is_updatable: yesOrNo(isUpdatable(writableEvents(cx.catalog, relation, false, [position]))),
  };
}

function columnEntries(cx: Context, table: Relation): Entry[] {
  const isShown = (column: number): boolean =>
    COLUMN_PRIVILEGES.some((privilege) =>
      hasColumnPrivilege(cx.catalog, cx.currentRole, table, column, privilege),
    );
  return liveColumns(table)
    .filter((column) => isOwn(cx, table) || isShown(column))
    .map((column) => columnEntry(cx, table, column));
}

function viewEntry(cx: Context, relation: Relation): Entry {
  const view = relation.variant === 'view' ? relation : undefined;
  const events = writableEvents(cx.catalog, relation, false);
  const triggered = (event: TriggerEvent): string =>
    yesOrNo(hasInsteadTrigger(cx.catalog, relation, event));
  return {
    ...named(cx, 'table_', relation),
    view_definition: view && isOwn(cx, view) ? viewText(cx, view) : null,
    check_option: (view?.checkOption ?? 'none').toUpperCase(),
    is_updatable: yesOrNo(isUpdatable(events)),
    is_insertable_into: yesOrNo(events & WRITE_EVENTS.INSERT),
    is_trigger_updatable: triggered('UPDATE'),
    is_trigger_deletable: triggered('DELETE'),
    is_trigger_insertable_into: triggered('INSERT'),
  };
}

function sequenceEntries(cx: Context, sequence: Sequence): Entry[] {
  if (
    isIdentitySequence(cx.catalog, sequence) ||
    isOthersTemporary(cx, sequence) ||
    !isAccessible(cx, sequence)
  )
    return [];
  return [
    {
      ...named(cx, 'sequence_', sequence),
      data_type: cx.typeName(sequence.type),
      ...typeMeasures(cx, sequence.type, NO_TYPMOD),
      start_value: String(sequence.start),
      minimum_value: String(sequence.min),
      maximum_value: String(sequence.max),
      increment: String(sequence.increment),
      cycle_option: yesOrNo(sequence.cycle),
    },
  ];
}

export const WRITING_PRIVILEGES: readonly Privilege[] = [
  'INSERT',
  'UPDATE',
  'DELETE',
  'TRUNCATE',
  'REFERENCES',
  'TRIGGER',
];

function triggerEntries(cx: Context, trigger: Trigger): Entry[] {
  const table = cx.catalog.get('relation', trigger.on);
  if (isOthersTemporary(cx, table) || !isAccessible(cx, table, WRITING_PRIVILEGES)) return [];
  const peers = cx.catalog
    .triggersOn(table.oid)
    .filter(
      ({ timing, level, name }) =>
        timing === trigger.timing &&
        level === trigger.level &&
        compareText(name, trigger.name) <= 0,
    );
  return (['INSERT', 'DELETE', 'UPDATE'] as const)
    .filter((event) => trigger.events.includes(event))
    .map((event) => ({
      ...triggerIdentity(cx, trigger),
      event_manipulation: event,
      action_order: peers.filter(({ events }) => events.includes(event)).length,
      action_condition: isOwn(cx, table) ? triggerCondition(cx, trigger) : null,
      action_statement: triggerAction(cx, trigger),
      action_orientation: trigger.level,
      action_timing: trigger.timing,
      action_reference_old_table: trigger.oldTable,
      action_reference_new_table: trigger.newTable,
    }));
}

function triggerIdentity(cx: Context, { name, on }: Trigger): Entry {
  const table = cx.catalog.get('relation', on);
  return {
    ...named(cx, 'trigger_', { schema: table.schema, name }),
    ...named(cx, 'event_object_', table),
    event_object_table: table.name,
  };
}

const EVENT_OBJECT = 'event_object_catalog, event_object_schema, event_object_table';
const TRIGGER_KEYS = {
  trigger_name: byCommonName,
  event_object_table: viaName('relation', triggersByTable),
};

export const standardTableViews: Family = () => [
  standardView('information_schema_catalog_name', 'catalog_name', (cx) => [
    { catalog_name: cx.databaseName },
  ]),
  standardView(
    'schemata',
    'catalog_name, schema_name, schema_owner, default_character_set_*, sql_path text',
    (cx) =>
      cx.catalog
        .all('schema')
        .filter((schema) => isAccessible(cx, schema))
        .map(({ name, owner }) => ({
          catalog_name: cx.databaseName,
          schema_name: name,
          schema_owner: nameOf(cx, owner),
        })),
  ),
  standardView(
    'tables',
    `table_*, table_type text, self_referencing_column_name, reference_generation text, user_defined_type_*,
     is_insertable_into flag, is_typed flag, commit_action text`,
    forStandardTables((cx, table) => (isAccessible(cx, table) ? tableEntry(cx, table) : [])),
  ),
  standardView(
    'columns',
    `table_*, column_name, ordinal_position number, column_default text, is_nullable flag, data_type text,
     ${LENGTH_COLUMNS}, ${PRECISION_COLUMNS}, character_set_*, collation_*, domain_*, udt_*, ${SCOPE_COLUMNS},
     is_self_referencing flag, is_identity flag, identity_generation text, identity_start text, identity_increment text,
     identity_maximum text, identity_minimum text, identity_cycle flag, is_generated text, generation_expression text,
     is_updatable flag`,
    forStandardTables(columnEntries),
  ),
  standardView(
    'column_domain_usage',
    'domain_*, table_*, column_name',
    forStandardTables((cx, table) => columnEntries(cx, table).filter((entry) => entry.domain_name)),
  ),
  standardView('column_udt_usage', 'udt_*, table_*, column_name', forStandardTables(columnEntries)),
  standardView(
    'views',
    `table_*, view_definition text, check_option text, is_updatable flag, is_insertable_into flag,
     is_trigger_updatable flag, is_trigger_deletable flag, is_trigger_insertable_into flag`,
    forStandardTables((cx, view) =>
      relationKind(cx, view) === 'v' && isAccessible(cx, view) ? viewEntry(cx, view) : [],
    ),
  ),
  standardView(
    'sequences',
    `sequence_*, data_type text, numeric_precision number, numeric_precision_radix number, numeric_scale number,
     start_value text, minimum_value text, maximum_value text, increment text, cycle_option flag`,
    forVariant('sequence', sequenceEntries, nameKeys('sequence_')),
  ),
  standardView(
    'triggers',
    `trigger_*, event_manipulation text, ${EVENT_OBJECT}, action_order number, action_condition text,
     action_statement text, action_orientation text, action_timing text, action_reference_old_table,
     action_reference_new_table, action_reference_old_row, action_reference_new_row, created time`,
    forEvery('trigger', triggerEntries, TRIGGER_KEYS),
  ),
  standardView(
    'triggered_update_columns',
    `trigger_*, ${EVENT_OBJECT}, event_object_column`,
    forEvery(
      'trigger',
      (cx, trigger) => {
        const table = cx.catalog.get('relation', trigger.on);
        if (!isAccessible(cx, table, WRITING_PRIVILEGES)) return [];
        return trigger.columns.map((column) => ({
          ...triggerIdentity(cx, trigger),
          event_object_column: table.columns[column].name,
        }));
      },
      TRIGGER_KEYS,
    ),
  ),
];
