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
    if (!files.has(heading.file)) files.set(heading.file, new FileRecord(heading.file));
    files
      .get(heading.file)!
      .add(routineSignature(cx, routine), heading, source.body, body, counters.of(routine));
  }
  return reportOf([...files.keys()].sort().map((path) => files.get(path)!.coverage));
}

/** Nothing for a body that could not be called at all. */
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
      if (kind === 'routine')
        [fnMap[id], f[id]] = [
          { name, decl: spanOf(heading), loc: span(point), line: heading.line },
          count,
        ];
      else if (kind === 'statement') [statementMap[id], s[id]] = [span(point), count];
      else {
        const loc = span(statement);
        // An ELSE that was never written is shown at its IF.
        const isUnwritten =
          statement.kind === 'if' && point.start === statement.start && point.end === statement.end;
        branchings.set(statement, id);
        (branchMap[id] ??= {
          type: statement.kind === 'block' ? 'exception' : 'switch',
          loc,
          locations: [],
          line: loc.start.line,
        }).locations.push(
          isUnwritten
            ? span({ start: statement.start, end: statement.start + 'IF'.length })
            : span(point),
        );
        (b[id] ??= []).push(count);
      }
    });
  }
}
