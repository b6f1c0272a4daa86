import { displayName } from '../../catalog/namespace.js';
import { OwnFailure, sqlError, SqlError } from '../../errors/sql-error.js';
import { isInvalidTypeName } from '../../syntax/type-text.js';
import { TYPE } from '../../types/oids.js';
import { readValue } from '../../types/text-io.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Family } from '../declare.js';
import { found } from './object-identifiers.js';
import { typeNamed } from './object-names.js';

/** The error that reading the text as the type gives, if it gives one. */
function inputError(cx: Context, text: string, typeText: string): SqlError | undefined {
  const { type, typmod } = cx.findType(typeText) ?? {
    type: found(typeNamed(cx, typeText)),
    typmod: NO_TYPMOD,
  };
  const { frame } = cx;
  try {
    readValue(cx.type(type), text, cx, typmod);
    return undefined;
  } catch (error) {
    // As in PostgreSQL, an error inside a domain's check or from the SQL parser is raised, rather
    // than reported as bad input.
    const isHard = (each: SqlError): boolean =>
      (each.is('feature_not_supported') && type !== TYPE.record) ||
      each instanceof OwnFailure ||
      each.is('division_by_zero') ||
      (cx.type(type).name.startsWith('reg') &&
        ((each.is('syntax_error') && !isInvalidTypeName(each)) ||
          each.is('invalid_parameter_value')));
    if (!(error instanceof SqlError) || isHard(error) || cx.frame !== frame) throw error;
    return error;
  }
}

export const valueFunctions: Family = () => [
  fn(
    'pg_typeof(any) regtype stable nonstrict',
    generic(
      ({ argumentTypes: [{ oid }] }) =>
        () =>
          oid,
    ),
  ),
  fn(
    'pg_basetype(regtype) regtype stable',
    contextual((cx, oid: Oid) => (cx.catalog.find('type', oid) ? baseOf(cx.type(oid)).oid : null)),
  ),
  fn(
    'pg_collation_for(any) text stable nonstrict',
    generic(({ argumentTypes: [type], collation }) =>
      contextual((cx) => {
        if (!type.collation && type.oid !== TYPE.unknown)
          throw sqlError(
            'datatype_mismatch',
            `collations are not supported by type ${cx.typeName(type.oid)}`,
          );
        return collation === undefined
          ? null
          : displayName(cx, cx.catalog.get('collation', collation));
      }),
    ),
  ),
  fn(
    'pg_input_is_valid(text, text) bool stable',
    contextual((cx, text: string, type: string) => !inputError(cx, text, type)),
  ),
  fn(
    'pg_input_error_info(value text, type_name text, out message text, out detail text, out hint text, out sql_error_code text) record stable',
    contextual((cx, text: string, type: string) => {
      const error = inputError(cx, text, type);
      return [
        error?.message ?? null,
        error?.fields.detail ?? null,
        error?.fields.hint ?? null,
        error?.code ?? null,
      ];
    }),
  ),
];
