import type { Routine } from '../../catalog/routines.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { RoutineUse } from '../../execute/language.js';
import type { Guard } from '../../execute/sharing/guard.js';
import { Versions } from '../../execute/sharing/versions.js';
import { placeError } from '../../syntax/positions.js';
import type { Unit } from './compile/generator.js';
import { compileUnit } from './compile/routine.js';
import { coverageRecorder } from './coverage.js';
import { headerOf } from './headers.js';
import { readingsOf, type Reading, type Readings } from './readings.js';

/** What a routine is compiled for, apart from its body. */
export type Circumstances = Omit<Unit, 'body' | 'routine' | 'signature'>;

/**
 * One use of a routine. It is compiled at the first call, and again whenever something that the
 * code depends on, such as an inlined function, differs for the calling connection.
 */
export class Program<Run> {
  private readings: Readings | undefined = undefined;
  private readonly compiled = new WeakMap<Reading, Record<'plain' | 'counting', Versions<Run>>>();
  /** The code that was last chosen, and in which epoch. */
  private latest: Run | undefined = undefined;
  private epoch = -1;

  constructor(
    private readonly routine: Routine,
    /** Absent for a trigger. */
    private readonly use: RoutineUse | undefined,
    private readonly circumstances: Circumstances,
  ) {}

  current(cx: ExecutionContext): Run {
    return this.epoch === cx.epoch ? this.latest! : this.choose(cx);
  }

  private choose(cx: ExecutionContext): Run {
    const { epoch } = cx;
    const reading = this.read(cx);
    const versions = this.versionsOf(reading, coverageRecorder(cx) !== undefined);
    const { value } = versions.choose(cx, (guard) => this.compile(cx, reading, guard));
    this.latest = value;
    this.epoch = epoch;
    return value;
  }

  private compile(cx: ExecutionContext, { body, signature }: Reading, guard: Guard): Run {
    return compileRun(cx, { ...this.circumstances, routine: this.routine, body, signature }, guard);
  }

  private read(cx: ExecutionContext): Reading {
    const { routine, use } = this;
    try {
      this.readings ??= readingsOf(routine, headerOf(cx, routine, use));
      return this.readings.current(cx, use ? undefined : this);
    } catch (error) {
      throw placeError(error, routine.source, 'internal');
    }
  }

  private versionsOf(reading: Reading, isCounting: boolean): Versions<Run> {
    let compiled = this.compiled.get(reading);
    if (!compiled) {
      compiled = { plain: new Versions(), counting: new Versions() };
      this.compiled.set(reading, compiled);
    }
    return isCounting ? compiled.counting : compiled.plain;
  }
}

/** Call this inside `guard.watch`, so that the guard records everything that compiling reads. */
export function compileRun<Run>(cx: ExecutionContext, unit: Unit, guard: Guard): Run {
  // The code depends on the type of every variable, so the guard must see each one looked up.
  for (const { type } of unit.body.variables) cx.type(type);
  return compileUnit<Run>(cx, unit, guard, coverageRecorder(cx) !== undefined);
}
