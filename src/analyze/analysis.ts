import type { Namespace } from '../catalog/namespace.js';
import type { Expression } from '../tree/expression.js';
import type { LiteralSheet } from '../tree/open-literals.js';
import type { TransitionSource } from '../tree/query.js';
import type { Environment } from '../types/environment.js';
import type { Oid } from '../types/value.js';

/** The connection, as analysis sees it. */
export interface AnalysisContext extends Environment, Namespace {
  /**
   * Memoises `resolve` by key. Forks share a result for as long as the catalog entries, search path
   * and role behind it are the same.
   */
  remembered<T>(key: string, resolve: () => T): T;
}

/**
 * How a routine's variables reach SQL. The methods return `undefined` for what is not a variable.
 */
export interface VariableResolver {
  /** Which wins when a name is both a variable and a column. With `error` the name is ambiguous. */
  readonly conflict: 'error' | 'variable' | 'column';
  /**
   * For `a`, `a.b` or `a.b.c`, usually a `Parameter`. With `star` the names were followed by `.*`
   * and must be a record. If `isColumn`, the name is also a column, so a record's missing field is
   * no error.
   */
  variable(
    names: readonly string[],
    star: boolean,
    location: number | undefined,
    isColumn: boolean,
  ): Expression | undefined;
  /** For `$1`, by its number. */
  parameter(number: number, location: number | undefined): Expression | undefined;
}

export interface AnalysisOptions {
  /**
   * The types of `$1`... With `inferParameters`, unknown and further ones are worked out and
   * written back here.
   */
  readonly parameterTypes?: Oid[];
  readonly inferParameters?: boolean;
  readonly variables?: VariableResolver;
  /** A trigger's transition tables, by name. */
  readonly transitionTables?: ReadonlyMap<string, Pick<TransitionSource, 'which' | 'relation'>>;
  /** Leave literals in the outermost select list `unknown`, for a caller that will coerce them. */
  readonly keepUnknown?: boolean;
  /** The literals to leave open, so that other texts can share the plan. */
  readonly literals?: LiteralSheet;
}
