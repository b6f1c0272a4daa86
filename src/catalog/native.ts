import type { Code } from '../codegen/code.js';
import type { Locals } from '../codegen/locals.js';
import type { Collator } from '../types/ordering.js';
import type { Comparator, Type } from '../types/type.js';
import type { Oid, Shape, Value } from '../types/value.js';

/**
 * Takes SQL values and returns one. Defaults are filled in, and `variadic type[]` arguments are
 * packed into an array, while `variadic any` ones come one by one. A set-returning function returns
 * an iterable. Where there are several OUT parameters, a result is a plain array with a value for
 * each.
 */
export type Implementation = (...args: never[]) => unknown;

/**
 * Its arguments are variables or literals, so it may repeat them. They are not null if the function
 * is strict.
 */
export type InlineForm = (args: readonly Code[], locals: Locals) => Code;

/** The body of a built-in: `run`, or `bind` to choose one for each call. */
export interface Native {
  readonly run?: Implementation;
  readonly bind?: Binder<Native>;
  /** Whether `run` takes the connection before its arguments. */
  readonly contextual?: boolean;
  readonly inline?: InlineForm;
}

/** One call in one query, as known when that is compiled. */
export interface Call {
  /**
   * Actual types, so never polymorphic. Where `any` is declared they may be domains or `unknown`.
   */
  readonly argumentTypes: readonly Type[];
  /**
   * An argument's value, if it is a constant. Asking keeps texts with another literal there from
   * sharing the plan.
   */
  readonly constantAt: (position: number) => Value | undefined;
  readonly resultType: Type;
  /** The columns that the caller expects of a function returning `record`. */
  readonly resultShape?: Shape;
  readonly collation?: Oid;
  /** That of the collation. */
  readonly localeName?: string;
  /** Absent for code-point order. */
  readonly collator?: Collator;
  /** Whether the last argument was written with VARIADIC. */
  readonly variadic: boolean;
  /**
   * For an ordered-set aggregate: the order of each sorted argument, direction and nulls included.
   */
  readonly sortOrders?: readonly Comparator<Value>[];
}

export type Binder<Result> = (call: Call) => Result;

/**
 * The body of an aggregate. `step` may change the state in place; `finish` may not, as a window
 * calls it repeatedly.
 */
export interface Accumulator<State = unknown> {
  start(): State;
  step(state: State, ...args: never[]): State;
  /**
   * An ordered-set aggregate, whose rows come to `step` already sorted, gets its direct arguments
   * here.
   */
  finish(state: State, ...directArgs: never[]): Value;
  /**
   * Takes back the oldest row, for a window whose frame moves on. It gives nothing if it cannot.
   */
  inverse?(state: State, ...args: never[]): State | undefined;
  /** Whether `step`, `inverse` and `finish` take the connection right after the state. */
  readonly contextual?: boolean;
}
