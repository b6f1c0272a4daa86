import { objectList } from '../../../codegen/arrays.js';
import { notice, sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { Guarded } from '../../../execute/sharing/guarded.js';
import type { ColumnType, Typed } from '../../../tree/expression.js';
import type { Environment } from '../../../types/environment.js';
import { TYPE } from '../../../types/oids.js';
import { baseOf, type Field, type Type } from '../../../types/type.js';
import { RecordValue, type Oid, type Row, type Shape, type Value } from '../../../types/value.js';
import { columnsOfShape, isRowType, liveSlots, shapeOfColumns } from '../../shapes.js';
import type { Variable } from '../ast.js';
import { extraCheck } from '../extra-checks.js';
import { noSuchField, notAssignedYet } from '../variable-resolver.js';
import { Conversion, fitsAsItIs, UNKNOWN } from './conversion.js';
import type { RoutineFrame } from './frame.js';

export function nullRecord(shape: Shape): RecordValue {
  return new RecordValue(shape, objectList(shape.fields.map(() => null)));
}

/**
 * A row has more or fewer values than targets. That is a warning or an error only if the
 * `strict_multi_assignment` check is on.
 */
export function reportWidthMismatch(env: Environment): void {
  const level = extraCheck(env, 'strict_multi_assignment');
  if (!level) return;
  const message = 'number of source and target fields in assignment does not match';
  const fields = {
    detail: `strict_multi_assignment check of extra_${level} is active.`,
    hint: 'Make sure the query returns the exact list of columns.',
  };
  if (level === 'errors') throw sqlError('datatype_mismatch', message, fields);
  env.report(notice('WARNING', message, fields, 'datatype_mismatch'));
}

/**
 * Unpacks a composite for assignment to a list of variables, and sets `frame.columns`. Returns
 * `undefined` for a null.
 */
export function rowOfRecord(
  env: Environment,
  frame: RoutineFrame,
  value: Value,
  { type }: Typed,
): Row | undefined {
  frame.columns = [];
  if (value === null) return undefined;
  if (!isRowType(env.type(type)))
    throw sqlError('datatype_mismatch', 'cannot assign non-composite value to a row variable');
  const { shape, values } = value as RecordValue;
  const columns = columnsOfShape(shape);
  const slots = liveSlots(shape);
  frame.columns = slots.map((slot) => columns[slot]);
  return slots.map((slot) => values[slot] ?? null);
}

function typeOfField({ type, typmod }: Field): Typed {
  return { type: type.oid, typmod };
}

/** Puts the values of one shape into another, by position. */
class Reshaping {
  /** One move for each live field of the target. `slot` is -1 if the source has too few fields. */
  private readonly moves: readonly { slot: number; targetSlot: number; from: Typed; to: Typed }[];
  private readonly hasExtra: boolean;
  private readonly changesNothing: boolean;
  private readonly nulls: Row;

  constructor(
    readonly source: Shape,
    readonly target: Shape,
    /** Indexed by target slot. The caller owns these, so their casts survive a change of source. */
    private readonly conversions: Conversion[],
  ) {
    const given = liveSlots(source);
    this.moves = liveSlots(target).map((targetSlot, i) => ({
      slot: given[i] ?? -1,
      targetSlot,
      from: i < given.length ? typeOfField(source.fields[given[i]]) : UNKNOWN,
      to: typeOfField(target.fields[targetSlot]),
    }));
    this.hasExtra = given.length > this.moves.length;
    this.changesNothing =
      source.fields.length === this.moves.length &&
      this.moves.every(
        ({ slot, targetSlot, from, to }) => slot === targetSlot && fitsAsItIs(from, to),
      );
    this.nulls = nullRecord(target).values;
  }

  apply(cx: ExecutionContext, values: Row): Row {
    if (this.changesNothing && values.length === this.nulls.length) return values;
    const converted = this.nulls.slice();
    for (const { slot, targetSlot, from, to } of this.moves) {
      if (slot < 0) reportWidthMismatch(cx);
      this.conversions[targetSlot] ??= new Conversion();
      const conversion = this.conversions[targetSlot];
      converted[targetSlot] = conversion.convert(cx, values[slot] ?? null, from, to);
    }
    if (this.hasExtra) reportWidthMismatch(cx);
    return converted;
  }
}

/**
 * One place in a routine that assigns to a record or composite variable. A row of another type is
 * converted field by field, by position.
 */
export class RecordAssignment {
  private readonly type: Guarded<Type>;
  private readonly conversions: Conversion[] = [];
  /** The columns that `fromRow` was last given, and their shape. */
  private columns: readonly ColumnType[] | undefined = undefined;
  private rowShape: Shape | undefined = undefined;
  private reshaping: Reshaping | undefined = undefined;

  constructor(private readonly oid: Oid) {
    this.type = new Guarded((cx) => cx.type(oid));
  }

  convert(cx: ExecutionContext, value: Value, from: Typed): Value {
    if (from.type === this.oid) return value;
    if (value !== null && !(value instanceof RecordValue)) {
      throw sqlError('datatype_mismatch', 'cannot assign non-composite value to a record variable');
    }
    if (this.oid === TYPE.record) return value;
    const type = this.type.get(cx);
    const shape = baseOf(type) as Shape;
    const record =
      value === null || value.shape.oid === shape.oid ? value : this.reshape(cx, value, shape);
    if (type.kind === 'domain') cx.checkDomain(type.oid, record);
    return record;
  }

  /** The variable's value for a query's row. If there was no row, every field is null. */
  fromRow(cx: ExecutionContext, columns: readonly ColumnType[], row: Row | undefined): Value {
    if (columns !== this.columns || this.rowShape === undefined) {
      this.columns = columns;
      this.rowShape = shapeOfColumns(cx, columns);
    }
    const record = row && new RecordValue(this.rowShape, row);
    if (this.oid === TYPE.record) return record ?? nullRecord(this.rowShape);
    return this.convert(cx, record ?? nullRecord(baseOf(this.type.get(cx)) as Shape), UNKNOWN);
  }

  private reshape(
    cx: ExecutionContext,
    { shape, values }: RecordValue,
    target: Shape,
  ): RecordValue {
    if (this.reshaping?.source !== shape || this.reshaping.target !== target)
      this.reshaping = new Reshaping(shape, target, this.conversions);
    return new RecordValue(target, this.reshaping.apply(cx, values));
  }
}

/** One place in a routine that assigns to a single field of a variable. */
export class FieldAssignment {
  private readonly declared: Guarded<Type> | undefined;
  private readonly conversion = new Conversion();
  private shape: Shape | undefined = undefined;
  private slot = 0;
  private fieldType = UNKNOWN;
  private nulls: Row = [];

  /**
   * If `isFixed`, `type` is the variable's declared type. Otherwise the variable takes its shape
   * from its value, and `type` applies only while that is null, as for a trigger's NEW and OLD.
   */
  constructor(
    private readonly variable: Variable,
    private readonly field: string,
    type: Oid | undefined,
    private readonly isFixed: boolean,
  ) {
    this.declared = type === undefined ? undefined : new Guarded((cx) => cx.type(type));
  }

  /** Returns a copy of `record` with the field replaced, which is the variable's new value. */
  assign(cx: ExecutionContext, record: RecordValue | null, value: Value, from: Typed): RecordValue {
    const type = this.isFixed || record === null ? this.declared?.get(cx) : undefined;
    const shape = type ? (baseOf(type) as Shape) : record?.shape;
    if (!shape) throw notAssignedYet(this.variable);
    if (shape !== this.shape) this.locate(shape);
    const { slot } = this;
    const values = (record === null ? this.nulls : record.values).slice();
    while (values.length < shape.fields.length) values.push(null);
    values[slot] = this.conversion.convert(cx, value, from, this.fieldType);
    const updated = new RecordValue(shape, values);
    if (type?.kind === 'domain') cx.checkDomain(type.oid, updated);
    return updated;
  }

  private locate(shape: Shape): void {
    const slot = shape.fields.findIndex(({ name, dropped }) => name === this.field && !dropped);
    if (slot < 0) throw noSuchField(this.variable, this.field);
    this.shape = shape;
    this.slot = slot;
    this.fieldType = typeOfField(shape.fields[slot]);
    this.nulls = nullRecord(shape).values;
  }
}
