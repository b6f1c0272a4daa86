import type { Relation } from '../catalog/relations.js';
import type { WindowDef } from '../syntax/nodes.js';
import type { ColumnType, Expression } from '../tree/expression.js';
import { newSourceId, type Source, type SourceId } from '../tree/query.js';
import type { AnalysisContext, AnalysisOptions } from './analysis.js';
import type { Clause } from './clauses.js';

export interface NamedColumn {
  readonly name: string;
  readonly expression: Expression;
  /** Left out of `*`. */
  readonly hidden?: boolean;
}

/**
 * Something whose name or columns an expression may mention: a FROM item, a join, EXCLUDED, OLD.
 */
export interface ScopeItem {
  readonly name: string;
  /** Without dropped columns. */
  readonly columns: readonly NamedColumn[];
  readonly wholeRow: Expression;
  /** Absent for a join. */
  readonly id?: SourceId;
  readonly source?: Source;
  readonly relation?: Relation;
  readonly aliased?: boolean;
  readonly hasSystemColumns?: boolean;
}

/** A scope item, with whether it can be reached by its name and by its columns' bare names. */
export interface Visible {
  readonly item: ScopeItem;
  readonly byName: boolean;
  readonly byColumn: boolean;
  /**
   * Set on earlier FROM items while later ones are analysed. `forbidden` ones are seen only to be
   * refused.
   */
  readonly lateral?: 'allowed' | 'forbidden';
}

export interface CteBinding {
  readonly id: SourceId;
  /**
   * The query's columns, as a reference at `location` in `from` sees them. Analyses the query on
   * demand, and throws if the reference is not allowed. The last `hidden` are left out of `*`.
   */
  reference(
    from: Scope,
    location: number | undefined,
  ): { columns: readonly ColumnType[]; recursive: boolean; hidden: number };
}

/** Places where a recursive query may not refer to itself. */
export type Barrier =
  'a subquery' | 'an outer join' | 'INTERSECT' | 'EXCEPT' | 'its non-recursive term';

/** One level of a statement while it is being analysed. */
export class Scope {
  readonly id = newSourceId();
  visible: readonly Visible[] = [];
  /** Everything that the level has introduced, visible or not. */
  readonly items: ScopeItem[] = [];
  readonly ctes = new Map<string, CteBinding>();
  /** WITH queries that come later in a list that is not RECURSIVE. */
  readonly laterCtes = new Set<string>();
  clause: Clause = 'select list';
  /** Whether the items marked `lateral` are in sight, as inside a LATERAL subquery. */
  lateralActive = false;
  barrier: Barrier | undefined = undefined;
  /** The table that the statement changes. */
  target: ScopeItem | undefined = undefined;
  firstAggregate: Expression | undefined = undefined;
  /** The WINDOW clause, followed by the windows written in place. */
  readonly windowDefinitions: WindowDef[] = [];
  hasWindowCalls = false;
  /**
   * The latest call of a set-returning function. A construct contains such a call if this changes
   * while the construct is analysed.
   */
  lastSetCall: Expression | undefined = undefined;

  constructor(
    readonly cx: AnalysisContext,
    readonly options: AnalysisOptions,
    readonly parent?: Scope,
  ) {}

  child(): Scope {
    return new Scope(this.cx, this.options, this);
  }

  /** This level and those around it, innermost first. */
  *levels(): Generator<Scope> {
    yield this;
    if (this.parent) yield* this.parent.levels();
  }

  /** Runs `work` with some of this level's state changed. */
  with<T>(
    changes: Partial<Pick<Scope, 'clause' | 'visible' | 'lateralActive' | 'barrier'>>,
    work: () => T,
  ): T {
    const { clause, visible, lateralActive, barrier } = this;
    this.clause = changes.clause ?? clause;
    this.visible = changes.visible ?? visible;
    this.lateralActive = changes.lateralActive ?? lateralActive;
    if ('barrier' in changes) this.barrier = changes.barrier;
    const result = work();
    this.clause = clause;
    this.visible = visible;
    this.lateralActive = lateralActive;
    this.barrier = barrier;
    return result;
  }

  /** The WITH query of this name, from the innermost level that has one. */
  findCte(name: string): CteBinding | undefined {
    return this.ctes.get(name) ?? this.parent?.findCte(name);
  }

  add(item: ScopeItem): Visible {
    this.items.push(item);
    return { item, byName: true, byColumn: true };
  }

  owns(source: SourceId): boolean {
    return source === this.id || this.items.some((item) => item.id === source);
  }
}
