import type { Expression } from '../tree/expression.js';
import type { Statement } from '../tree/query.js';
import type { Oid } from '../types/value.js';
import type { Accumulator, Binder, Native } from './native.js';
import type { Identified, SchemaMember, SettingOverride } from './objects.js';

export type Volatility = 'immutable' | 'stable' | 'volatile';

export interface RoutineParameter {
  readonly name?: string;
  readonly type: Oid;
  readonly mode: 'in' | 'out' | 'inout' | 'variadic' | 'table';
  readonly default?: Expression;
}

export interface Routine extends SchemaMember {
  readonly kind: 'routine';
  readonly variant: 'function' | 'procedure' | 'aggregate' | 'window';
  readonly parameters: readonly RoutineParameter[];
  /** `record` if there are several output parameters, or a procedure has any. */
  readonly returns: Oid;
  readonly returnsSet: boolean;
  readonly volatility: Volatility;
  readonly strict: boolean;
  /** `plpgsql`, `sql`, `host` or `internal`. */
  readonly language: string;
  /** As `pg_proc.prosrc`. */
  readonly source: string;
  /** The body of BEGIN ATOMIC or RETURN, analysed. It sees the input parameters by position. */
  readonly standardBody?: {
    readonly form: 'atomic' | 'return';
    readonly statements: readonly Statement[];
    /** For each statement, whether it was written as RETURN. */
    readonly returns: readonly boolean[];
  };
  /** For the `internal` language, and for functions of the host program. */
  readonly native?: Native;
  /** For a built-in aggregate. */
  readonly accumulator?: Binder<Accumulator>;
  /** For an aggregate made by CREATE AGGREGATE. */
  readonly aggregate?: AggregateDefinition;
  /** For an ordered-set aggregate: how many of its parameters are direct. */
  readonly directParameters?: number;
  readonly securityDefiner?: boolean;
  readonly leakproof?: boolean;
  readonly parallel?: 'safe' | 'restricted' | 'unsafe';
  readonly cost?: number;
  readonly rows?: number;
  readonly settings?: readonly SettingOverride[];
}

export interface AggregateSteps {
  readonly transition: Oid;
  readonly stateType: Oid;
  readonly initial?: string;
  readonly final?: Oid;
  readonly finalExtra?: boolean;
  readonly finalModify?: 'read_only' | 'shareable' | 'read_write';
  /** Like `serialize` and `deserialize`, this is listed but not used. */
  readonly stateSpace?: number;
}

export interface AggregateDefinition extends AggregateSteps {
  readonly moving?: AggregateSteps & { readonly inverse: Oid };
  readonly combine?: Oid;
  readonly serialize?: Oid;
  readonly deserialize?: Oid;
  readonly hypothetical?: boolean;
  readonly sortOperator?: Oid;
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

export const NEGATORS = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
} as const;

/** What each comparison becomes when its operands change places. */
export const COMMUTED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export interface Operator extends SchemaMember {
  readonly kind: 'operator';
  /** Absent for a prefix operator. */
  readonly left?: Oid;
  readonly right: Oid;
  readonly routine: Oid;
  /** Set if the operator is a comparison that agrees with its left type's `compare` and `key`. */
  readonly comparison?: ComparisonOperator;
  readonly commutator?: string;
  readonly negator?: string;
}

export type CastContext = 'implicit' | 'assignment' | 'explicit';

export interface CastDefinition extends Identified {
  readonly kind: 'cast';
  readonly source: Oid;
  readonly target: Oid;
  readonly context: CastContext;
  readonly method: 'function' | 'relabel' | 'text';
  readonly routine?: Oid;
}

export function isInput({ mode }: RoutineParameter): boolean {
  return mode === 'in' || mode === 'inout' || mode === 'variadic';
}

export function isOutput({ mode }: RoutineParameter): boolean {
  return mode === 'out' || mode === 'inout' || mode === 'table';
}

/** The types that, with its name, identify a routine. */
export function inputTypes(routine: Routine): Oid[] {
  return routine.parameters.filter(isInput).map(({ type }) => type);
}
