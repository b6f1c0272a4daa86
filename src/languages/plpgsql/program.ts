import { Reads } from '../../catalog/reads.js';
import type { Routine } from '../../catalog/routines.js';
import { routineSignature } from '../../catalog/type-names.js';
import type { ExecutionContext } from '../../execute/context.js';
import { Guard } from '../../execute/guard.js';
import type { Body, Header } from './ast.js';
import type { Unit } from './compile/generator.js';
import { compileUnit } from './compile/routine.js';
import { coverageRecorder } from './coverage.js';
import { parseBody } from './parse/body.js';
import type { ParseOptions } from './parse/parser.js';

interface Parsed {
  readonly body: Body;
  readonly signature: string;
  readonly reads: Reads;
}

const parsedBodies = new WeakMap<Routine, Map<string, Parsed>>();

/**
 * As in PostgreSQL, a body keeps the meaning that it had when it was first parsed, whatever the search path and the
 * `plpgsql` settings have become. It is parsed again only if a type or table that its declarations name has changed.
 */
export function parseRoutine(cx: ExecutionContext, routine: Routine, header: Header, options: ParseOptions): Parsed {
  let byHeader = parsedBodies.get(routine);
  if (!byHeader) parsedBodies.set(routine, (byHeader = new Map()));
  const key = JSON.stringify(header);
  let parsed = byHeader.get(key);
  if (!parsed || !cx.catalog.agreesWith(parsed.reads)) {
    const reads = new Reads();
    const body = cx.catalog.track(reads, () => parseBody(cx, header, routine.source, options));
    parsed = { body, reads, signature: routineSignature(cx, routine) };
    // A trigger function is parsed afresh for its first real call.
    if (!options.checkSyntax || header.kind !== 'trigger') byHeader.set(key, parsed);
  }
  return parsed;
}

interface Version<Run> {
  readonly guard: Guard;
  readonly run: Run;
}

/** How many compiled versions are kept, for callers that differ in role, search path or catalog. */
const MOST_VERSIONS = 4;

/** One use of a routine, compiled when it is first called and again when what was inlined no longer holds. */
export class Program<Run> {
  private readonly plain: Version<Run>[] = [];
  private readonly counting: Version<Run>[] = [];
  /** The plain version that was last chosen, and when. */
  private latest: Run | undefined = undefined;
  private epoch = -1;

  constructor(private readonly unitOf: (cx: ExecutionContext) => Unit) {}

  current(cx: ExecutionContext): Run {
    if (coverageRecorder(cx)) return this.choose(cx, this.counting);
    if (this.epoch !== cx.epoch) {
      this.latest = this.choose(cx, this.plain);
      this.epoch = cx.epoch;
    }
    return this.latest!;
  }

  private choose(cx: ExecutionContext, versions: Version<Run>[]): Run {
    if (versions[0]?.guard.epoch === cx.epoch) return versions[0].run;
    const position = versions.findIndex(({ guard }) => guard.holds(cx));
    const version = position < 0 ? this.compile(cx, versions === this.counting) : versions.splice(position, 1)[0];
    if (versions.unshift(version) > MOST_VERSIONS) versions.pop();
    return version.run;
  }

  private compile(cx: ExecutionContext, counting: boolean): Version<Run> {
    const guard = new Guard(cx);
    const run = guard.watch(cx, () => {
      const unit = this.unitOf(cx);
      for (const { type } of unit.body.variables) cx.type(type);
      return compileUnit<Run>(cx, unit, guard, counting);
    });
    return { guard, run };
  }
}
