import { collationOf } from '../../analyze/properties.js';
import { Catalog } from '../../catalog/catalog.js';
import type { Constraint, Index, Relation } from '../../catalog/relations.js';
import { sqlError, SqlError, type ReportFields } from '../../errors/sql-error.js';
import { implies } from '../../plan/implication.js';
import { Heap, type Position } from '../../storage/heap.js';
import { LockWait } from '../../storage/locks.js';
import { NEVER } from '../../storage/snapshot.js';
import { conjunctsOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW, type OnConflict, type SourceId } from '../../tree/query.js';
import { instantiate, sameTree } from '../../tree/walk.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { indexRules, IndexRules } from '../operators/index-rules.js';
import { NO_ROWS } from '../runtime/rows.js';
import { keyText, tableFields } from './messages.js';

/** A unique index or an exclusion constraint. */
export class KeyRule {
  readonly rules: IndexRules;
  readonly constraint: Constraint | undefined;
  readonly isDeferrable: boolean;
  private readonly lineage: readonly Oid[];
  private readonly table: Relation;
  private readonly parts: readonly CompiledExpression[];
  private readonly exclusions: readonly CompiledExpression[] | undefined;

  constructor(
    cx: ExecutionContext,
    readonly index: Index,
  ) {
    this.rules = indexRules(cx, index);
    this.table = cx.catalog.get('relation', index.table);
    this.constraint = index.constraint
      ? cx.catalog.find('constraint', index.constraint)
      : undefined;
    this.isDeferrable = this.constraint?.deferrable === true;
    this.lineage = lineageOf(cx.catalog, index);
    this.parts = index.keys.map(({ expression }) => compileExpression(cx, expression));
    if (isExclusion(index))
      this.exclusions = index.keys.map(({ excludes }) => compileExpression(cx, excludes!));
  }

  isAmong(arbiters: readonly Oid[]): boolean {
    for (let i = 0; i < arbiters.length; i++) if (this.lineage.includes(arbiters[i])) return true;
    return false;
  }

  /** Whether an update leaves the row with the key that it had, and so cannot make it conflict. */
  keepsKey(cx: ExecutionContext, old: Row, row: Row): boolean {
    if (this.exclusions) return false;
    if (this.rules.hasSameColumns(old, row)) return true;
    const before = this.rules.keyOf(cx, old);
    const after = this.rules.keyOf(cx, row);
    return (
      before !== undefined &&
      after !== undefined &&
      (before === after || this.rules.compare(before, after) === 0)
    );
  }

  /**
   * A live version that `row`, which is stored at `own` if at all, conflicts with. It waits for
   * undecided ones.
   */
  findConflict(cx: ExecutionContext, heap: Heap, row: Row, own: Position): Position | undefined {
    const { rules, exclusions } = this;
    const index = rules.byKey(cx, heap);
    if (index.lastAlone === own && own === heap.end - 1) return undefined;
    const key = rules.keyOf(cx, row);
    if (key === undefined || (rules.hasNull(key) && !this.index.nullsNotDistinct)) return undefined;
    const { transaction } = cx;
    const positions = index.find(heap, key);
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      const removed = heap.removedAt(position);
      const remover = transaction.rivalAt(removed);
      if (position === own || (removed !== NEVER && !remover)) continue;
      if (exclusions && !this.overlaps(cx, heap.row(position)!, row)) continue;
      const rival = remover ?? transaction.rivalAt(heap.madeAt(position));
      if (rival) throw new LockWait(rival, `row in relation "${this.table.name}"`);
      return position;
    }
    return undefined;
  }

  /** `building` is for an index that is being created over existing rows. */
  violation(cx: ExecutionContext, row: Row, other: Row, building = false): SqlError {
    const { name } = this.index;
    const own = this.describe(cx, row);
    const fields = (detail: string | undefined): ReportFields =>
      tableFields(cx, this.table, name, detail);
    if (!this.exclusions && building) {
      const detail = own ? `Key ${own} is duplicated.` : 'Duplicate keys exist.';
      return sqlError(
        'unique_violation',
        `could not create unique index "${name}"`,
        fields(detail),
      );
    }
    if (!this.exclusions) {
      const message = `duplicate key value violates unique constraint "${name}"`;
      return sqlError('unique_violation', message, fields(own && `Key ${own} already exists.`));
    }
    const rival = building ? 'key' : 'existing key';
    const detail = own
      ? `Key ${own} conflicts with ${rival} ${this.describe(cx, other)}.`
      : building
        ? 'Key conflicts exist.'
        : 'Key conflicts with existing key.';
    const message = building
      ? `could not create exclusion constraint "${name}"`
      : `conflicting key value violates exclusion constraint "${name}"`;
    return sqlError('exclusion_violation', message, fields(detail));
  }

  private overlaps(cx: ExecutionContext, a: Row, b: Row): boolean {
    return this.parts.every((part, i) =>
      this.exclusions![i](cx, [part(cx, NO_ROWS, a), part(cx, NO_ROWS, b)]),
    );
  }

  private describe(cx: ExecutionContext, row: Row): string | undefined {
    const keys = this.index.keys.map(({ expression }) => expression);
    const values = this.parts.map((part) => part(cx, NO_ROWS, row));
    const text = keyText(cx, this.table, keys, values);
    return text && `(${text[0]})=(${text[1]})`;
  }
}

export function isExclusion(index: Index): boolean {
  return index.keys.some(({ excludes }) => excludes);
}

export function isLive(heap: Heap, position: Position): boolean {
  return heap.row(position) !== null && heap.removedAt(position) === NEVER;
}

/** An index, and those that it is a partition's part of. */
export function lineageOf(catalog: Catalog, { oid, parent }: Index): Oid[] {
  return parent === undefined
    ? [oid]
    : [oid, ...lineageOf(catalog, catalog.get('relation', parent) as Index)];
}

/** The indexes that ON CONFLICT speaks of; nothing if it speaks of all. */
export function inferArbiters(
  catalog: Catalog,
  table: Relation,
  source: SourceId,
  { keys, predicate, constraint }: OnConflict,
  isUpdate: boolean,
): Oid[] | undefined {
  if (constraint) {
    const named = catalog.get('constraint', constraint);
    if (!('index' in named) || named.variant === 'foreignKey')
      throw sqlError(
        'wrong_object_type',
        'constraint in ON CONFLICT clause has no associated index',
      );
    if (isUpdate && isExclusion(catalog.get('relation', named.index) as Index)) {
      throw sqlError(
        'wrong_object_type',
        'ON CONFLICT DO UPDATE not supported with exclusion constraints',
      );
    }
    return [named.index];
  }
  if (!keys) return undefined;
  const withoutCollation = (key: Expression): Expression =>
    key.kind === 'collate' ? key.arg : key;
  const isKey = (written: Expression, own: Expression): boolean =>
    sameTree(withoutCollation(written), withoutCollation(own)) &&
    (written.kind !== 'collate' || written.collation === collationOf(catalog, own));
  const arbiters = catalog.indexesOn(table.oid).filter((index) => {
    const own = instantiate(
      { keys: index.keys.map(({ expression }) => expression), predicate: index.predicate },
      new Map([[OWN_ROW, source]]),
    );
    const isCovered = !own.predicate || implies(catalog, conjunctsOf(predicate), own.predicate);
    const sameKeys =
      keys.every((key) => own.keys.some((each) => isKey(key, each))) &&
      own.keys.every((each) => keys.some((key) => isKey(key, each)));
    return index.unique && !index.invalid && !isExclusion(index) && sameKeys && isCovered;
  });
  if (arbiters.length > 0) return arbiters.map(({ oid }) => oid);
  throw sqlError(
    'invalid_column_reference',
    'there is no unique or exclusion constraint matching the ON CONFLICT specification',
  );
}
