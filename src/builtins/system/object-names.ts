import {
  findAll,
  findOne,
  findSchema,
  qualifiedName,
  requireSchema,
} from '../../catalog/namespace.js';
import type { Relation } from '../../catalog/relations.js';
import { inputTypes, type Operator, type Routine } from '../../catalog/routines.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import { splitIdentifiers } from '../../syntax/identifiers.js';
import type { Oid } from '../../types/value.js';
import type { Context } from '../context.js';

/**
 * Finds an object by the text that a reg* type reads. For a missing object it returns the error
 * instead of throwing it, since `to_regclass` and its kin give null then.
 */
export type Lookup = (cx: Context, text: string) => Oid | SqlError;

export function nameParts(text: string): string[] {
  const parts = splitIdentifiers(text, '.');
  if (!parts?.length) throw sqlError('invalid_name', 'invalid name syntax');
  return parts;
}

export const relationNamed: Lookup = (cx, text) => {
  const parts = nameParts(text);
  if (parts.length > 3)
    throw sqlError(
      'syntax_error',
      `improper relation name (too many dotted names): ${parts.join('.')}`,
    );
  if (parts.length === 3 && parts[0] !== cx.databaseName) {
    throw sqlError(
      'feature_not_supported',
      `cross-database references are not implemented: "${parts.join('.')}"`,
    );
  }
  return (
    findOne(cx, 'relation', qualifiedName(cx, parts))?.oid ??
    sqlError('undefined_table', `relation "${parts.join('.')}" does not exist`)
  );
};

/** For the functions that, unlike `regclass`, tell a missing schema from a missing relation. */
export function requireRelationNamed(cx: Context, text: string): Relation {
  const found = relationNamed(cx, text);
  if (!(found instanceof SqlError)) return cx.catalog.get('relation', found);
  const schema = nameParts(text).at(-2);
  if (schema !== undefined) requireSchema(cx, schema);
  throw found;
}

export const typeNamed: Lookup = (cx, text) => {
  const found = cx.findType(text)?.type;
  if (found !== undefined) return found;
  const parts = splitIdentifiers(text.replace(/\(.*\)/, ''), '.') ?? [text];
  const schema = parts.at(-2);
  return schema && !findSchema(cx, schema)
    ? sqlError('invalid_schema_name', `schema "${schema}" does not exist`)
    : sqlError('undefined_object', `type "${parts.join('.')}" does not exist`);
};

export const collationNamed: Lookup = (cx, text) => {
  const parts = nameParts(text);
  return (
    findOne(cx, 'collation', qualifiedName(cx, parts))?.oid ??
    sqlError(
      'undefined_object',
      `collation "${parts.join('.')}" for encoding "UTF8" does not exist`,
    )
  );
};

function simpleName(text: string): string {
  const parts = nameParts(text);
  if (parts.length > 1) throw sqlError('invalid_name', 'invalid name syntax');
  return parts[0];
}

export const schemaNamed: Lookup = (cx, text) => {
  const name = simpleName(text);
  return (
    cx.catalog.named('schema', name)[0]?.oid ??
    sqlError('invalid_schema_name', `schema "${name}" does not exist`)
  );
};

export const roleNamed: Lookup = (cx, text) => {
  const name = simpleName(text);
  return (
    cx.catalog.named('role', name)[0]?.oid ??
    sqlError('undefined_object', `role "${name}" does not exist`)
  );
};

type Callable = 'routine' | 'operator';

function missing(kind: Callable, text: string): SqlError {
  return sqlError(
    'undefined_function',
    kind === 'routine' ? `function "${text}" does not exist` : `operator does not exist: ${text}`,
  );
}

function typesOf(object: Routine | Operator): Oid[] {
  return object.kind === 'routine' ? inputTypes(object) : [object.left ?? 0, object.right];
}

/** Finds a function or an operator by its name alone, which must not be overloaded. */
export function onlyNamed(kind: Callable): Lookup {
  return (cx, text) => {
    const found = findAll(cx, kind, qualifiedName(cx, nameParts(text)));
    if (new Set(found.map((each) => typesOf(each).join())).size <= 1)
      return found[0]?.oid ?? missing(kind, text);
    return sqlError(
      'ambiguous_function',
      kind === 'routine'
        ? `more than one function named "${text}"`
        : `more than one operator named ${text}`,
    );
  };
}

/** Finds a function or an operator by `name(type, type)`. */
export function withArguments(kind: Callable): Lookup {
  return (cx, text) => {
    const malformed = (message: string): SqlError =>
      sqlError('invalid_text_representation', message);
    const [, name, list] = /^((?:"[^"]*"|[^"(])*)\((.*)$/s.exec(text) ?? [];
    if (list === undefined) throw malformed('expected a left parenthesis');
    if (!list.trimEnd().endsWith(')')) throw malformed('expected a right parenthesis');
    const inner = list.trimEnd().slice(0, -1);
    const items =
      inner.trim() === ''
        ? []
        : inner.split(/,(?![^(]*\))(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((item) => item.trim());
    if (items.includes('')) throw malformed('expected a type name');
    const types = items.map((item) =>
      kind === 'operator' && item.toLowerCase() === 'none' ? 0 : typeNamed(cx, item),
    );
    if (kind === 'operator' && types.length === 1) {
      throw sqlError('undefined_parameter', 'missing argument', {
        hint: 'Use NONE to denote the missing argument of a unary operator.',
      });
    }
    if (kind === 'operator' && types.length !== 2)
      throw sqlError('too_many_arguments', 'too many arguments', {
        hint: 'Provide two argument types for operator.',
      });
    const found = findAll(cx, kind, qualifiedName(cx, nameParts(name))).find(
      (each) => typesOf(each).join() === types.join(),
    );
    return types.find((type) => type instanceof SqlError) ?? found?.oid ?? missing(kind, text);
  };
}
