import type { Condition } from '../errors/conditions.js';
import { sqlError, type ReportFields, type SqlError } from '../errors/sql-error.js';

/**
 * The parser gives only a message. This restores the SQLSTATE and the hint of each error that
 * PostgreSQL reports as more than a bare syntax error.
 */
const KNOWN: readonly (readonly [RegExp, Condition, ReportFields?])[] = [
  [/^frame (start|end|starting) /, 'windowing_error'],
  [/^precision for type float must/, 'invalid_parameter_value'],
  [/^unrecognized (partitioning strategy|JSON encoding)/, 'invalid_parameter_value'],
  [/^role name ".*" is reserved|cannot be used as a role name here$/, 'reserved_name'],
  [/^(modulus|remainder) for hash partition provided more than once/, 'duplicate_object'],
  [/^column number must be in range/, 'invalid_parameter_value'],
  [/^invalid byte sequence for encoding/, 'character_not_in_repertoire'],
  [
    /^invalid Unicode escape$/,
    'invalid_escape_sequence',
    { hint: 'Unicode escapes must be \\uXXXX or \\UXXXXXXXX.' },
  ],

  [
    /^LIMIT #,# syntax is not supported/,
    'syntax_error',
    { hint: 'Use separate LIMIT and OFFSET clauses.' },
  ],
  [
    /^missing argument$/,
    'syntax_error',
    { hint: 'Use NONE to denote the missing argument of a unary operator.' },
  ],
  [
    / constraints cannot be marked |^constraints cannot be altered to be NOT VALID/,
    'feature_not_supported',
  ],
  [/not (yet )?(implemented|supported)|no longer supported/, 'feature_not_supported'],
  [/^a column list with SET (NULL|DEFAULT) is only supported/, 'feature_not_supported'],
  [
    /^aggregates cannot have output arguments|^an ordered-set aggregate with a VARIADIC/,
    'feature_not_supported',
  ],
  [
    /^CREATE SCHEMA IF NOT EXISTS cannot include|^current database cannot be changed/,
    'feature_not_supported',
  ],
  [/^dropping an enum value/, 'feature_not_supported'],
  [/^stack depth limit exceeded/, 'statement_too_complex'],
];

export function grammarError(
  message: string,
  location: number | undefined,
  fromScanner: boolean,
): SqlError {
  if (message === 'invalid Unicode escape' && !fromScanner) {
    return sqlError('syntax_error', message, {
      hint: 'Unicode escapes must be \\XXXX or \\+XXXXXX.',
      location,
    });
  }
  const [, condition = 'syntax_error', fields] =
    KNOWN.find(([pattern]) => pattern.test(message)) ?? [];
  return sqlError(condition, message, { ...fields, location });
}
