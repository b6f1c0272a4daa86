import { partitionAncestors } from '../../catalog/partitions.js';
import {
  liveColumns,
  type ForeignKey,
  type Relation,
  type TriggerEvent,
} from '../../catalog/relations.js';
import { objectList } from '../../codegen/arrays.js';
import { raise, sqlError, type SqlError } from '../../errors/sql-error.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { Expression } from '../../tree/expression.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { checkConstraints } from '../expressions/domains.js';
import { EntryLimit } from '../indexes/entry-size.js';
import { formsOf, type IndexForms } from '../indexes/forms.js';
import { NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { Reference } from './foreign-keys.js';
import { hasExpressions, isKey, KeyRule } from './keys.js';
import type { LeafWriter } from './leaf-writer.js';
import { tableFields } from './messages.js';
import { overOwnRow } from './own-row.js';
import { partitionTest } from './partitions.js';
import { armTriggers, type ArmedTrigger, type EventTriggers } from './triggers.js';

/**
 * Foreign keys take their turn among a table's AFTER triggers as if they had this name, as they do
 * in PostgreSQL.
 */
const FOREIGN_KEY_TRIGGER_NAME = 'RI_ConstraintTrigger';

const alwaysNull: CompiledExpression = () => null;

interface GeneratedColumn {
  readonly index: number;
  readonly value: CompiledExpression;
}

/** All that writing to one table or view involves, compiled. */
export class TableRules {
  readonly triggers: Record<TriggerEvent, EventTriggers>;
  readonly keys: readonly KeyRule[];
  /** Indexes on expressions, whose errors must come when the row is written. */
  readonly eagerIndexes: readonly IndexForms[];
  readonly entryLimits: readonly EntryLimit[];
  /** The table's own foreign keys. */
  readonly references: readonly Reference[];
  /** The foreign keys that refer to the table, or to one that it is a partition of. */
  readonly referencedBy: readonly Reference[];
  readonly hasForeignKeys: boolean;
  /** Whether a row's write may have to queue anything. */
  readonly hasAfterWork: Readonly<Record<WriteEvent, boolean>>;
  /** False for a view or a partitioned table. */
  readonly storesRows: boolean;
  /** For a partition, whether a row belongs in it. */
  readonly isInBounds: ((cx: ExecutionContext, row: Row) => boolean) | undefined;
  private readonly generated: readonly GeneratedColumn[];
  private readonly notNull: readonly number[];
  private readonly virtualNotNull: readonly GeneratedColumn[];
  private readonly checks: readonly {
    readonly name: string;
    readonly passes: CompiledExpression;
  }[];

  constructor(
    cx: ExecutionContext,
    readonly relation: Relation,
  ) {
    const { catalog } = cx;
    const { oid, columns } = relation;
    const compiled = (expression: Expression): CompiledExpression =>
      compileExpression(cx, overOwnRow(cx.catalog, expression, relation));
    const live = liveColumns(relation);
    const isVirtual = (index: number): boolean => columns[index].generated?.stored === false;
    const indexes = catalog.indexesOn(oid);
    const generated = live.flatMap((index) => {
      const expression = columns[index].generated?.expression;
      return expression ? [{ index, expression }] : [];
    });
    this.triggers = armTriggers(cx, relation);
    this.keys = objectList(indexes.filter(isKey).map((index) => new KeyRule(cx, index)));
    this.eagerIndexes = objectList(
      indexes
        .filter((index) => !isKey(index) && hasExpressions(index))
        .map((index) => formsOf(cx, index)),
    );
    this.entryLimits = objectList(indexes.flatMap((index) => EntryLimit.of(cx, index) ?? []));
    this.generated = objectList(
      generated.map(({ index, expression }) => ({
        index,
        value: isVirtual(index) ? alwaysNull : compiled(expression),
      })),
    );
    this.notNull = live.filter((index) => columns[index].notNull && !isVirtual(index));
    this.virtualNotNull = objectList(
      generated
        .filter(({ index }) => columns[index].notNull && isVirtual(index))
        .map(({ index, expression }) => ({ index, value: compiled(expression) })),
    );
    this.checks = objectList(
      checkConstraints(catalog, oid).map(({ name, expression }) => ({
        name,
        passes: compiled(expression),
      })),
    );
    const table = relation.variant === 'table' ? relation : undefined;
    this.isInBounds = table?.partitionOf && partitionTest(cx, table);
    const isEnforced = (key: ForeignKey): boolean =>
      !key.notEnforced && !table?.suspendedKeys?.includes(key.oid);
    const outgoing = catalog.constraintsOn(oid).filter((each) => each.variant === 'foreignKey');
    const incoming = [relation, ...partitionAncestors(catalog, relation)]
      .flatMap((each) => catalog.foreignKeysTo(each.oid))
      .filter(({ parent }) => !parent);
    this.references = objectList(outgoing.filter(isEnforced).map((key) => new Reference(key)));
    this.referencedBy = objectList(incoming.filter(isEnforced).map((key) => new Reference(key)));
    this.hasForeignKeys = this.references.length + this.referencedBy.length > 0;
    const hasAfterWork = (event: WriteEvent): boolean =>
      this.hasForeignKeys || this.triggers[event].afterRow.length > 0;
    this.hasAfterWork = {
      INSERT: hasAfterWork('INSERT'),
      UPDATE: hasAfterWork('UPDATE'),
      DELETE: hasAfterWork('DELETE'),
    };
    this.storesRows = table !== undefined && !table.partitionKey;
  }

  /** As `triggers[event]`, which V8 would look up by name for every row. */
  triggersFor(event: WriteEvent): EventTriggers {
    const { triggers } = this;
    if (event === 'INSERT') return triggers.INSERT;
    return event === 'UPDATE' ? triggers.UPDATE : triggers.DELETE;
  }

  withGenerated(cx: ExecutionContext, row: Row): Row {
    if (this.generated.length === 0) return row;
    const complete = row.slice();
    for (const { index, value } of this.generated) complete[index] = value(cx, NO_ROWS, row);
    return complete;
  }

  /**
   * BEFORE triggers see generated columns as null, but on INSERT a stored one keeps what an earlier
   * trigger put there.
   */
  withoutGenerated(row: Row, event: WriteEvent): Row {
    if (this.generated.length === 0) return row;
    const { columns } = this.relation;
    const hidden = this.generated.filter(
      ({ index }) => event !== 'INSERT' || !columns[index].generated?.stored,
    );
    return hidden.reduce((cleared, { index }) => cleared.with(index, null), row);
  }

  checkConstraints(cx: ExecutionContext, row: Row, writer: Pick<LeafWriter, 'describe'>): void {
    const { notNull, virtualNotNull, checks } = this;
    for (let i = 0; i < notNull.length; i++)
      if (row[notNull[i]] === null) raise(this.nullViolation(cx, notNull[i], writer.describe(row)));
    for (let i = 0; i < virtualNotNull.length; i++) {
      const { index, value } = virtualNotNull[i];
      if (value(cx, NO_ROWS, row) === null)
        raise(this.nullViolation(cx, index, writer.describe(row)));
    }
    for (let i = 0; i < checks.length; i++)
      if (checks[i].passes(cx, NO_ROWS, row) === false)
        raise(this.checkViolation(cx, checks[i].name, writer.describe(row)));
  }

  outOfBounds(cx: ExecutionContext, detail: string | undefined): SqlError {
    const { relation } = this;
    const message = `new row for relation "${relation.name}" violates partition constraint`;
    return sqlError('check_violation', message, { ...tableFields(cx, relation), detail });
  }

  private checkViolation(cx: ExecutionContext, name: string, detail: string | undefined): SqlError {
    const { relation } = this;
    const message = `new row for relation "${relation.name}" violates check constraint "${name}"`;
    return sqlError('check_violation', message, tableFields(cx, relation, name, detail));
  }

  private nullViolation(cx: ExecutionContext, index: number, detail: string | undefined): SqlError {
    const { relation } = this;
    const column = relation.columns[index].name;
    const message = `null value in column "${column}" of relation "${relation.name}" violates not-null constraint`;
    return sqlError('not_null_violation', message, {
      ...tableFields(cx, relation),
      column,
      detail,
    });
  }
}

export function precedesForeignKeys({ name }: ArmedTrigger): boolean {
  return name < FOREIGN_KEY_TRIGGER_NAME;
}

export const tableRules = guardedBy((cx, relation: Relation) => new TableRules(cx, relation));
