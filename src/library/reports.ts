import { OwnFailure, SqlError, type Notice } from '../errors/sql-error.js';
import type { Report } from './api.js';
import { PostgresError } from './postgres-error.js';

/** An error or a notice of the engine's, as users see it. */
export function publicReport(report: Omit<Notice, 'severity'> & Pick<Report, 'severity'>): Report {
  const {
    severity,
    code,
    message,
    detail,
    hint,
    internalQuery,
    schema,
    table,
    column,
    dataType,
    constraint,
  } = report;
  const optional = {
    detail,
    hint,
    where: report.context?.map(({ text }) => text).join('\n') || undefined,
    position: report.position?.toString(),
    internalPosition: report.internalPosition?.toString(),
    internalQuery,
    schema,
    table,
    column,
    dataType,
    constraint,
  };
  return {
    severity,
    code,
    message,
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
  };
}

/** Remembered so that a host function's query cannot make such a failure catchable. */
const ownFailures = new WeakSet<PostgresError>();

export function publicError(thrown: unknown): unknown {
  if (!(thrown instanceof SqlError)) return thrown;
  const { fields, code, message, context } = thrown;
  const error = new PostgresError(
    publicReport({ ...fields, severity: 'ERROR', code, message, context }),
  );
  if (thrown instanceof OwnFailure) ownFailures.add(error);
  return error;
}

/** The reverse of `publicError`, for a `PostgresError` that a host function throws. */
export function engineError(thrown: unknown): unknown {
  if (!(thrown instanceof PostgresError) || !/^[\dA-Z]{5}$/.test(thrown.code)) return thrown;
  const { code, message, detail, hint, schema, table, column, dataType, constraint } = thrown;
  const Kind = ownFailures.has(thrown) ? OwnFailure : SqlError;
  return new Kind(code, message, { detail, hint, schema, table, column, dataType, constraint });
}
