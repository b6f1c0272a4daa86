/**
 * Coverage of PL/pgSQL. Compiled routines add to the `Counters` as they run; `measure` places those
 * counts in the user's files, `report.ts` sums them up, and `files.ts` writes LCOV and HTML.
 */
import type { Routine } from '../../catalog/routines.js';
import { routineSignature } from '../../catalog/type-names.js';
import { SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Body, SourceRange, Statement } from '../../languages/plpgsql/ast.js';
import { coveragePoints } from '../../languages/plpgsql/coverage.js';
import { headerOf } from '../../languages/plpgsql/headers.js';
import { readingsOf } from '../../languages/plpgsql/readings.js';
import type { Excerpt, Place } from '../../scripts/places.js';
import type { RoutineSource } from '../../scripts/source-map.js';
import type { Counters } from './counters.js';
import type { CoverageReport, FileCoverage, SourceSpan } from './model.js';
import { reportOf } from './report.js';

/**
 * The coverage of every PL/pgSQL routine in the database that `sourceOf` finds in a file, called or
 * not.
 */
export function measure(
  cx: ExecutionContext,
  counters: Counters,
  sourceOf: (routine: Routine) => RoutineSource | undefined,
): CoverageReport {
  const files = new Map<string, FileRecord>();
  for (const routine of cx.catalog.allOwn('routine')) {
    const source = routine.language === 'plpgsql' ? sourceOf(routine) : undefined;
    const body = source?.body && parsed(cx, routine);
    if (!source?.body || !body) continue;
    const heading = source.definition.placeOf(0, source.definition.text.search(/[(\n]|$/));
    const record = files.get(heading.file) ?? new FileRecord(heading.file);
    files.set(heading.file, record);
    record.add(routineSignature(cx, routine), heading, source.body, body, counters.of(routine));
  }
  const coverages = Array.from(files.values(), ({ coverage }) => coverage);
  return reportOf(coverages.sort((a, b) => (a.path < b.path ? -1 : 1)));
}

/** `undefined` if the body does not parse, and so could never be called. */
function parsed(cx: ExecutionContext, routine: Routine): Body | undefined {
  try {
    return readingsOf(routine, headerOf(cx, routine)).current(cx).body;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

function spanOf({ line, column, endLine, endColumn }: Place): SourceSpan {
  return { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } };
}

class FileRecord {
  readonly coverage: FileCoverage;
  private readonly sizes = { routine: 0, statement: 0, branch: 0 };

  constructor(path: string) {
    this.coverage = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
  }

  add(
    name: string,
    heading: Place,
    excerpt: Excerpt,
    body: Body,
    counts: Float64Array | undefined,
  ): void {
    const { statementMap, fnMap, branchMap, s, f, b } = this.coverage;
    const span = ({ start, end }: SourceRange): SourceSpan => spanOf(excerpt.placeOf(start, end));
    const branchings = new Map<Statement, number>();
    [...coveragePoints(body).values()].forEach((point, i) => {
      const { kind, statement } = point;
      const count = counts?.[i] ?? 0;
      const id = (kind === 'branch' ? branchings.get(statement) : undefined) ?? this.sizes[kind]++;
      if (kind === 'routine') {
        fnMap[id] = { name, decl: spanOf(heading), loc: span(point), line: heading.line };
        f[id] = count;
      } else if (kind === 'statement') {
        statementMap[id] = span(point);
        s[id] = count;
      } else {
        const loc = span(statement);
        // An ELSE that was never written is shown at its IF.
        const isUnwritten =
          statement.kind === 'if' && point.start === statement.start && point.end === statement.end;
        branchings.set(statement, id);
        branchMap[id] ??= {
          type: statement.kind === 'block' ? 'exception' : 'switch',
          loc,
          locations: [],
          line: loc.start.line,
        };
        const shown = isUnwritten
          ? { start: statement.start, end: statement.start + 'IF'.length }
          : point;
        branchMap[id].locations.push(span(shown));
        (b[id] ??= []).push(count);
      }
    });
  }
}
