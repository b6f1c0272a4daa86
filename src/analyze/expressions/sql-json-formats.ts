import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, type JsonFormat, type JsonOutput } from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { castExplicitly, coerce } from '../coerce.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { resolveTypeName, type ResolvedType } from '../type-name.js';
import { callBuiltin } from './call-binding.js';

export function isJsonOid(type: Oid): boolean {
  return type === TYPE.json || type === TYPE.jsonb;
}

export function saysFormatJson(format: JsonFormat | undefined): boolean {
  return format?.format_type === 'JS_FORMAT_JSON';
}

export function encodingIn(format: JsonFormat | undefined): string | undefined {
  return format?.encoding === 'JS_ENC_DEFAULT'
    ? undefined
    : format?.encoding?.replace('JS_ENC_', '');
}

/** Bytes and strings of any type become text. Anything else stays as it is. */
export function asJsonText(scope: Scope, value: Expression, format?: JsonFormat): Expression {
  const { cx } = scope;
  if (value.type === TYPE.bytea) {
    return callBuiltin(
      scope,
      'convert_from',
      [value, constantOf(TYPE.name, encodingIn(format) ?? 'UTF8')],
      startOf(value),
    );
  }
  const isString = value.type === TYPE.unknown || cx.type(value.type).category === 'S';
  return isString ? castExplicitly(cx, value, TYPE.text, NO_TYPMOD) : value;
}

/** The type that a RETURNING clause asks for. */
export function resolveReturning({ cx }: Scope, output: JsonOutput): ResolvedType {
  const resolved = resolveTypeName(cx, output.typeName);
  const format = output.returning?.format;
  const encoding = encodingIn(format);
  const refusal = (message: string, location?: number, hint?: string): SqlError =>
    sqlError('feature_not_supported', message, { location, hint });
  if (output.typeName.setof)
    throw refusal('returning SETOF types is not supported in SQL/JSON functions');
  if (cx.type(resolved.type).kind === 'pseudo')
    throw refusal('returning pseudo-types is not supported in SQL/JSON functions');
  if (encoding && resolved.type !== TYPE.bytea)
    throw refusal('cannot set JSON encoding for non-bytea output types', locationOf(format));
  if (encoding && encoding !== 'UTF8') {
    throw refusal(
      'unsupported JSON encoding',
      locationOf(format),
      'Only UTF8 JSON encoding is supported.',
    );
  }
  return resolved;
}

export function convertJsonResult(
  scope: Scope,
  json: Expression,
  { type, typmod }: ResolvedType,
): Expression {
  const { cx } = scope;
  if (type === TYPE.bytea) {
    return callBuiltin(
      scope,
      'convert_to',
      [castExplicitly(cx, json, TYPE.text, NO_TYPMOD), constantOf(TYPE.name, 'UTF8')],
      json.location,
    );
  }
  const converted = coerce(cx, json, type, typmod, 'assignment');
  if (converted) return converted;
  throw sqlError(
    'cannot_coerce',
    `cannot cast type ${cx.typeName(json.type)} to ${cx.typeName(type)}`,
  );
}
