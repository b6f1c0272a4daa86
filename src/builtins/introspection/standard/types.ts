import type { SchemaMember } from '../../../catalog/objects.js';
import { liveColumns, type Relation } from '../../../catalog/relations.js';
import { isInput, isOutput, type Routine } from '../../../catalog/routines.js';
import type { Domain } from '../../../catalog/type-definitions.js';
import { expressionText } from '../../../deparse/index.js';
import { COLLATION } from '../../../types/oids.js';
import type { Oid } from '../../../types/value.js';
import type { Context } from '../../context.js';
import type { Family } from '../../declare.js';
import { relationsOf } from '../catalogs/relations.js';
import { standardView, type Entry } from '../system-views.js';
import {
  collationOf,
  isAccessible,
  isOwn,
  named,
  SCOPE_COLUMNS,
  specificName,
  TYPE_COLUMNS,
  typeIdentity,
  typeMeasures,
  yesOrNo,
} from './descriptors.js';
import { columnEntry, standardTables } from './tables.js';

function accessibleRoutines(cx: Context): Routine[] {
  return cx.catalog.all('routine').filter((routine) => isAccessible(cx, routine));
}

function routineEntry(cx: Context, routine: Routine): Entry {
  const { variant, language } = routine;
  const isProcedure = variant === 'procedure';
  return {
    ...named(cx, 'specific_', specificName(routine)),
    ...named(cx, 'routine_', routine),
    routine_type: isProcedure || variant === 'function' ? variant.toUpperCase() : null,
    ...(!isProcedure && {
      ...typeIdentity(cx, routine.returns, 'type_udt_'),
      dtd_identifier: '0',
      is_null_call: yesOrNo(routine.strict),
    }),
    routine_body: language === 'sql' ? 'SQL' : 'EXTERNAL',
    routine_definition: !isOwn(cx, routine) ? null : routine.standardBody ? '' : routine.source,
    external_language: language.toUpperCase(),
    parameter_style: 'GENERAL',
    is_deterministic: yesOrNo(routine.volatility === 'immutable'),
    sql_data_access: 'MODIFIES',
    schema_level_routine: 'YES',
    max_dynamic_result_sets: 0,
    security_type: routine.securityDefiner ? 'DEFINER' : 'INVOKER',
    as_locator: 'NO',
    is_udt_dependent: 'NO',
  };
}

function parameterEntries(cx: Context, routine: Routine): Entry[] {
  return routine.parameters.map((parameter, i) => ({
    ...named(cx, 'specific_', specificName(routine)),
    ordinal_position: i + 1,
    dtd_identifier: String(i + 1),
    parameter_mode: (isInput(parameter) ? 'IN' : '') + (isOutput(parameter) ? 'OUT' : ''),
    is_result: 'NO',
    as_locator: 'NO',
    parameter_name: parameter.name,
    ...typeIdentity(cx, parameter.type),
    parameter_default: parameter.default && isOwn(cx, routine) ? expressionText(cx, parameter.default) : null,
  }));
}

function accessibleDomains(cx: Context): Domain[] {
  return cx.catalog.all('type').filter((type): type is Domain => type.variant === 'domain' && isAccessible(cx, type));
}

function domainEntries(cx: Context): Entry[] {
  return accessibleDomains(cx).map((domain) => ({
    ...named(cx, 'domain_', domain),
    ...typeIdentity(cx, domain.base),
    ...typeMeasures(cx, domain.base, domain.typmod),
    ...collationOf(cx, { type: domain.oid }),
    domain_default: domain.default && expressionText(cx, domain.default),
    dtd_identifier: '1',
  }));
}

function accessibleComposites(cx: Context): Relation[] {
  return relationsOf(cx, 'composite').filter(({ rowType }) => isAccessible(cx, cx.catalog.get('type', rowType!)));
}

function attributeEntries(cx: Context, composite: Relation): Entry[] {
  return liveColumns(composite).map((position) => {
    const { name, type } = composite.columns[position];
    return {
      ...columnEntry(cx, composite, position),
      ...named(cx, 'udt_', composite),
      attribute_name: name,
      ...typeIdentity(cx, type, 'attribute_udt_'),
      is_derived_reference_attribute: 'NO',
    };
  });
}

/** Every place where a type is named: a column, an attribute, a domain's base, a parameter or a result. */
function typeUses(cx: Context): { entry: Entry; type: Oid; collation?: Oid }[] {
  const use = (
    object: Pick<SchemaMember, 'schema' | 'name'>,
    noun: string,
    place: number,
    type: Oid,
    collation?: Oid,
  ): ReturnType<typeof typeUses>[number] => ({
    entry: { ...named(cx, 'object_', object), object_type: noun, dtd_identifier: String(place) },
    type,
    collation,
  });
  const columns = (relation: Relation, noun: string): ReturnType<typeof typeUses> =>
    liveColumns(relation).map((at) =>
      use(relation, noun, at + 1, relation.columns[at].type, relation.columns[at].collation),
    );
  return [
    ...standardTables(cx)
      .filter((table) => isAccessible(cx, table))
      .flatMap((table) => columns(table, 'TABLE')),
    ...accessibleComposites(cx).flatMap((composite) => columns(composite, 'USER-DEFINED TYPE')),
    ...accessibleDomains(cx).map((domain) => use(domain, 'DOMAIN', 1, domain.base, domain.collation)),
    ...accessibleRoutines(cx).flatMap((routine) =>
      [routine.returns, ...routine.parameters.map(({ type }) => type)]
        .map((type, place) => use(specificName(routine), 'ROUTINE', place, type))
        .slice(routine.variant === 'procedure' ? 1 : 0),
    ),
  ];
}

function elementEntries(cx: Context): Entry[] {
  return typeUses(cx).flatMap(({ entry, type, collation }) => {
    const { element } = cx.type(type);
    if (!element) return [];
    const place = entry.dtd_identifier as string;
    return {
      ...entry,
      collection_type_identifier: place,
      dtd_identifier: `a${place}`,
      ...typeIdentity(cx, element.oid),
      ...collationOf(cx, { type, collation }),
    };
  });
}

function collationEntries(cx: Context): Entry[] {
  return cx.catalog.all('collation').map((collation) => ({
    ...named(cx, 'collation_', collation),
    pad_attribute: 'NO PAD',
    character_set_name: 'UTF8',
  }));
}

export const standardTypeViews: Family = () => [
  standardView(
    'routines',
    `specific_*, routine_*, routine_type text, module_*, udt_*, ${TYPE_COLUMNS}, type_udt_*, ${SCOPE_COLUMNS},
     routine_body text, routine_definition text, external_name text, external_language text, parameter_style text,
     is_deterministic flag, sql_data_access text, is_null_call flag, sql_path text, schema_level_routine flag,
     max_dynamic_result_sets number, is_user_defined_cast flag, is_implicitly_invocable flag, security_type text,
     to_sql_specific_*, as_locator flag, created time, last_altered time, new_savepoint_level flag,
     is_udt_dependent flag, result_cast_from_data_type text, result_cast_as_locator flag,
     result_cast_char_max_length number, result_cast_char_octet_length number, result_cast_char_set_*,
     result_cast_collation_*, result_cast_numeric_precision number, result_cast_numeric_precision_radix number,
     result_cast_numeric_scale number, result_cast_datetime_precision number, result_cast_interval_type text,
     result_cast_interval_precision number, result_cast_type_udt_*, result_cast_scope_*,
     result_cast_maximum_cardinality number, result_cast_dtd_identifier`,
    (cx) => accessibleRoutines(cx).map((routine) => routineEntry(cx, routine)),
  ),
  standardView(
    'parameters',
    `specific_*, ordinal_position number, parameter_mode text, is_result flag, as_locator flag, parameter_name,
     ${TYPE_COLUMNS}, udt_*, ${SCOPE_COLUMNS}, parameter_default text`,
    (cx) => accessibleRoutines(cx).flatMap((routine) => parameterEntries(cx, routine)),
  ),
  standardView('domains', `domain_*, ${TYPE_COLUMNS}, domain_default text, udt_*, ${SCOPE_COLUMNS}`, domainEntries),
  standardView('domain_udt_usage', 'udt_*, domain_*', domainEntries),
  standardView(
    'attributes',
    `udt_*, attribute_name, ordinal_position number, attribute_default text, is_nullable flag, ${TYPE_COLUMNS},
     attribute_udt_*, ${SCOPE_COLUMNS}, is_derived_reference_attribute flag`,
    (cx) => accessibleComposites(cx).flatMap((composite) => attributeEntries(cx, composite)),
  ),
  standardView(
    'user_defined_types',
    `user_defined_type_*, user_defined_type_category text, is_instantiable flag, is_final flag, ordering_form text,
     ordering_category text, ordering_routine_*, reference_type text, ${TYPE_COLUMNS}, source_dtd_identifier,
     ref_dtd_identifier`,
    (cx) =>
      accessibleComposites(cx).map((type) => ({
        ...named(cx, 'user_defined_type_', type),
        user_defined_type_category: 'STRUCTURED',
        is_instantiable: 'YES',
      })),
  ),
  standardView('data_type_privileges', 'object_*, object_type text, dtd_identifier', (cx) =>
    typeUses(cx).map(({ entry }) => entry),
  ),
  standardView(
    'element_types',
    `object_*, object_type text, collection_type_identifier, ${TYPE_COLUMNS}, udt_*, ${SCOPE_COLUMNS}`,
    elementEntries,
  ),
  standardView('collations', 'collation_*, pad_attribute text', collationEntries),
  standardView('collation_character_set_applicability', 'collation_*, character_set_*', collationEntries),
  standardView('character_sets', 'character_set_*, character_repertoire, form_of_use, default_collate_*', (cx) => [
    {
      character_set_name: 'UTF8',
      character_repertoire: 'UCS',
      form_of_use: 'UTF8',
      ...named(cx, 'default_collate_', cx.catalog.get('collation', COLLATION.c)),
    },
  ]),
];
