import { resolvePolymorphism } from '../../analyze/polymorphism.js';
import { Catalog } from '../../catalog/catalog.js';
import type { Accumulator, Call } from '../../catalog/native.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { inputTypes, type AggregateSteps, type Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import { ValueMap } from '../../storage/hashing/value-map.js';
import { placeholderOf } from '../../tree/build.js';
import type { AggregateCall, Expression, WindowCall } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { readValue } from '../../types/text-io.js';
import type { HashKey, Type } from '../../types/type.js';
import type { Datum, Oid, Row, Value } from '../../types/value.js';
import { ascending, compileRowOrder, hashKeyOf, sortOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import { describeCall, invokerFor, type Invoker } from '../routines/binding.js';
import { rankersFor } from './ranks.js';
import { sortRows } from './sort.js';

export interface BoundAggregate {
  readonly accumulator: Accumulator;
  /** What to pass to `step`. */
  readonly inputs: readonly Expression[];
  /** Whether a row with a null among those is passed over. */
  readonly strict: boolean;
}

/** An accumulator with one calling convention, for callers that are not generated code. */
export interface Stepper {
  start(): unknown;
  step(cx: ExecutionContext, state: unknown, args: Row): unknown;
  inverse?(cx: ExecutionContext, state: unknown, args: Row): unknown;
  finish(cx: ExecutionContext, state: unknown, direct: Row): Value;
}

export function stepperOf({ accumulator, strict }: BoundAggregate): Stepper {
  const passed = (cx: ExecutionContext, args: Row): never[] =>
    (accumulator.contextual ? [cx, ...args] : args) as never[];
  const skips = (args: Row): boolean => strict && args.includes(null);
  return {
    start: () => accumulator.start(),
    step(cx, state, args) {
      if (args.length !== 1 || accumulator.contextual)
        return skips(args) ? state : accumulator.step(state, ...passed(cx, args));
      return strict && args[0] === null ? state : accumulator.step(state, args[0] as never);
    },
    inverse:
      accumulator.inverse &&
      ((cx, state, args) =>
        skips(args) ? state : accumulator.inverse!(state, ...passed(cx, args))),
    finish: (cx, state, direct) => accumulator.finish(state, ...passed(cx, direct)),
  };
}

/** `moving` asks for the variant that a user gave for frames that move. */
export function bindAggregate(
  cx: ExecutionContext,
  call: AggregateCall | WindowCall,
  moving = false,
): BoundAggregate {
  const { catalog } = cx;
  const routine = catalog.get('routine', call.routine);
  const {
    directArgs = [],
    orderBy = [],
    distinct = false,
    variadic = false,
  } = call.kind === 'aggregate' ? call : {};
  const sortOrders =
    routine.directParameters === undefined
      ? undefined
      : orderBy.map((key) => sortOrder(catalog, key));
  const args = [...directArgs, ...call.args];
  if (routine.aggregate) requirePrivilege(catalog, cx.currentRole, routine, 'EXECUTE');
  else if (distinct && routine.name === 'count' && hasInfallibleKey(catalog.type(args[0].type)))
    return distinctCount(catalog, args[0]);
  const accumulator = routine.aggregate
    ? userAccumulator(
        cx,
        routine,
        (moving && routine.aggregate.moving) || routine.aggregate,
        call,
        directArgs,
        sortOrders,
      )
    : routine.accumulator!(describeCall(catalog, args, call.type, { sortOrders, variadic }));
  const plain = { accumulator, inputs: call.args, strict: !routine.aggregate && routine.strict };
  return distinct || orderBy.length > 0 ? sorting(catalog, plain, orderBy, distinct) : plain;
}

/**
 * DISTINCT and ORDER BY keep a group's rows, and give them to the aggregate once they are in order.
 */
function sorting(
  catalog: Catalog,
  plain: BoundAggregate,
  orderBy: readonly SortKey[],
  distinct: boolean,
): BoundAggregate {
  const stepper = stepperOf(plain);
  const keys = [...orderBy, ...(distinct ? plain.inputs.map(ascending) : [])];
  const inputs = [...new Set([...plain.inputs, ...keys.map(({ expression }) => expression)])];
  const slotOf = (key: number): number => inputs.indexOf(keys[key].expression);
  const [compare, rankers] = [
    compileRowOrder(catalog, keys, slotOf),
    rankersFor(catalog, keys, slotOf),
  ];
  const argumentSlots = plain.inputs.map((input) => inputs.indexOf(input));
  const argumentsOf = (row: Row): Row => argumentSlots.map((slot) => row[slot]);
  const accumulator: Accumulator<Row[]> = {
    contextual: true,
    start: () => [],
    step: (rows, _: ExecutionContext, ...values: Value[]) => (rows.push(values), rows),
    finish(rows, cx: ExecutionContext, ...direct: Value[]) {
      const sorted = sortRows(rows, compare, rankers);
      let state = stepper.start();
      for (let i = 0; i < sorted.length; i++) {
        if (!distinct || i === 0 || compare(sorted[i - 1], sorted[i]) !== 0)
          state = stepper.step(cx, state, argumentsOf(sorted[i]));
      }
      return stepper.finish(cx, state, direct);
    },
  };
  return { accumulator, inputs, strict: false };
}

/** A container's key may fail on what it holds, in other words than sorting would. */
function hasInfallibleKey({ primitive, oid }: Type): boolean {
  return primitive === true || oid === TYPE.numeric;
}

/** No order changes a count, so its values need only be hashed. */
function distinctCount(catalog: Catalog, input: Expression): BoundAggregate {
  const keyOf = hashKeyOf(catalog, [input]);
  const accumulator: Accumulator<ValueMap<true>> = {
    start: () => new ValueMap(),
    step: (seen, value: Datum) => (seen.set(keyOf ? keyOf(value) : (value as HashKey), true), seen),
    finish: (seen) => seen.size,
  };
  return { accumulator, inputs: [input], strict: true };
}

/** `rows` counts those that a strict transition function has taken in. */
interface UserState {
  value: Value;
  rows: number;
  started: boolean;
}

function userAccumulator(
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
  const [transition, inverse] = [steps.transition, steps.inverse].map((oid) =>
    oid ? invokerFor(cx, oid, [stateArg, ...call.args], stateType, { sortOrders }) : undefined,
  );
  const extras = steps.finalExtra ? call.args : [];
  const final = steps.final
    ? invokerFor(cx, steps.final, [stateArg, ...directArgs, ...extras], call.type)
    : undefined;
  const initial = readValue(catalog.type(stateType), steps.initial ?? null, cx);
  const [strict, finalIsStrict] = [isStrict(steps.transition), isStrict(steps.final)];
  return accumulatorOf({ initial, transition, inverse, final, strict, finalIsStrict, extras });
}

/** A user's aggregate with its functions bound. */
interface UserSteps {
  readonly initial: Value;
  readonly transition: Invoker | undefined;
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
        state.value = transition!(current, state.value, ...args);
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
        if (--state.rows === 0) return start();
        state.value = inverse(current, state.value, ...args);
        return state.value === null ? undefined : state;
      }),
    finish({ value }, current: ExecutionContext, ...direct: Value[]) {
      const args = [value, ...direct, ...extras.map(() => null)];
      return !final ? value : finalIsStrict && args.includes(null) ? null : final(current, ...args);
    },
  };
}
