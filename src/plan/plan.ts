import type {
  AggregateCall,
  ColumnType,
  Expression,
  FunctionCall,
  WindowCall,
} from '../tree/expression.js';
import type {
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
import type { Rewritten } from './rewrite/modification.js';

/**
 * A plan produces tuples of rows: one row for each of its sources, which expressions then read by
 * column reference. Plans are plain data like the trees inside them.
 */
export type Plan =
  | SinglePlan
  | TableScan
  | FunctionScan
  | ValuesScan
  | CteScan
  | TransitionScan
  | FilterPlan
  | Projection
  | Expansion
  | JoinPlan
  | AppendPlan
  | SetOperationPlan
  | AggregatePlan
  | WindowPlan
  | SortPlan
  | UniquePlan
  | RunsPlan
  | RunScan
  | LimitPlan
  | LockPlan
  | WithPlan
  | ModificationPlan;

/** What to expect of one run of a plan. Work is in units of one row that is scanned in sequence. */
export interface Estimate {
  readonly rows: number;
  /** The work before the first tuple. */
  readonly startup: number;
  /** The work for all of them. */
  readonly cost: number;
}

/** A plan whose result is the row of one source. */
export interface QueryPlan {
  readonly plan: Plan;
  readonly output: SourceId;
}

/** All that a statement will do. The emitter and EXPLAIN only read it. */
export interface StatementPlan extends QueryPlan {
  /** The plans of the subqueries in expressions, each at its node's `subplan`. */
  readonly subplans: readonly Subplan[];
  /** Computed in order before anything else. The parameter with index -1 is the first, and so on. */
  readonly earlyValues: readonly Expression[];
}

export interface Subplan extends QueryPlan {
  /**
   * Its result is kept while these outer sources stay on the same rows, which with none is for the
   * whole statement. If absent, it runs each time that it is reached.
   */
  readonly keptWhile?: readonly SourceId[];
  /** For IN and NOT IN: its rows are hashed by the right operands, and searched for the left. */
  readonly keys?: readonly HashKey[];
}

export interface HashKey {
  readonly left: Expression;
  readonly right: Expression;
}

/**
 * Where a scanned row is stored travels as a source of its own, for writes, locks and system
 * columns.
 */
export function locationOfRow(source: SourceId): SourceId {
  return -source;
}

/** One tuple of no rows. */
export interface SinglePlan extends Estimate {
  readonly kind: 'single';
}

export interface TableScan extends Estimate {
  readonly kind: 'tableScan';
  readonly scan: Scan;
  readonly alias?: string;
}

export interface FunctionScan extends Estimate {
  readonly kind: 'functionScan';
  readonly source: FunctionSource;
  /** For each function, whether its results are kept for the whole statement. */
  readonly kept: readonly boolean[];
}

export interface ValuesScan extends Estimate {
  readonly kind: 'valuesScan';
  readonly source: ValuesSource;
}

export interface CteScan extends Estimate {
  readonly kind: 'cteScan';
  readonly source: CteSource;
}

export interface TransitionScan extends Estimate {
  readonly kind: 'transitionScan';
  readonly source: TransitionSource;
}

export interface FilterPlan extends Estimate {
  readonly kind: 'filter';
  readonly input: Plan;
  /** In the order of testing. */
  readonly conditions: readonly Expression[];
}

export interface Projection extends Estimate {
  readonly kind: 'project';
  readonly id: SourceId;
  readonly input: Plan;
  readonly expressions: readonly Expression[];
  /** Whether the input's sources stay in use beside the new row. */
  readonly keepsInput?: boolean;
}

/** Set-returning calls in a select list, run in step. */
export interface Expansion extends Estimate {
  readonly kind: 'expand';
  readonly id: SourceId;
  readonly input: Plan;
  readonly calls: readonly FunctionCall[];
  /** Computed for their effects alone, each time that the sets run out. */
  readonly atEnd: readonly Expression[];
}

export interface JoinPlan extends Estimate {
  readonly kind: 'joinPlan';
  readonly type: 'inner' | 'left' | 'full' | 'semi' | 'anti';
  readonly left: Plan;
  readonly right: Plan;
  /**
   * `repeat` runs the right side again for each left tuple. `store` runs it into a table, which is
   * hashed if there are keys. But for a full join, both keep the order of the left side.
   */
  readonly method: 'repeat' | 'store';
  readonly keys: readonly HashKey[];
  readonly conditions: readonly Expression[];
  /** Whether what is stored lasts for the whole statement, and not just for one run of the join. */
  readonly isKept?: boolean;
  /** The right side is stored again whenever one of these left sources moves to another row. */
  readonly storedWhile?: readonly SourceId[];
}

export interface AppendPlan extends Estimate {
  readonly kind: 'append';
  readonly id: SourceId;
  readonly inputs: readonly QueryPlan[];
  /** If present, the inputs are sorted by these columns, and are merged so as to stay sorted. */
  readonly order?: readonly SortKey[];
}

export interface SetOperationPlan extends Estimate {
  readonly kind: 'setPlan';
  readonly id: SourceId;
  readonly operator: 'intersect' | 'except';
  readonly all: boolean;
  readonly left: QueryPlan;
  readonly right: QueryPlan;
  readonly columns: readonly ColumnType[];
}

/** Its row is the number of the grouping set, the keys, the aggregates and the carried values. */
export interface AggregatePlan extends Estimate {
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
export interface WindowPlan extends Estimate {
  readonly kind: 'windowPlan';
  readonly id: SourceId;
  readonly input: Plan;
  readonly window: Window;
  readonly calls: readonly WindowCall[];
  /** Whether the aggregates that can do so are to reuse the work for the previous row's frame. */
  readonly slides: boolean;
}

/** Its row begins with the values of `keys`. */
export interface SortPlan extends Estimate {
  readonly kind: 'sort';
  readonly id: SourceId;
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Only this many tuples will be read. */
  readonly bound?: number;
}

/** Passes on the first tuple with each key. */
export interface UniquePlan extends Estimate {
  readonly kind: 'unique';
  readonly input: Plan;
  readonly keys: readonly Expression[];
}

/**
 * Cuts an input that is sorted by `keys` into runs with equal keys, and puts each run through
 * `stages` by itself. So grouping, windows and sorting give their first rows before the input ends.
 */
export interface RunsPlan extends Estimate {
  readonly kind: 'runs';
  readonly id: SourceId;
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** It starts from a `RunScan`. */
  readonly stages: Plan;
}

export interface RunScan extends Estimate {
  readonly kind: 'runScan';
  /** The id of the `RunsPlan`. */
  readonly runs: SourceId;
  readonly sources: readonly SourceId[];
}

export interface LimitPlan extends Estimate {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly offset?: Expression;
  readonly limit?: Expression;
  /** WITH TIES. */
  readonly ties?: readonly Expression[];
}

export interface LockPlan extends Estimate {
  readonly kind: 'lock';
  readonly input: Plan;
  readonly locks: readonly RowLock[];
}

export interface WithPlan extends Estimate {
  readonly kind: 'with';
  readonly input: Plan;
  readonly ctes: readonly CtePlan[];
}

/** A WITH query. Its rows are computed as far as they are read, and at most once in a run. */
export interface CtePlan extends QueryPlan {
  readonly id: SourceId;
  readonly name: string;
  readonly columns: readonly ColumnType[];
  /** Whether it reads no outer row, so that its rows last for the whole statement. */
  readonly isKept: boolean;
  /** Whether it writes, and so runs to its end however little of it is read. */
  readonly writes: boolean;
  /** For a recursive query, whose `plan` gives only the first rows. */
  readonly recursion?: {
    readonly step: QueryPlan;
    readonly all: boolean;
    /** The WITH queries that belong to both parts. */
    readonly ctes: readonly CtePlan[];
  };
}

/** INSERT, UPDATE, DELETE or MERGE, once for each tuple of `input`. Its row is that of RETURNING. */
export interface ModificationPlan extends Estimate {
  readonly kind: 'write';
  readonly id: SourceId;
  /** Without the parts that `input` stands for. */
  readonly statement: Rewritten;
  readonly input: Plan;
  /** For INSERT, the source whose row has the new values. */
  readonly newRow?: SourceId;
  /** For MERGE, the sources that are all missing where the target's row has no match. */
  readonly mergeSources?: readonly SourceId[];
  /** The cursor of WHERE CURRENT OF. */
  readonly cursor?: Expression;
}

/** The sources that a plan's tuples consist of. */
export function tupleOf(plan: Plan): SourceId[] {
  switch (plan.kind) {
    case 'single':
      return [];
    case 'tableScan':
      return rowsOfScan(plan.scan);
    case 'runScan':
      return [...plan.sources];
    case 'runs':
      return tupleOf(plan.stages);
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
    case 'write':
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

export function rowsOfScan({ id, located }: Scan): SourceId[] {
  return located ? [id, locationOfRow(id)] : [id];
}

/** The plans whose tuples a node takes in. */
export function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'runs') return [plan.input, plan.stages];
  if ('input' in plan) return [plan.input];
  if (plan.kind === 'joinPlan') return [plan.left, plan.right];
  if (plan.kind === 'setPlan') return [plan.left.plan, plan.right.plan];
  return plan.kind === 'append' ? plan.inputs.map((each) => each.plan) : [];
}
