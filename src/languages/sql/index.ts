/**
 * LANGUAGE sql. body.ts finds and analyses the body's statements, results.ts fits the last one to
 * the declared result, and steps.ts compiles each into a step. A call runs the steps in order and
 * returns what the last one gives.
 */
import { isPolymorphic } from '../../analyze/polymorphism.js';
import { inputTypes, type Routine } from '../../catalog/routines.js';
import type { ContextLine, Frame } from '../../errors/frame.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { hasEffects } from '../../execute/cursors/queries.js';
import type { Language, RoutineBody, RoutineUse } from '../../execute/language.js';
import { isInlinedInFrom } from '../../execute/routines/query-inlining.js';
import { Guarded } from '../../execute/sharing/guarded.js';
import { placeError } from '../../syntax/positions.js';
import type { Query } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import type { Oid, Value } from '../../types/value.js';
import { placeInDefinition } from '../body-positions.js';
import { depthUnder } from '../depth.js';
import {
  analyzed,
  expectedResult,
  isSelect,
  optionsFor,
  statementsOf,
  type BodyStatement,
} from './body.js';
import { fitResult } from './results.js';
import { compileStep, type Step } from './steps.js';

class SqlFrame implements Frame {
  readonly parent: Frame | undefined;
  readonly depth: number;
  /** What follows the routine's name in CONTEXT. If undefined, CONTEXT omits the routine. */
  phase: string | undefined = undefined;

  constructor(
    cx: ExecutionContext,
    private readonly routine: Routine,
  ) {
    this.parent = cx.frame;
    this.depth = depthUnder(cx.frame);
  }

  describe(): ContextLine[] {
    return this.phase === undefined
      ? []
      : [{ text: `SQL function "${this.routine.name}" ${this.phase}` }];
  }
}

export const SQL: Language = {
  validate(cx, routine) {
    checkSignature(cx, routine);
    if (cx.setting('check_function_bodies') !== 'on') return;
    try {
      checkBody(cx, routine);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const isPlaced = placeInDefinition(cx, error.fields, routine.source);
      if (!isPlaced) error.fields.innerContext ??= [{ text: `SQL function "${routine.name}"` }];
      throw error;
    }
  },

  onlyQuery: (cx, routine, use) => placingErrors(routine, () => onlyQuery(cx, routine, use)),

  compile(_cx, routine, use): RoutineBody {
    const body = new Guarded((cx) => {
      const sources = placingErrors(routine, () => statementsOf(cx, routine));
      return stepsOf(routine, use, sources);
    });
    return (cx, ...args) => {
      const { steps, isInlined } = body.get(cx);
      const frame = new SqlFrame(cx, routine);
      cx.frame = frame;
      cx.tick();
      let result: Value | Value[] = null;
      for (const { phase, step } of steps) {
        frame.phase = isInlined ? 'during inlining' : phase;
        const { run } = step.get(cx);
        if (isInlined) frame.phase = undefined;
        result = run(cx, args);
      }
      cx.frame = frame.parent;
      return result;
    };
  },
};

interface CompiledBody {
  readonly steps: readonly { readonly phase: string; readonly step: Guarded<Step> }[];
  readonly isInlined: boolean;
}

/**
 * Each statement is compiled when it is reached, so that it sees the objects that earlier ones have
 * created. An empty body still gets one step, which checks and gives the result.
 */
function stepsOf(
  routine: Routine,
  use: RoutineUse,
  sources: readonly BodyStatement[],
): CompiledBody {
  const isInlined = sources.length === 1 && isSelect(sources[0]) && isInlinedInFrom(routine);
  const steps = Array.from({ length: Math.max(1, sources.length) }, (_, i) => ({
    phase: sources.length === 0 ? 'during startup' : `statement ${i + 1}`,
    step: new Guarded<Step>((cx) =>
      placingErrors(routine, () =>
        compileStep(cx, routine, use, sources[i], i >= sources.length - 1),
      ),
    ),
  }));
  return { steps, isInlined };
}

function onlyQuery(cx: ExecutionContext, routine: Routine, use: RoutineUse): Query | undefined {
  const sources = statementsOf(cx, routine);
  const expected = expectedResult(cx, routine, use);
  if (sources.length !== 1 || !isSelect(sources[0]) || !expected) return undefined;
  const written = analyzed(cx, sources[0], optionsFor(cx, routine, use));
  const { statement, shape } = fitResult(cx, written, expected);
  if (statement.kind !== 'select' || statement.locks.length > 0 || hasEffects(statement))
    return undefined;
  // One output that is itself the whole row would have to be taken apart.
  return expected.shape && !shape ? undefined : statement;
}

/** Refuses the pseudo-types that a SQL function cannot take or return. */
function checkSignature(cx: ExecutionContext, routine: Routine): void {
  const isRefused = (type: Oid): boolean => cx.type(type).kind === 'pseudo' && !isPolymorphic(type);
  const { returns } = routine;
  if (isRefused(returns) && returns !== TYPE.record && returns !== TYPE.void) {
    throw sqlError(
      'invalid_function_definition',
      `SQL functions cannot return type ${cx.typeName(returns)}`,
    );
  }
  const refused = inputTypes(routine).find(isRefused);
  if (refused) {
    throw sqlError(
      'invalid_function_definition',
      `SQL functions cannot have arguments of type ${cx.typeName(refused)}`,
    );
  }
}

/** With polymorphic parameters, only the body's syntax can be checked. */
function checkBody(cx: ExecutionContext, routine: Routine): void {
  const sources = statementsOf(cx, routine);
  const use = { argumentTypes: inputTypes(routine), resultType: routine.returns };
  if (use.argumentTypes.some(isPolymorphic)) return;
  const statements = sources.map((source) => analyzed(cx, source, optionsFor(cx, routine, use)));
  const expected = expectedResult(cx, routine, use);
  if (expected) fitResult(cx, statements.at(-1), expected);
}

/** Makes an error that points into the body show the body as its QUERY. */
function placingErrors<T>(routine: Routine, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placeError(error, routine.source, 'internal');
  }
}
