import { sqlError, type ReportFields, type SqlError } from '../errors/sql-error.js';

export function invalidSyntax(typeName: string, text: string): SqlError {
  return sqlError(
    'invalid_text_representation',
    `invalid input syntax for type ${typeName}: "${text}"`,
  );
}

export function outOfRange(message: string, fields?: ReportFields): SqlError {
  return sqlError('numeric_value_out_of_range', message, fields);
}

export function inputOutOfRange(typeName: string, text: string): SqlError {
  return outOfRange(`value "${text}" is out of range for type ${typeName}`);
}

export function divisionByZero(): SqlError {
  return sqlError('division_by_zero', 'division by zero');
}

export function invalidParameter(message: string, fields?: ReportFields): SqlError {
  return sqlError('invalid_parameter_value', message, fields);
}
