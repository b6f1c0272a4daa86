import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import type { SchemaMember } from '../../catalog/objects.js';
import { liveColumns, type Relation } from '../../catalog/relations.js';
import { isInput, isOutput, type Routine } from '../../catalog/routines.js';
import type { Domain } from '../../catalog/type-definitions.js';
import { expressionText } from '../../deparse/index.js';
import { COLLATION } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { type Keys } from '../finders.js';
import { standardView } from '../system-views.js';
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
  named,
  nameKeys,
  SCOPE_COLUMNS,
  SPECIFIC_KEYS,
  specificName,
  TYPE_COLUMNS,
  typeIdentity,
  typeMeasures,
  yesOrNo,
} from './descriptors.js';
import { columnEntry, forStandardTables } from './tables.js';

function forRoutines(describe: Describer<Routine>, keys: Keys): ObjectEntries {
  return forEvery(
    'routine',
    (cx, routine) => (isAccessible(cx, routine) ? describe(cx, routine) : []),
    keys,
  );
}

function routineEntry(cx: Context, routine: Routine): Entry {
  const { variant, language } = routine;
  const isProcedure = variant === 'procedure';
  const source = routine.standardBody ? '' : routine.source;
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
    routine_definition: isOwn(cx, routine) ? source : null,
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
    parameter_default:
      parameter.default && isOwn(cx, routine) ? expressionText(cx, parameter.default) : null,
  }));
}

function forDomains(describe: Describer<Domain>, prefix: string): ObjectEntries {
  return forEvery(
    'type',
    (cx, type) => (type.variant === 'domain' && isAccessible(cx, type) ? describe(cx, type) : []),
    nameKeys(prefix),
  );
}

function domainEntry(cx: Context, domain: Domain): Entry {
  return {
    ...named(cx, 'domain_', domain),
    ...typeIdentity(cx, domain.base),
    ...typeMeasures(cx, domain.base, domain.typmod),
    ...collationOf(cx, { type: domain.oid }),
    domain_default: domain.default && expressionText(cx, domain.default),
    dtd_identifier: '1',
  };
}

function forComposites(describe: Describer<Relation>, prefix: string): ObjectEntries {
  const isShown = (cx: Context, { rowType }: Relation): boolean =>
    rowType !== undefined && isAccessible(cx, cx.catalog.get('type', rowType));
  return forVariant(
    'composite',
    (cx, each) => (isShown(cx, each) ? describe(cx, each) : []),
    nameKeys(prefix),
  );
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

interface TypeUse {
  readonly object: Pick<SchemaMember, 'schema' | 'name'>;
  readonly noun: string;
  readonly place: number;
  readonly type: Oid;
  readonly collation?: Oid;
}

function columnUses(object: Relation, noun: string): TypeUse[] {
  return liveColumns(object).map((at) => {
    const { type, collation } = object.columns[at];
    return { object, noun, place: at + 1, type, collation };
  });
}

function domainUse(object: Domain): TypeUse {
  return { object, noun: 'DOMAIN', place: 1, type: object.base, collation: object.collation };
}

function routineUses(routine: Routine): TypeUse[] {
  return [routine.returns, ...routine.parameters.map(({ type }) => type)]
    .map((type, place) => ({ object: specificName(routine), noun: 'ROUTINE', place, type }))
    .slice(routine.variant === 'procedure' ? 1 : 0);
}

/**
 * The entries of every place where a type is named: a column, an attribute, a domain's base, a
 * parameter or a result.
 */
function forTypeUses(describe: Describer<TypeUse>): ObjectEntries[] {
  const entries = (cx: Context, uses: readonly TypeUse[]): Entry[] =>
    uses.flatMap((use) => describe(cx, use));
  return [
    forStandardTables(
      (cx, table) => (isAccessible(cx, table) ? entries(cx, columnUses(table, 'TABLE')) : []),
      'object_',
    ),
    forComposites(
      (cx, composite) => entries(cx, columnUses(composite, 'USER-DEFINED TYPE')),
      'object_',
    ),
    forDomains((cx, domain) => describe(cx, domainUse(domain)), 'object_'),
    forRoutines((cx, routine) => entries(cx, routineUses(routine)), {
      object_name: SPECIFIC_KEYS.specific_name,
      object_schema: SPECIFIC_KEYS.specific_schema,
    }),
  ];
}

function typeUseEntry(cx: Context, { object, noun, place }: TypeUse): Entry {
  return { ...named(cx, 'object_', object), object_type: noun, dtd_identifier: String(place) };
}

function elementEntries(cx: Context, use: TypeUse): Entry[] {
  const { element } = cx.type(use.type);
  if (!element) return [];
  return [
    {
      ...typeUseEntry(cx, use),
      collection_type_identifier: String(use.place),
      dtd_identifier: `a${use.place}`,
      ...typeIdentity(cx, element.oid),
      ...collationOf(cx, use),
    },
  ];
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
    forRoutines(routineEntry, { ...SPECIFIC_KEYS, ...nameKeys('routine_') }),
  ),
  standardView(
    'parameters',
    `specific_*, ordinal_position number, parameter_mode text, is_result flag, as_locator flag, parameter_name,
     ${TYPE_COLUMNS}, udt_*, ${SCOPE_COLUMNS}, parameter_default text`,
    forRoutines(parameterEntries, SPECIFIC_KEYS),
  ),
  standardView(
    'domains',
    `domain_*, ${TYPE_COLUMNS}, domain_default text, udt_*, ${SCOPE_COLUMNS}`,
    forDomains(domainEntry, 'domain_'),
  ),
  standardView('domain_udt_usage', 'udt_*, domain_*', forDomains(domainEntry, 'domain_')),
  standardView(
    'attributes',
    `udt_*, attribute_name, ordinal_position number, attribute_default text, is_nullable flag, ${TYPE_COLUMNS},
     attribute_udt_*, ${SCOPE_COLUMNS}, is_derived_reference_attribute flag`,
    forComposites(attributeEntries, 'udt_'),
  ),
  standardView(
    'user_defined_types',
    `user_defined_type_*, user_defined_type_category text, is_instantiable flag, is_final flag, ordering_form text,
     ordering_category text, ordering_routine_*, reference_type text, ${TYPE_COLUMNS}, source_dtd_identifier,
     ref_dtd_identifier`,
    forComposites(
      (cx, type) => ({
        ...named(cx, 'user_defined_type_', type),
        user_defined_type_category: 'STRUCTURED',
        is_instantiable: 'YES',
      }),
      'user_defined_type_',
    ),
  ),
  standardView(
    'data_type_privileges',
    'object_*, object_type text, dtd_identifier',
    forTypeUses(typeUseEntry),
  ),
  standardView(
    'element_types',
    `object_*, object_type text, collection_type_identifier, ${TYPE_COLUMNS}, udt_*, ${SCOPE_COLUMNS}`,
    forTypeUses(elementEntries),
  ),
  standardView('collations', 'collation_*, pad_attribute text', collationEntries),
  standardView(
    'collation_character_set_applicability',
    'collation_*, character_set_*',
    collationEntries,
  ),
  standardView(
    'character_sets',
    'character_set_*, character_repertoire, form_of_use, default_collate_*',
    (cx) => [
      {
        character_set_name: 'UTF8',
        character_repertoire: 'UCS',
        form_of_use: 'UTF8',
        ...named(cx, 'default_collate_', cx.catalog.get('collation', COLLATION.c)),
      },
    ],
  ),
];
