import type { Catalog } from '../../catalog/catalog.js';
import type { Constraint, Index, IndexKey, Relation } from '../../catalog/relations.js';
import { sqlError, type ReportFields, type SqlError } from '../../errors/sql-error.js';
import { plainComparisonsIn } from '../../plan/access/comparisons.js';
import { operatorUse } from '../../plan/access/operator-searches.js';
import { isOn } from '../../plan/rules.js';
import type { Heap, Position } from '../../storage/heap.js';
import { LockWait } from '../../storage/locks.js';
import { NEVER } from '../../storage/snapshot.js';
import { isIndexable } from '../../types/unsupported-types.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { formsOf } from '../indexes/forms.js';
import type { IndexRules } from '../indexes/index-rules.js';
import type { ExtentForm } from '../indexes/operator-forms.js';
import { NO_ROWS } from '../runtime/rows.js';
import { keyText, tableFields } from './messages.js';

/** A unique index or an exclusion constraint. */
export class KeyRule {
  /** Finds rows by the keys that are compared with `=`. */
  private readonly rules: IndexRules;
  /** For an exclusion constraint on overlap: finds the rows that come near another. */
  private readonly extents: ExtentForm | undefined;
  readonly constraint: Constraint | undefined;
  readonly isDeferrable: boolean;
  /** See `lineageOf`. */
  private readonly lineage: readonly Oid[];
  private readonly table: Relation;
  private readonly parts: readonly CompiledExpression[];
  /** For an exclusion constraint, each key's operator. It takes the two values as parameters. */
  private readonly exclusions: readonly CompiledExpression[] | undefined;

  constructor(
    cx: ExecutionContext,
    readonly index: Index,
  ) {
    const forms = formsOf(cx, index);
    const equal = equatedKeys(cx.catalog, index);
    const overlapping = index.keys.findIndex((key) => isFoundByExtent(cx.catalog, key));
    this.rules = forms.lookup(cx, equal);
    this.extents = overlapping < 0 ? undefined : forms.extents(cx, overlapping, equal);
    this.table = cx.catalog.get('relation', index.table);
    this.constraint = index.constraint
      ? cx.catalog.find('constraint', index.constraint)
      : undefined;
    this.isDeferrable = this.constraint?.deferrable === true;
    this.lineage = lineageOf(cx.catalog, index);
    this.parts = forms.keys.map(({ read }) => read);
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
    if (before === undefined || after === undefined) return false;
    return this.rules.isSameKey(before, after);
  }

  /**
   * Finds a live version that `row` conflicts with. `own` is the row's own position, if it is
   * stored. Throws a `LockWait` if the answer depends on a transaction that is still open.
   */
  findConflict(cx: ExecutionContext, heap: Heap, row: Row, own: Position): Position | undefined {
    const { exclusions } = this;
    const { transaction } = cx;
    const positions = this.candidates(cx, heap, row, own);
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      if (heap.row(position) === null) continue;
      const removed = heap.removedAt(position);
      const remover = transaction.rivalAt(removed);
      if (position === own || (removed !== NEVER && !remover)) continue;
      if (exclusions && !this.overlaps(cx, exclusions, heap.existingRow(position), row)) continue;
      const rival = remover ?? transaction.rivalAt(heap.madeAt(position));
      if (rival) throw new LockWait(rival, `row in relation "${this.table.name}"`);
      return position;
    }
    return undefined;
  }

  /** The versions that a row may conflict with, oldest first. */
  private candidates(
    cx: ExecutionContext,
    heap: Heap,
    row: Row,
    own: Position,
  ): readonly Position[] {
    const { rules, extents } = this;
    if (extents) return extents.findNear(cx, heap, row);
    if (rules.catchUp(cx, heap) && own === heap.end - 1) return NO_ROWS;
    const key = rules.keyOf(cx, row);
    if (key === undefined || (rules.hasNull(key) && !this.index.nullsNotDistinct)) return NO_ROWS;
    return rules.versionsWith(cx, heap, key);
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
    const otherKey = own && this.describe(cx, other);
    if (building) {
      const message = `could not create exclusion constraint "${name}"`;
      const detail = own ? `Key ${own} conflicts with key ${otherKey}.` : 'Key conflicts exist.';
      return sqlError('exclusion_violation', message, fields(detail));
    }
    const message = `conflicting key value violates exclusion constraint "${name}"`;
    const detail = own
      ? `Key ${own} conflicts with existing key ${otherKey}.`
      : 'Key conflicts with existing key.';
    return sqlError('exclusion_violation', message, fields(detail));
  }

  private overlaps(
    cx: ExecutionContext,
    exclusions: readonly CompiledExpression[],
    a: Row,
    b: Row,
  ): boolean {
    return this.parts.every((part, i) =>
      exclusions[i](cx, [part(cx, NO_ROWS, a), part(cx, NO_ROWS, b)]),
    );
  }

  private describe(cx: ExecutionContext, row: Row): string | undefined {
    const keys = this.index.keys.map(({ expression }) => expression);
    const values = this.parts.map((part) => part(cx, NO_ROWS, row));
    const text = keyText(cx, this.table, keys, values);
    return text && `(${text[0]})=(${text[1]})`;
  }
}

function equatedKeys(catalog: Catalog, { keys }: Index): number[] {
  const isEquated = ({ excludes, expression }: IndexKey): boolean =>
    isIndexable(catalog.type(expression.type)) &&
    (!excludes || plainComparisonsIn(catalog, excludes).at(0)?.operator === '=');
  return keys.flatMap((key, number) => (isEquated(key) ? [number] : []));
}

/** The operators that can exclude and have such a search, `&&` and `-|-`, need values that touch. */
function isFoundByExtent(catalog: Catalog, key: IndexKey): boolean {
  if (key.excludes?.kind !== 'call' || !isOn('extentSearch')) return false;
  return operatorUse(catalog, key, key.excludes.routine, 0)?.finds === 'extents';
}

export function isExclusion(index: Index): boolean {
  return index.keys.some(({ excludes }) => excludes);
}

/** Whether an index constrains its table's rows, and so needs a `KeyRule`. */
export function isKey(index: Index): boolean {
  return index.unique || isExclusion(index);
}

/** Whether taking a row into an index evaluates anything, and so may fail. */
export function hasExpressions({ keys, predicate }: Index): boolean {
  return predicate !== undefined || keys.some(({ expression }) => expression.kind !== 'column');
}

export function isLive(heap: Heap, position: Position): boolean {
  return heap.row(position) !== null && heap.removedAt(position) === NEVER;
}

/** The OIDs of an index and of the partitioned indexes above it. */
export function lineageOf(catalog: Catalog, { oid, parent }: Index): Oid[] {
  return parent === undefined
    ? [oid]
    : [oid, ...lineageOf(catalog, catalog.get('relation', parent) as Index)];
}
