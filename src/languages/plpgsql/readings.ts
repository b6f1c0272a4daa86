import { Reads } from '../../catalog/reads.js';
import type { Routine } from '../../catalog/routines.js';
import { routineSignature } from '../../catalog/type-names.js';
import type { ExecutionContext } from '../../execute/context.js';
import { deriveVersion, Versions } from '../../execute/sharing/versions.js';
import type { Body, Header } from './ast.js';
import { parseBody } from './parse/body.js';
import type { ParseOptions } from './parse/parser.js';

/** A body as one connection has parsed it, with the types of its variables settled. */
export interface Reading {
  readonly body: Body;
  readonly signature: string;
  /** The catalog objects that parsing looked up, such as the types in declarations. */
  readonly reads: Reads;
}

/** A connection's own reading of each routine, and of a trigger function for each trigger. */
class FirstReadings extends WeakMap<object, Reading> {}

/**
 * As in PostgreSQL, a body keeps the meaning that it had when a session first parsed it, whatever
 * the search path and the `plpgsql` settings have become since. It is parsed again only if a type
 * or table that its declarations name has changed. Connections that would read it alike share one
 * reading, and so share its compiled code.
 */
export class Readings {
  private readonly versions = new Versions<Reading>();

  constructor(
    private readonly routine: Routine,
    private readonly header: Header,
  ) {}

  /**
   * The connection's reading. `trigger` keys a separate one, since PostgreSQL parses a trigger
   * function once for each trigger.
   */
  current(cx: ExecutionContext, trigger?: object): Reading {
    const own = cx.state(FirstReadings);
    const first = own.get(trigger ?? this);
    if (first && cx.catalog.agreesWith(first.reads)) return first;
    const reading = this.versions.find(cx)?.value ?? this.parse(cx, { checkSyntax: false });
    own.set(trigger ?? this, reading);
    return reading;
  }

  /** For CREATE FUNCTION, whose check counts as its session's first reading. */
  check(cx: ExecutionContext, options: ParseOptions): Reading {
    const reading = this.parse(cx, options);
    cx.state(FirstReadings).set(this, reading);
    return reading;
  }

  private parse(cx: ExecutionContext, options: ParseOptions): Reading {
    const { routine, header } = this;
    const version = deriveVersion(cx, () => {
      const reads = new Reads();
      const body = cx.catalog.track(reads, () => parseBody(cx, header, routine.source, options));
      cx.catalog.noteReads(reads);
      return { body, reads, signature: routineSignature(cx, routine) };
    });
    // A trigger function is parsed afresh for its first real call.
    if (!options.checkSyntax || header.kind !== 'trigger') this.versions.add(version);
    return version.value;
  }
}

const known = new WeakMap<Routine, Map<string, Readings>>();

export function readingsOf(routine: Routine, header: Header): Readings {
  const key = JSON.stringify(header);
  const byHeader = known.get(routine) ?? new Map<string, Readings>();
  const readings = byHeader.get(key) ?? new Readings(routine, header);
  byHeader.set(key, readings);
  known.set(routine, byHeader);
  return readings;
}
