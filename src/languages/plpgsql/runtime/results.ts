import { sqlError, type SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Started } from '../../../execute/execution.js';
import type { Environment } from '../../../types/environment.js';
import { NO_TYPMOD } from '../../../types/type.js';
import { RecordValue, type Row, type Shape, type Value } from '../../../types/value.js';
import { liveSlots, shapeOfColumns } from '../../shapes.js';
import type { CommandKind, RoutineFrame } from './frame.js';
import type { Query } from './query.js';

/**
 * Checks that returned rows have exactly the expected column types. Nothing is cast: values are
 * only moved, where the two shapes differ in their dropped columns.
 */
export class Conformance {
  /** The last shape that passed the check. */
  private checked: Shape | undefined = undefined;
  /**
   * For each expected field, its slot in the checked shape, or -1 if the field was dropped.
   * Undefined if neither shape has dropped fields.
   */
  private slots: readonly number[] | undefined = undefined;

  constructor(
    readonly expected: Shape,
    private readonly message: string,
  ) {}

  record(env: Environment, record: RecordValue): RecordValue {
    const { expected } = this;
    return record.shape === expected
      ? record
      : new RecordValue(expected, this.row(env, record.shape, record.values));
  }

  row(env: Environment, shape: Shape, values: Row): Row {
    this.expect(env, shape);
    return this.slots ? this.slots.map((slot) => values[slot] ?? null) : values;
  }

  expect(env: Environment, shape: Shape): void {
    if (shape !== this.checked) this.check(env, shape);
  }

  private check(env: Environment, shape: Shape): void {
    const { expected } = this;
    const given = liveSlots(shape);
    const wanted = liveSlots(expected);
    const mismatch = (detail: string): SqlError =>
      sqlError('datatype_mismatch', this.message, { detail });
    wanted.slice(0, given.length).forEach((slot, i) => {
      const from = shape.fields[given[i]];
      const to = expected.fields[slot];
      if (from.type.oid === to.type.oid && (to.typmod === NO_TYPMOD || to.typmod === from.typmod))
        return;
      const returned = env.typeName(from.type.oid, from.typmod);
      const type = env.typeName(to.type.oid, to.typmod);
      throw mismatch(
        `Returned type ${returned} does not match expected type ${type} in column "${to.name}" (position ${i + 1}).`,
      );
    });
    if (given.length !== wanted.length) {
      throw mismatch(
        `Number of returned columns (${given.length}) does not match expected column count (${wanted.length}).`,
      );
    }
    const hasGaps =
      given.length !== shape.fields.length || wanted.length !== expected.fields.length;
    this.slots = hasGaps
      ? expected.fields.map((_, slot) => given[wanted.indexOf(slot)] ?? -1)
      : undefined;
    this.checked = shape;
  }
}

export function requireRecord(value: Value): Value {
  if (value === null || value instanceof RecordValue) return value;
  throw sqlError(
    'datatype_mismatch',
    'cannot return non-composite value from function returning composite type',
  );
}

/**
 * RETURN QUERY. Running it appends each row to `results`, as a record or else as its only value.
 */
export function startReturnQuery(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  values: Row,
  results: Value[],
  conformance: Conformance,
  asRecords: boolean,
): Started<CommandKind> {
  let shape: Shape;
  const sink = (row: Row): void => {
    results.push(
      asRecords ? new RecordValue(conformance.expected, conformance.row(cx, shape, row)) : row[0],
    );
  };
  return query.start(cx, frame, values, sink, (columns) => {
    shape = shapeOfColumns(cx, columns);
    conformance.expect(cx, shape);
  });
}
