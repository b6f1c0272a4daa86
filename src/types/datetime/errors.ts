import { sqlError, type SqlError } from '../../errors/sql-error.js';

export function outOfRange(what: string, input?: string): SqlError {
  return sqlError(
    'datetime_field_overflow',
    `${what} out of range${input === undefined ? '' : `: "${input}"`}`,
  );
}

/** The ways in which one text can fail to be a date, time or interval. */
export class InputErrors {
  constructor(
    readonly text: string,
    private readonly typeName: string,
  ) {}

  syntax(): SqlError {
    return sqlError(
      'invalid_datetime_format',
      `invalid input syntax for type ${this.typeName}: "${this.text}"`,
    );
  }

  field(): SqlError {
    if (this.typeName !== 'interval') return outOfRange('date/time field value', this.text);
    return sqlError('interval_field_overflow', `interval field value out of range: "${this.text}"`);
  }

  monthOrDay(): SqlError {
    const error = this.field();
    error.fields.hint = 'Perhaps you need a different "DateStyle" setting.';
    return error;
  }

  displacement(): SqlError {
    return sqlError(
      'invalid_time_zone_displacement_value',
      `time zone displacement out of range: "${this.text}"`,
    );
  }
}

export function unknownZone(name: string): SqlError {
  return sqlError('invalid_parameter_value', `time zone "${name}" not recognized`);
}
