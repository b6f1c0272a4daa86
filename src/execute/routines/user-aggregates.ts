/* Aggregates that users define with CREATE AGGREGATE, as accumulators like the built-in ones. */

import { resolvePolymorphism } from '../../analyze/polymorphism.js';
import type { Accumulator, Call } from '../../catalog/native.js';
import { inputTypes, type AggregateSteps, type Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import { placeholderOf } from '../../tree/build.js';
import type { AggregateCall, Expression, WindowCall } from '../../tree/expression.js';
import { readValue } from '../../types/text-io.js';
import type { Oid, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { invokerFor, type Invoker } from './binding.js';

interface UserState {
  value: Value;
  /** How many rows have been taken in and not taken back. */
  rows: number;
  /**
   * False until there is a state value. A strict transition function takes the first input as that.
   */
  started: boolean;
}

export function userAccumulator(
  cx: ExecutionContext,
  routine: Routine,
  steps: AggregateSteps & { inverse?: Oid },
  call: AggregateCall | WindowCall,
  directArgs: readonly Expression[],
  sortOrders: Call['sortOrders'],
): Accumulator<UserState> {
  const { catalog } = cx;
  const stateType = resolvePolymorphism(
    cx,
    inputTypes(routine),
    [...directArgs, ...call.args].map(({ type }) => type),
  )(steps.stateType);
  const stateArg = placeholderOf(stateType);
  const isStrict = (oid: Oid | undefined): boolean =>
    oid !== undefined && catalog.get('routine', oid).strict;
  const bindStep = (oid: Oid): Invoker =>
    invokerFor(cx, oid, [stateArg, ...call.args], stateType, { sortOrders });
  const transition = bindStep(steps.transition);
  const inverse = steps.inverse ? bindStep(steps.inverse) : undefined;
  const extras = steps.finalExtra ? call.args : [];
  const final = steps.final
    ? invokerFor(cx, steps.final, [stateArg, ...directArgs, ...extras], call.type)
    : undefined;
  const initial = readValue(catalog.type(stateType), steps.initial ?? null, cx);
  const strict = isStrict(steps.transition);
  const finalIsStrict = isStrict(steps.final);
  return accumulatorOf({ initial, transition, inverse, final, strict, finalIsStrict, extras });
}

/** A user's aggregate with its functions bound. */
interface UserSteps {
  readonly initial: Value;
  readonly transition: Invoker;
  readonly inverse: Invoker | undefined;
  readonly final: Invoker | undefined;
  readonly strict: boolean;
  readonly finalIsStrict: boolean;
  /** The arguments for which the final function is given nulls. */
  readonly extras: readonly Expression[];
}

function accumulatorOf(steps: UserSteps): Accumulator<UserState> {
  const { initial, transition, inverse, final, strict, finalIsStrict, extras } = steps;
  const start = (): UserState => ({ value: initial, rows: 0, started: initial !== null });
  return {
    contextual: true,
    start,
    step(state, current: ExecutionContext, ...args: Value[]) {
      if (strict && args.includes(null)) return state;
      state.rows++;
      if (strict && !state.started) Object.assign(state, { value: args[0], started: true });
      else if (!strict || state.value !== null)
        state.value = transition(current, state.value, ...args);
      if (inverse && state.value === null)
        throw sqlError(
          'null_value_not_allowed',
          'moving-aggregate transition function must not return null',
        );
      return state;
    },
    inverse:
      inverse &&
      ((state, current: ExecutionContext, ...args: Value[]) => {
        if (strict && args.includes(null)) return state;
        state.rows--;
        if (state.rows === 0) return start();
        state.value = inverse(current, state.value, ...args);
        return state.value === null ? undefined : state;
      }),
    finish({ value }, current: ExecutionContext, ...direct: Value[]) {
      if (!final) return value;
      const args = [value, ...direct, ...extras.map(() => null)];
      return finalIsStrict && args.includes(null) ? null : final(current, ...args);
    },
  };
}
