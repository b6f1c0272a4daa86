import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid, Value } from '../types/value.js';
import type {
  ColumnReference,
  ColumnType,
  Constant,
  Expression,
  Parameter,
  Placeholder,
} from './expression.js';
import {
  newSourceId,
  type FromItem,
  type Query,
  type SortKey,
  type SourceId,
  type Target,
} from './query.js';

export const BOOLEAN = { type: TYPE.bool, typmod: NO_TYPMOD } as const;

// Leaves have a slot for their location because V8 is slow to copy an object with a property added.
export function constantOf(type: Oid, value: Value, typmod = NO_TYPMOD): Constant {
  return { kind: 'constant', type, typmod, value, location: undefined };
}

export function columnOf(
  source: SourceId,
  index: number,
  { type, typmod, collation, fields }: Omit<ColumnType, 'name'>,
): ColumnReference {
  return { kind: 'column', source, index, type, typmod, collation, fields, location: undefined };
}

export function parameterOf(index: number, type: Oid, typmod = NO_TYPMOD): Parameter {
  return { kind: 'parameter', index, type, typmod, location: undefined };
}

export function placeholderOf(type: Oid, typmod = NO_TYPMOD): Placeholder {
  return { kind: 'placeholder', type, typmod };
}

export function not(arg: Expression): Expression {
  return { kind: 'logic', operator: 'not', args: [arg], ...BOOLEAN };
}

export function isNull(arg: Expression, negated = false): Expression {
  return { kind: 'nullTest', arg, negated, rowwise: false, ...BOOLEAN };
}

/** The conditions that are present, ANDed, or `undefined` if there are none. */
export function allOf(conditions: readonly [Expression, ...Expression[]]): Expression;
export function allOf(conditions: readonly (Expression | undefined)[]): Expression | undefined;
export function allOf(conditions: readonly (Expression | undefined)[]): Expression | undefined {
  const args = conditions.filter((condition) => condition !== undefined);
  return args.length > 1 ? { kind: 'logic', operator: 'and', args, ...BOOLEAN } : args[0];
}

export function anyOf(args: readonly Expression[]): Expression {
  if (args.length === 0) return constantOf(TYPE.bool, false);
  return args.length > 1 ? { kind: 'logic', operator: 'or', args, ...BOOLEAN } : args[0];
}

export function conjunctsOf(condition: Expression | undefined): Expression[] {
  if (!condition) return [];
  return condition.kind === 'logic' && condition.operator === 'and'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

export function ascending(expression: Expression): SortKey {
  return { expression, descending: false, nullsFirst: false };
}

export function simpleQuery(
  targets: readonly Target[],
  from: readonly FromItem[] = [],
  where?: Expression,
): Query {
  return {
    kind: 'select',
    id: newSourceId(),
    ctes: [],
    from,
    where,
    windows: [],
    targets,
    orderBy: [],
    locks: [],
  };
}

/** An expression without the conversions that nobody wrote. */
export function withoutImplicitCasts(expression: Expression): Expression {
  if (expression.kind === 'cast' && !expression.explicit)
    return withoutImplicitCasts(expression.arg);
  if (expression.kind === 'call' && expression.form === 'implicitCast')
    return withoutImplicitCasts(expression.args[0]);
  return expression;
}
