import type { Code } from '../codegen/code.js';
import type { Locals } from '../codegen/locals.js';
import type { IndexUse } from '../types/indexing.js';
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
 * Writes a call as inline code. The arguments are variables or literals, so the code may repeat
 * them. They are not null if the function is strict.
 */
export type InlineForm = (args: readonly Code[], locals: Locals) => Code;

/** The body of a built-in: either `run`, or `bind`, which chooses a body for each call site. */
export interface Native {
  readonly run?: Implementation;
  readonly bind?: Binder<Native>;
  /** Whether `run` takes the connection before its arguments. */
  readonly contextual?: boolean;
  readonly inline?: InlineForm;
  /** For a test of two operands: how indexes find the values that pass it. */
  readonly indexUses?: readonly IndexUse[];
}

/** One call in one query, as known when that is compiled. */
export interface Call {
  /**
   * The actual types, never polymorphic. An argument declared `any` may be a domain or `unknown`.
   */
  readonly argumentTypes: readonly Type[];
  /**
   * An argument's value, if it is a constant. Reading it pins the literal: a statement with another
   * literal there can no longer share the plan.
   */
  readonly constantAt: (position: number) => Value | undefined;
  readonly resultType: Type;
  /** The columns that the caller expects of a function returning `record`. */
  readonly resultShape?: Shape;
  readonly collation?: Oid;
  /** The collation's `localeName`. */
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
   * The state that stepping through the rows of both would give, with neither changed. With this a
   * window's frame slides. Leave it out if the answer could differ at all, as a float's sum does.
   */
  merge?(this: void, earlier: State, later: State): State;
  /** A user's MINVFUNC, which takes back the oldest row. Returns `undefined` if it cannot. */
  inverse?(this: void, state: State, ...args: never[]): State | undefined;
  /** Whether `step`, `inverse` and `finish` take the connection right after the state. */
  readonly contextual?: boolean;
}
