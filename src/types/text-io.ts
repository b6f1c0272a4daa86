import type { Environment } from './environment.js';
import { NO_TYPMOD, type Type } from './type.js';
import type { Value } from './value.js';

/**
 * Reads text, or null, as a column of this type would: with its modifiers and its domain's
 * constraints.
 */
export function readValue(
  type: Type,
  text: string | null,
  env: Environment,
  typmod = NO_TYPMOD,
): Value {
  if (text === null) {
    if (type.kind === 'domain') env.checkDomain(type.oid, null);
    return null;
  }
  const value = type.parse(text, env, typmod);
  return typmod !== NO_TYPMOD && type.modifiers
    ? type.modifiers.apply(value, typmod, false)
    : value;
}

export function writeValue(type: Type, value: Value, env: Environment): string | null {
  return value === null ? null : type.format(value, env);
}

/** Stricter than equality: 1.0 and 1.00 differ, and so do 0 and -0. */
export function isIdentical(type: Type, a: Value, b: Value, env: Environment): boolean {
  return (
    Object.is(a, b) ||
    (typeof a === 'object' && writeValue(type, a, env) === writeValue(type, b, env))
  );
}
