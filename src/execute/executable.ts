import { columnsOf } from '../analyze/properties.js';
import { isCodeWatched } from '../codegen/compile.js';
import { isPlainSelect } from '../plan/blocks.js';
import type { Rewritten } from '../plan/rewrite/modification.js';
import { LOCK_MODE } from '../storage/locks.js';
import { Snapshot } from '../storage/snapshot.js';
import type { ColumnType } from '../tree/expression.js';
import type { LiteralSheet } from '../tree/open-literals.js';
import {
  outputOf,
  type Insert,
  type Query,
  type RelationSource,
  type Statement,
} from '../tree/query.js';
import type { Oid, Row } from '../types/value.js';
import type { ExecutionContext, RelationsInUse } from './context.js';
import { hasEffects, streamOf } from './cursors/queries.js';
import { QueryStream, trackedSources } from './cursors/query-stream.js';
import { newRewriter, simplify } from './evaluate.js';
import { Execution, ROW_COUNT, type Ending } from './execution.js';
import { LiteralRow } from './runtime/literal-row.js';
import type { Location } from './runtime/rows.js';
import { Guarded } from './sharing/guarded.js';
import {
  compileRunner,
  openerCompiler,
  type Opener,
  type Plannable,
  type Runner,
} from './statement-code.js';
import { withVariants } from './variants.js';
import { requireWritableTransaction } from './writes/api.js';
import { literalInsert } from './writes/literal-insert.js';
import { WriteScope } from './writes/scope.js';

/** Receives each output row, and may return true to stop a SELECT early. */
export type RowSink = (row: Row) => boolean | void;

export interface RowStream {
  /** Appends up to `count` rows to `rows`. */
  read(count: number, rows: Row[]): void;
  close(): void;
  /** Where the last row came from in one table, or why that is not known. */
  currentPosition(relation: Oid): Location | 'not locked' | 'locked twice' | undefined;
}

/** Whether a plan will be run to its end, run for its first row, or opened as a cursor. */
export type PlanUse = 'run' | 'first' | 'open';

/** With `wantsOneRow`, the caller will stop a query at its first row. */
export function compileStatement(
  cx: ExecutionContext,
  statement: Statement,
  wantsOneRow = false,
): Executable {
  return new Executable(cx, statement, undefined, wantsOneRow ? 'first' : 'run');
}

/**
 * A statement that is ready to run. Its code is generated on first use, as a function or as a
 * generator.
 */
export class Executable {
  readonly columns: readonly ColumnType[] | undefined;
  /** With views opened. */
  readonly rewritten: Statement;
  /** What is planned. */
  readonly plannable: Plannable;
  private readonly locks: RelationsInUse;
  /** The transaction's `lockSet` when `locks` were last taken. */
  private lockedIn = 0;
  /** The store's `growth` when the plan was last known to suit the tables' sizes. */
  private growth = 0;
  private tracked: readonly RelationSource[] | undefined = undefined;
  private readonly writes: boolean;
  /** The command that a read-only transaction names in refusing this, if it does refuse. */
  private readonly writeCommand: string | undefined;
  private readonly runner = new Guarded((cx) => this.compileRunner(cx));
  /**
   * For a plan with open literals. Its code is generated at once, since that may pin some of them.
   */
  private readonly sharedRunner: Runner | undefined;
  private readonly sharedOpener: Opener | undefined;
  private opener: Guarded<Opener> | undefined = undefined;

  constructor(
    cx: ExecutionContext,
    readonly statement: Statement,
    literals?: LiteralSheet,
    use: PlanUse = 'run',
  ) {
    const targets = outputOf(statement);
    const rewriter = newRewriter(cx);
    this.columns = targets && columnsOf(cx.catalog, targets);
    this.rewritten = rewriter.rewrite(statement, cx.currentRole);
    this.plannable = {
      statement: simplify(cx, this.rewritten),
      located: rewriter.located,
      relations: [...rewriter.locks.keys()],
      literals,
      wantsOneRow: use === 'first',
    };
    this.locks = [...rewriter.locks];
    this.writes = hasEffects(statement);
    this.writeCommand = writeCommandOf(statement, this.locks);
    const isStreamed = use === 'open' && !this.writes;
    this.sharedRunner = literals && !isStreamed ? this.compileRunner(cx) : undefined;
    this.sharedOpener = literals && isStreamed ? this.compileOpener(cx) : undefined;
  }

  /** The tables whose current row a cursor on this statement keeps track of. */
  get trackedSources(): readonly RelationSource[] {
    this.tracked ??= this.rewritten.kind === 'select' ? trackedSources(this.rewritten) : [];
    return this.tracked;
  }

  tag(count: number): string {
    return this.statement.kind === 'insert'
      ? `INSERT 0 ${count}`
      : `${this.statement.kind.toUpperCase()} ${count}`;
  }

  /**
   * Returns the number of rows. With `readOnly`, a query reads with the caller's snapshot instead
   * of taking a new one.
   */
  run(cx: ExecutionContext, parameters: Row, sink?: RowSink, readOnly = false): number {
    return this.start(cx, parameters, sink, readOnly, ROW_COUNT).run();
  }

  /** `runner` must have been compiled from `plannable`. */
  runBy(runner: Runner, cx: ExecutionContext, parameters: Row, sink?: RowSink): number {
    return this.start(cx, parameters, sink, false, ROW_COUNT, runner).run();
  }

  /** The first half of `run`, for callers that recursion passes through. See `Execution`. */
  start<Result>(
    cx: ExecutionContext,
    parameters: Row,
    sink: RowSink | undefined,
    readOnly: boolean,
    ending: Ending<Result>,
    runner = this.ownRunner(cx),
  ): Execution<Result> {
    this.takeLocks(cx);
    const snapshot = readOnly && !this.writes ? cx.snapshot : cx.transaction.takeSnapshot();
    const writes = this.writes ? new WriteScope(cx, snapshot) : undefined;
    return new Execution(cx, runner, parameters, writes, sink, ending, snapshot, this.locks);
  }

  private ownRunner(cx: ExecutionContext): Runner {
    this.noticeGrowth(cx);
    return this.sharedRunner ?? this.runner.get(cx);
  }

  /** Rows are computed as they are asked for, from the data as it is now. */
  open(cx: ExecutionContext, parameters: Row, readOnly = false): RowStream {
    if (this.writes) {
      return streamOf(() => {
        const rows: Row[] = [];
        this.run(cx, parameters, (row) => {
          rows.push(row);
        });
        return rows;
      });
    }
    this.noticeGrowth(cx);
    const opener = this.sharedOpener ?? this.guardedOpener().get(cx);
    this.takeLocks(cx);
    const snapshot = readOnly
      ? new Snapshot(cx.snapshot.time, cx.snapshot.first, cx.snapshot.command)
      : cx.transaction.takeSnapshot();
    const locations: Location[] = [];
    const rows = opener(cx, parameters, snapshot, locations);
    return new QueryStream(cx, this.rewritten as Query, snapshot, rows, locations, this.locks);
  }

  /** See `Guarded.renew`. */
  renew(cx: ExecutionContext): void {
    this.runner.renew(cx);
    this.opener?.renew(cx);
  }

  /** A plan that was made for small tables is made again once they have grown. */
  private noticeGrowth(cx: ExecutionContext): void {
    const { growth } = cx.transaction.store;
    if (growth === this.growth) return;
    this.growth = growth;
    this.runner.reconsider(cx);
    this.opener?.reconsider(cx);
  }

  private takeLocks(cx: ExecutionContext): void {
    if (this.writeCommand) requireWritableTransaction(cx, this.writeCommand);
    const { transaction } = cx;
    if (this.lockedIn === transaction.lockSet) return;
    for (const lock of this.locks) transaction.lockRelation(lock[0], lock[1]);
    this.lockedIn = transaction.lockSet;
  }

  private compileRunner(cx: ExecutionContext): Runner {
    const { statement, literals } = this.plannable;
    const direct = !isCodeWatched() && constantRunner(cx, statement, literals);
    return direct || withVariants(cx, this.plannable, compileRunner);
  }

  private guardedOpener(): Guarded<Opener> {
    this.opener ??= new Guarded((cx) => this.compileOpener(cx));
    return this.opener;
  }

  private compileOpener(cx: ExecutionContext): Opener {
    const tracked = this.trackedSources.map(({ id }) => id);
    return withVariants(cx, this.plannable, openerCompiler(tracked));
  }
}

function writeCommandOf(statement: Statement, locks: RelationsInUse): string | undefined {
  const changesTables = locks.some(
    ([{ persistence }, mode]) => mode > LOCK_MODE.accessShare && persistence !== 'temporary',
  );
  if (!changesTables) return undefined;
  const strength = statement.kind === 'select' ? statement.locks[0]?.strength : undefined;
  return (strength ? `select for ${strength}` : statement.kind).toUpperCase();
}

/** Statements of nothing but literals are often run once only, and need no code. */
function constantRunner(
  cx: ExecutionContext,
  statement: Statement,
  literals: LiteralSheet | undefined,
): Runner | undefined {
  if (statement.kind === 'insert')
    return literalInsert(cx, statement as Rewritten<Insert>, literals);
  if (statement.kind !== 'select') return undefined;
  if (statement.from.length > 0 || statement.where || !isPlainSelect(statement)) return undefined;
  const cells = statement.targets.map(({ expression }) => expression);
  return cells.every((cell) => cell.kind === 'constant')
    ? oneRow(new LiteralRow(cells, literals))
    : undefined;
}

function oneRow(row: LiteralRow): Runner {
  return (_cx, parameters, _snapshot, _writes, sink) => {
    sink?.(row.read(parameters));
    return 1;
  };
}
