import type { Relation, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import type { AlterTableCmd } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { current } from '../catalog-edits.js';
import { PendingChecks } from '../constraints/pending-checks.js';
import { partitionTree } from '../relations/partition-tree.js';
import type { TypeChange } from './column-type.js';

/** The actions of one ALTER TABLE run in this order, whatever order they were written in. */
const PASSES = [
  'drop',
  'change types',
  'add columns',
  'set expressions',
  'rebuild',
  'add constraints',
  'not null',
  'adopt indexes',
  'add indexes',
  'add the rest',
  'other',
] as const;

export type Pass = (typeof PASSES)[number];

/** A subcommand whose grammar has the name of a column or a constraint. */
export type NamedCommand = AlterTableCmd & { readonly name: string };

/** One ALTER TABLE in progress. */
export class Alteration {
  readonly checks: PendingChecks;
  /**
   * The new column types, by table. They are applied together, because every USING clause reads the
   * row as it was before any of the changes.
   */
  readonly typeChanges = new Map<Oid, TypeChange[]>();
  /** The steps of each pass, in the order of `PASSES`. A step may schedule others. */
  private readonly steps = PASSES.map((): (() => void)[] => []);

  constructor(
    readonly cx: ExecutionContext,
    private readonly target: Relation,
    /** False after ONLY. */
    readonly recurse: boolean,
    readonly invocation: Invocation,
  ) {
    this.checks = new PendingChecks(cx);
  }

  /** The latest version of the relation, with the changes made so far. */
  get relation(): Relation {
    return current(this.cx, this.target);
  }

  /** For actions that are allowed on tables only. */
  get table(): Table {
    return this.relation as Table;
  }

  schedule(pass: Pass, step: () => void): void {
    this.steps[PASSES.indexOf(pass)].push(step);
  }

  run(): void {
    for (const steps of this.steps) for (const step of steps) step();
    this.checks.run();
  }

  /** The relation, and unless ONLY was said its partitions at every depth. */
  family(): Relation[] {
    return this.recurse && this.relation.variant === 'table'
      ? partitionTree(this.cx, this.table)
      : [this.relation];
  }
}

export function forbidTypedTable(relation: Relation, action: string, location?: number): void {
  if (relation.variant === 'table' && relation.ofType !== undefined)
    throw sqlError('wrong_object_type', `cannot ${action} typed table`, { location });
}
