import type { AnalysisContext, VariableResolver } from '../../analyze/analysis.js';
import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import {
  SYSTEM_COLUMN,
  type ColumnType,
  type Expression,
  type Parameter,
} from '../../tree/expression.js';
import { namedShape } from '../shapes.js';
import type { Body, Sql, Variable, VariableType } from './ast.js';
import { syntaxOf } from './embedded-sql.js';

/**
 * What is known of a variable when SQL is analysed. A `record` with no `fields` has not been
 * assigned.
 */
export interface CurrentType extends VariableType {
  readonly fields?: readonly ColumnType[];
}

/** A variable, or one field of it, that analysis has put into the tree. */
export interface Reference {
  readonly variable: Variable;
  readonly field?: string;
  readonly expression: Expression;
}

export function notAssignedYet({ name }: Variable): SqlError {
  return sqlError('object_not_in_prerequisite_state', `record "${name}" is not assigned yet`, {
    detail: 'The tuple structure of a not-yet-assigned record is indeterminate.',
  });
}

export function noSuchField({ name }: Variable, field: string): SqlError {
  return sqlError('undefined_column', `record "${name}" has no field "${field}"`);
}

/**
 * Resolves the names in one piece of SQL to the variables in its scope. Each becomes a parameter,
 * numbered by its position in `SqlSyntax.variables`.
 */
export class ScopeResolver implements VariableResolver {
  readonly references: Reference[] = [];

  constructor(
    private readonly cx: AnalysisContext,
    private readonly sql: Sql,
    readonly conflict: Body['conflict'],
    private readonly typeOf: (variable: Variable) => CurrentType,
  ) {}

  variable(
    names: readonly string[],
    star: boolean,
    location: number | undefined,
  ): Expression | undefined {
    const found = this.sql.scope.resolve(star ? [...names, '*'] : names);
    if (!found) return undefined;
    const { variable, used } = found;
    if (used === names.length) return this.reference(variable, undefined, location);
    if (star || used + 1 !== names.length || !variable.isRecord) return undefined;
    const field = names[used];
    const isSystemColumn =
      Object.hasOwn(SYSTEM_COLUMN, field) &&
      this.fieldsOf(variable)?.every(({ name }) => name !== field);
    if (!isSystemColumn) return this.reference(variable, field, location);
    const hidden = variable.systemColumns?.get(field);
    if (!hidden) throw unsupported('a system column of a record other than OLD or NEW');
    return this.reference(hidden, undefined, location);
  }

  parameter(number: number, location: number | undefined): Expression | undefined {
    return this.variable([`$${number}`], false, location);
  }

  reference(
    variable: Variable,
    field: string | undefined,
    location: number | undefined,
  ): Expression {
    const { type, typmod, collation, fields } = this.typeOf(variable);
    const index = syntaxOf(this.sql).variables.indexOf(variable);
    const whole: Parameter = {
      kind: 'parameter',
      index,
      type,
      typmod,
      collation,
      fields,
      location,
    };
    // A subject whose type was not known beforehand travels as the only field of a record.
    const name = variable.origin === 'subject' ? fields?.[0].name : field;
    const expression = name === undefined ? whole : this.select(whole, variable, name);
    this.references.push({ variable, field, expression });
    return expression;
  }

  private select(record: Parameter, variable: Variable, field: string): Expression {
    const { location } = record;
    const fields = this.fieldsOf(variable);
    if (!fields) throw notAssignedYet(variable);
    const index = fields.findIndex(({ name, dropped }) => name === field && !dropped);
    if (index < 0 && Object.hasOwn(SYSTEM_COLUMN, field))
      throw sqlError('feature_not_supported', `cannot assign to system column "${field}"`);
    if (index < 0) throw noSuchField(variable, field);
    const { type, typmod, collation } = fields[index];
    return { kind: 'field', record, index, type, typmod, collation, location };
  }

  private fieldsOf(
    variable: Variable,
  ): readonly (ColumnType & { readonly dropped?: boolean })[] | undefined {
    const { type, fields } = this.typeOf(variable);
    return (
      fields ??
      namedShape(this.cx, type)?.fields.map((field) => ({ ...field, type: field.type.oid }))
    );
  }
}
