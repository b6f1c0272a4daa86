import type { Catalog } from '../catalog/catalog.js';
import type { Routine } from '../catalog/routines.js';
import type { ContextLine, RoutinePlace } from '../errors/frame.js';
import { splitScript } from '../syntax/script.js';
import type { Oid } from '../types/value.js';
import type { Excerpt } from './places.js';
import { tokensOf } from './tokens.js';

export interface RoutineSource {
  /** The statement that created the routine. */
  readonly definition: Excerpt;
  /** Absent if the body is not a string in that statement, as with BEGIN ATOMIC. */
  readonly body: Excerpt | undefined;
}

/** One character of a string's value, as it is written between plain quotes and after an E. */
const WRITTEN = {
  plain: /''|[^]/y,
  escaped: /''|\\(?:[0-7]{1,3}|x[\da-f]{1,2}|u[\da-f]{4}|[^])|[^]/iy,
};

/** Looks for the body only on demand, since few bodies are ever asked for. */
class Definition implements RoutineSource {
  private found: Excerpt | undefined = undefined;

  constructor(
    readonly definition: Excerpt,
    private readonly source: string,
  ) {}

  get body(): Excerpt | undefined {
    return (this.found ??= quotedIn(this.definition, this.source));
  }
}

/** Remembers where routines were defined. A database and its forks may share one. */
export class SourceMap {
  /** By OID and body. Every version is kept, since a rollback can bring back an earlier one. */
  private readonly versions = new Map<Oid, Map<string, RoutineSource>>();
  /** By name, which is all that CONTEXT says of a function written in SQL. */
  private readonly sqlRoutines = new Map<string, Map<Oid, Routine>>();

  /** Notes the routines that `statement` has created or replaced. */
  record(statement: Excerpt, before: Catalog, after: Catalog): void {
    if (!/\bcreate\b/i.test(statement.text) || !/function|procedure/i.test(statement.text)) return;
    for (const oid of after.changedOids(before)) {
      const routine = after.find('routine', oid);
      if (!routine) continue;
      const versions = this.versions.get(oid) ?? new Map<string, RoutineSource>();
      versions.set(routine.source, new Definition(statement, routine.source));
      this.versions.set(oid, versions);
      if (routine.language !== 'sql') continue;
      const overloads = this.sqlRoutines.get(routine.name) ?? new Map<Oid, Routine>();
      overloads.set(oid, routine);
      this.sqlRoutines.set(routine.name, overloads);
    }
  }

  /** `source` is the routine's body as the catalog has it. */
  find(oid: Oid, source: string): RoutineSource | undefined {
    return this.versions.get(oid)?.get(source);
  }

  /** Gives a place to a line of CONTEXT about a function in SQL, unless its name is overloaded. */
  placed(line: ContextLine): ContextLine {
    const [, name, number = '1'] =
      /^SQL function "(.*)" (?:statement (\d+)|during \w+)$/s.exec(line.text) ?? [];
    const overloads = [...(this.sqlRoutines.get(name)?.values() ?? [])];
    const [routine] = overloads;
    const statement =
      overloads.length === 1 && [...splitScript(routine.source)][Number(number) - 1];
    if (line.place || !statement) return line;
    const { start, sql } = statement;
    const end = start + sql.trimEnd().length;
    return {
      ...line,
      place: { routine: routine.oid, signature: name, body: routine.source, start, end },
    };
  }

  /** The body that a line of CONTEXT points into. A DO block's is looked for in `statement`. */
  bodyOf({ routine, body }: RoutinePlace, statement: Excerpt | undefined): Excerpt | undefined {
    return this.find(routine, body)?.body ?? (statement && quotedIn(statement, body));
  }
}

/** Finds the string constant whose value is `text`, which may be inside another one. */
function quotedIn(outer: Excerpt, text: string): Excerpt | undefined {
  if (text === '') return undefined;
  const strings = tokensOf(outer.text).filter(
    ({ kind, value }) => kind === 'string' && value.length >= text.length,
  );
  const exact = strings.findLast(({ value }) => value === text);
  if (exact) return stringExcerpt(outer, exact.start, text);
  for (const { start, value } of strings) {
    const found = quotedIn(stringExcerpt(outer, start, value), text);
    if (found) return found;
  }
  return undefined;
}

/** The value of the string constant that starts at `start`. */
export function stringExcerpt(outer: Excerpt, start: number, value: string): Excerpt {
  const opening = outer.text[start];
  const first =
    outer.text.indexOf(opening === '$' ? '$' : "'", opening === "'" ? start : start + 1) + 1;
  /** Where the character at `offset` of the value is in the outer text. */
  const written = (offset: number): number => {
    if (opening === '$') return first + offset;
    const pattern = opening.toLowerCase() === 'e' ? WRITTEN.escaped : WRITTEN.plain;
    pattern.lastIndex = first;
    for (let passed = 0; passed < offset; passed++)
      if (!pattern.test(outer.text)) return outer.text.length;
    return pattern.lastIndex;
  };
  return { text: value, placeOf: (from, to) => outer.placeOf(written(from), written(to)) };
}
