import type {
  AggregateCall,
  ColumnType,
  Expression,
  FunctionCall,
  WindowCall,
} from '../tree/expression.js';
import type {
  Cte,
  CteSource,
  FunctionSource,
  RowLock,
  SortKey,
  SourceId,
  TransitionSource,
  ValuesSource,
  Window,
} from '../tree/query.js';
import type { Scan } from './access/scan.js';

/**
 * A plan produces tuples of rows: one row for each of its sources, which expressions then read by
 * column reference. Plans are plain data like the trees inside them. A subquery within an
 * expression is planned when it is compiled.
 */
export type Plan =
  | { readonly kind: 'single' }
  | Scan
  | { readonly kind: 'functionScan'; readonly source: FunctionSource }
  | { readonly kind: 'valuesScan'; readonly source: ValuesSource }
  | { readonly kind: 'cteScan'; readonly source: CteSource }
  | { readonly kind: 'transitionScan'; readonly source: TransitionSource }
  | { readonly kind: 'filter'; readonly input: Plan; readonly conditions: readonly Expression[] }
  | Projection
  | Expansion
  | JoinPlan
  | AppendPlan
  | SetOperationPlan
  | AggregatePlan
  | WindowPlan
  | SortPlan
  | { readonly kind: 'unique'; readonly input: Plan; readonly keys: readonly Expression[] }
  | LimitPlan
  | { readonly kind: 'lock'; readonly input: Plan; readonly locks: readonly RowLock[] }
  | { readonly kind: 'with'; readonly input: Plan; readonly ctes: readonly Cte[] };

/** A plan that ends in one row, and how many of those to expect. */
export interface QueryPlan {
  readonly plan: Plan;
  readonly output: SourceId;
  readonly rows: number;
}

/**
 * Where a scanned row is stored travels as a source of its own, for writes, locks and system
 * columns.
 */
export function locationOfRow(source: SourceId): SourceId {
  return -source;
}

export interface Projection {
  readonly kind: 'project';
  readonly id: SourceId;
  readonly input: Plan;
  readonly expressions: readonly Expression[];
  /** Whether the input's sources stay in use beside the new row. */
  readonly keepsInput?: boolean;
}

/** Set-returning calls in a select list, run in step. */
export interface Expansion {
  readonly kind: 'expand';
  readonly id: SourceId;
  readonly input: Plan;
  readonly calls: readonly FunctionCall[];
}

export interface JoinPlan {
  readonly kind: 'joinPlan';
  readonly type: 'inner' | 'left' | 'full' | 'semi' | 'anti';
  readonly left: Plan;
  readonly right: Plan;
  /**
   * `repeat` runs the right side again for each left tuple. `store` runs it once, into a hash table
   * if there are keys.
   */
  readonly method: 'repeat' | 'store';
  readonly keys: readonly { readonly left: Expression; readonly right: Expression }[];
  readonly conditions: readonly Expression[];
}

export interface AppendPlan {
  readonly kind: 'append';
  readonly id: SourceId;
  readonly inputs: readonly QueryPlan[];
}

export interface SetOperationPlan {
  readonly kind: 'setPlan';
  readonly id: SourceId;
  readonly operator: 'intersect' | 'except';
  readonly all: boolean;
  readonly left: QueryPlan;
  readonly right: QueryPlan;
  readonly columns: readonly ColumnType[];
}

/** Its row is the number of the grouping set, the keys, the aggregates and the carried values. */
export interface AggregatePlan {
  readonly kind: 'group';
  readonly id: SourceId;
  readonly input: Plan;
  readonly keys: readonly Expression[];
  readonly sets: readonly (readonly number[])[];
  readonly aggregates: readonly AggregateCall[];
  /** Columns that the keys determine, taken from a group's first row. */
  readonly carried: readonly Expression[];
}

/** Its row begins with the results of `calls`. */
export interface WindowPlan {
  readonly kind: 'windowPlan';
  readonly id: SourceId;
  readonly input: Plan;
  readonly window: Window;
  readonly calls: readonly WindowCall[];
}

/** Its row begins with the values of `keys`. */
export interface SortPlan {
  readonly kind: 'sort';
  readonly id: SourceId;
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Only this many tuples will be read. */
  readonly bound?: number;
}

export interface LimitPlan {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly offset?: Expression;
  readonly limit?: Expression;
  /** WITH TIES. */
  readonly ties?: readonly Expression[];
}

export const SINGLE: Plan = { kind: 'single' };

export function filtered(input: Plan, conditions: readonly Expression[]): Plan {
  return conditions.length > 0 ? { kind: 'filter', input, conditions } : input;
}

/** The sources that a plan's tuples consist of. */
export function tupleOf(plan: Plan): SourceId[] {
  switch (plan.kind) {
    case 'single':
      return [];
    case 'scan':
      return plan.located ? [plan.id, locationOfRow(plan.id)] : [plan.id];
    case 'functionScan':
    case 'valuesScan':
    case 'cteScan':
    case 'transitionScan':
      return [plan.source.id];
    case 'project':
      return plan.keepsInput ? [...tupleOf(plan.input), plan.id] : [plan.id];
    case 'append':
    case 'setPlan':
    case 'group':
      return [plan.id];
    case 'expand':
    case 'windowPlan':
    case 'sort':
      return [...tupleOf(plan.input), plan.id];
    case 'joinPlan':
      return plan.type === 'semi' || plan.type === 'anti'
        ? tupleOf(plan.left)
        : [...tupleOf(plan.left), ...tupleOf(plan.right)];
    default:
      return tupleOf(plan.input);
  }
}
