/**
 * JavaScript functions that the application registers with `defineFunction()`. Such a routine has
 * no body to parse: its `native` takes and returns SQL values, as a built-in's does. A call adds a
 * line of CONTEXT, shapes the result, and turns what is thrown into a SQL error.
 */
import type { Native } from '../../catalog/native.js';
import type { Routine } from '../../catalog/routines.js';
import { withContext } from '../../errors/frame.js';
import { asSqlError, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Language, RoutineUse } from '../../execute/language.js';
import { LockWait } from '../../storage/locks.js';
import { RecordValue, type Value } from '../../types/value.js';
import { outputShape } from '../outputs.js';

export const HOST: Language = {
  validate(_cx, routine) {
    if (!routine.native)
      throw sqlError(
        'invalid_function_definition',
        'a host function can only be made by defineFunction()',
      );
  },

  compile(cx, routine, use) {
    const { run, contextual } = bound(cx, routine, use);
    const call = run as (...args: unknown[]) => unknown;
    const shape = outputShape(cx, routine, use.argumentTypes);
    const toValue = (result: unknown): Value =>
      shape && Array.isArray(result) ? new RecordValue(shape, result) : (result ?? null);
    const collect = (current: ExecutionContext, results: Iterable<unknown>): Value[] =>
      Array.from(results, (result) => {
        current.tick();
        return toValue(result);
      });
    const describe = (): string => `JavaScript function "${routine.name}"`;
    return (current, ...args) =>
      withContext(current, describe, () => {
        try {
          const result = contextual ? call(current, ...args) : call(...args);
          return routine.returnsSet
            ? collect(current, (result ?? []) as Iterable<unknown>)
            : toValue(result);
        } catch (thrown) {
          throw asRoutineError(thrown);
        }
      });
  },
};

/** The routine's implementation for these argument and result types. */
function bound(cx: ExecutionContext, routine: Routine, use: RoutineUse): Native {
  // `validate` has refused any routine without one.
  const native = routine.native!;
  const argumentTypes = use.argumentTypes.map((oid) => cx.type(oid));
  const call = {
    ...use,
    argumentTypes,
    constantAt: () => undefined,
    resultType: cx.type(use.resultType),
    variadic: false,
  };
  return native.bind?.(call) ?? native;
}

/**
 * Turns whatever the application's code throws into a SQL error, which an EXCEPTION clause can
 * catch. A `LockWait` is not an error, and passes through.
 */
function asRoutineError(thrown: unknown): unknown {
  if (thrown instanceof LockWait) return thrown;
  const known = asSqlError(thrown);
  if (known) return known;
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  return sqlError('external_routine_exception', message);
}
