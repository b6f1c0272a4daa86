import { codeOf, type Condition } from '../../../errors/conditions.js';
import { describeStack, type ContextLine } from '../../../errors/frame.js';
import {
  OwnFailure,
  sqlError,
  SqlError,
  type ReportFields,
  type Severity,
} from '../../../errors/sql-error.js';
import type { Environment } from '../../../types/environment.js';
import type { DiagnosticsItem, Raise, RaiseOption } from '../ast.js';
import { isSqlState, requireCodes } from '../parse/messages.js';

const SUCCESS = '00000';

/** A `throw` that generated code can use inside an expression. */
export function fail(condition: Condition, message: string, hint?: string): never {
  throw sqlError(condition, message, { hint });
}

/** The message and options of one execution of RAISE. */
export class Report {
  private readonly options = new Map<RaiseOption, string>();
  private code: string;

  constructor({ condition, format }: Raise, args: readonly (string | null)[]) {
    this.code = condition?.code ?? SUCCESS;
    if (condition) this.options.set('errcode', condition.name);
    if (format) {
      const message = format.reduce((text, part, i) => text + (args[i - 1] ?? '<NULL>') + part);
      this.options.set('message', message);
    }
  }

  option(name: RaiseOption, value: string | null): this {
    if (value === null) fail('null_value_not_allowed', 'RAISE statement option cannot be null');
    const isRepeated = name === 'errcode' ? this.code !== SUCCESS : this.options.has(name);
    if (isRepeated) fail('syntax_error', `RAISE option already specified: ${name.toUpperCase()}`);
    if (name === 'errcode') this.code = isSqlState(value) ? value : requireCodes(value)[0];
    this.options.set(name, value);
    return this;
  }

  error(): SqlError {
    const code = this.code === SUCCESS ? codeOf('raise_exception') : this.code;
    return new SqlError(code, this.message(code), this.fields());
  }

  send(env: Environment, severity: Severity): void {
    const code = this.code === SUCCESS && severity === 'WARNING' ? codeOf('warning') : this.code;
    env.report({ severity, code, message: this.message(this.code), ...this.fields() });
  }

  private message(code: string): string {
    return this.options.get('message') ?? this.options.get('errcode') ?? code;
  }

  private fields(): ReportFields {
    const { options } = this;
    return {
      detail: options.get('detail'),
      hint: options.get('hint'),
      schema: options.get('schema'),
      table: options.get('table'),
      column: options.get('column'),
      dataType: options.get('datatype'),
      constraint: options.get('constraint'),
    };
  }
}

/**
 * Whether a handler with these conditions catches an error. A SQLSTATE that ends in 000 stands for
 * its whole class.
 */
export function matches(conditions: readonly string[], error: SqlError): boolean {
  if (error instanceof OwnFailure) return false;
  return conditions.some((condition) => {
    if (condition === 'others') return !error.is('query_canceled') && !error.is('assert_failure');
    return condition.endsWith('000')
      ? error.code.startsWith(condition.slice(0, 2))
      : condition === error.code;
  });
}

function contextText(lines: readonly ContextLine[]): string {
  return lines.map(({ text }) => text).join('\n');
}

export function currentContext(env: Environment): string {
  return contextText(describeStack(env.frame));
}

/** What GET STACKED DIAGNOSTICS can ask of an error. */
export const STACKED_DIAGNOSTICS: Partial<Record<DiagnosticsItem, (error: SqlError) => string>> = {
  returned_sqlstate: ({ code }) => code,
  message_text: ({ message }) => message,
  pg_exception_detail: ({ fields }) => fields.detail ?? '',
  pg_exception_hint: ({ fields }) => fields.hint ?? '',
  pg_exception_context: ({ context = [] }) => contextText(context),
  column_name: ({ fields }) => fields.column ?? '',
  constraint_name: ({ fields }) => fields.constraint ?? '',
  pg_datatype_name: ({ fields }) => fields.dataType ?? '',
  table_name: ({ fields }) => fields.table ?? '',
  schema_name: ({ fields }) => fields.schema ?? '',
};
