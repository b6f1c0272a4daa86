import type { ContextLine, RoutinePlace } from '../errors/frame.js';
import { SqlError, type Notice, type ReportFields } from '../errors/sql-error.js';
import { offsetAtPosition } from '../syntax/positions.js';
import { FileError } from './file-error.js';
import { lookalikeIn, lookalikeInCode } from './pasted-characters.js';
import { wholePlace, type Excerpt, type Place } from './places.js';
import type { SourceMap } from './source-map.js';
import { endOfName, tokensOf } from './tokens.js';

/** An error or a notice in PostgreSQL's words, with where it happened in the user's files. */
export interface Diagnostic {
  /** In lower case: `error`, `warning`, `notice` and so on. */
  readonly severity: string;
  /** An SQLSTATE. */
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly place?: Place;
  /** The call stack, innermost first. */
  readonly trace?: readonly string[];
  /** Our own explanations, beside PostgreSQL's hint. */
  readonly help?: readonly string[];
}

/** Lines of CONTEXT that only quote the SQL which the next line points at. */
const QUOTED_SQL =
  /^(?:SQL statement|PL\/pgSQL expression|PL\/pgSQL assignment) "|^compilation of PL\/pgSQL/;

/**
 * Places a report in the user's files. `statement` is what the client sent, if it came from one.
 */
export function diagnose(
  report: SqlError | Notice,
  map: SourceMap,
  statement?: Excerpt,
): Diagnostic {
  const isError = report instanceof SqlError;
  const { code, message } = report;
  // A loop may raise a great many notices, and nobody asks where they came from.
  if (!isError && report.severity !== 'WARNING')
    return {
      severity: report.severity.toLowerCase(),
      code,
      message,
      detail: report.detail,
      hint: report.hint,
    };
  const context = (report.context ?? []).map((line) => map.placed(line));
  const fields = isError ? report.fields : report;
  const bodies = context.map(({ place }) => place && map.bodyOf(place, statement));
  const places = context.map(
    ({ place, text }, i) => place && bodies[i]?.placeOf(startOfWork(place, text), place.end),
  );
  const innermost = context.findIndex(({ place }) => place);
  const body = bodies[innermost];
  const routinePlace = context[innermost]?.place;
  const inQuery = body && routinePlace && queryPlace(body, routinePlace, fields);
  const outermost = statement && wholePlace(statement);
  const place =
    (report instanceof FileError ? report.place : undefined) ??
    inQuery ??
    places.find(Boolean) ??
    (statement && fields.position
      ? namePlace(statement, offsetAtPosition(statement.text, fields.position))
      : outermost);
  const trace = traceOf(context, places, outermost);
  if (fields.internalQuery !== undefined && !inQuery)
    trace.unshift(`in the query: ${fields.internalQuery.trim()}`);
  return {
    severity: isError ? 'error' : report.severity.toLowerCase(),
    code,
    message,
    detail: fields.detail,
    hint: fields.hint,
    place,
    trace,
    help: isError ? pastedCause(report, body ?? statement) : [],
  };
}

/** Where the running part of a statement starts. In an assignment, that is the expression. */
function startOfWork({ body, start, end }: RoutinePlace, description: string): number {
  if (!description.endsWith(' at assignment')) return start;
  const tokens = tokensOf(body.slice(0, end), start);
  const sign = tokens.findIndex(
    ({ kind, value }) => kind === 'symbol' && (value === ':=' || value === '='),
  );
  return tokens[sign + 1]?.start ?? start;
}

function namePlace(excerpt: Excerpt, offset: number): Place {
  return excerpt.placeOf(offset, endOfName(excerpt.text, offset));
}

/** Maps an error's position in a query that a routine ran to a place in the routine's body. */
function queryPlace(
  body: Excerpt,
  { start, end }: RoutinePlace,
  fields: ReportFields,
): Place | undefined {
  const { internalQuery: query, internalPosition } = fields;
  if (query === undefined || internalPosition === undefined) return undefined;
  const offset = offsetAtPosition(query, internalPosition);
  const name = query.slice(offset, endOfName(query, offset));
  // The query may start before the place or within it, have its INTO blanked out, or say SELECT for
  // PERFORM.
  const base = [body.text.lastIndexOf(query, end - 1), start, start + 1].find(
    (at) => at >= 0 && at + query.length >= start && body.text.startsWith(name, at + offset),
  );
  return base === undefined ? undefined : namePlace(body, base + offset);
}

function traceOf(
  context: readonly ContextLine[],
  places: readonly (Place | undefined)[],
  outermost?: Place,
): string[] {
  return context.flatMap(({ text, place }, i) => {
    const next = context[i + 1];
    const isDynamic = next?.text.endsWith('EXECUTE') || next?.text.endsWith('EXECUTE statement');
    if (!place)
      return QUOTED_SQL.test(text) && (!next || places[i + 1]) && !isDynamic ? [] : [text];
    if (!places[i]) return [text];
    const caller = places.slice(i + 1).find(Boolean) ?? outermost;
    if (place.routine === 0)
      return [caller ? `in the DO block at ${caller.file}:${caller.line}` : 'in a DO block'];
    return [
      `in function ${place.signature}${caller ? `, called at ${caller.file}:${caller.line}` : ''}`,
    ];
  });
}

/** Help for an error that a pasted character may have caused: one of syntax, names or input. */
function pastedCause({ code, message }: SqlError, excerpt: Excerpt | undefined): string[] {
  const inCode = excerpt && /^(42|3F)/.test(code) ? lookalikeInCode(excerpt) : undefined;
  if (inCode) {
    const { name, remedy, place } = inCode;
    return [`The likely cause is ${name} at line ${place.line}, column ${place.column}. ${remedy}`];
  }
  const inValue = code.startsWith('22') ? lookalikeIn(message) : undefined;
  return inValue ? [`The likely cause is ${inValue.name} in the value. ${inValue.remedy}`] : [];
}
