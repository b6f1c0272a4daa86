import type { ExecutionContext, Outcome } from '../execute/context.js';
import type { ColumnType } from '../tree/expression.js';
import { baseOf } from '../types/type.js';
import type { Row } from '../types/value.js';
import type { Field, Result } from './api.js';
import { converterFor, type Converter } from './to-javascript.js';

/** How the rows of one statement become objects. */
class RowMaker {
  readonly epoch: number;
  readonly fields: readonly Field[];
  private readonly names: readonly string[];
  private readonly converters: readonly Converter[];
  /**
   * Each row starts as a copy of this object, which gives the row all its properties at once and
   * makes even `__proto__` an ordinary one.
   */
  private readonly blank: Record<string, unknown>;

  constructor(cx: ExecutionContext, columns: readonly ColumnType[]) {
    const types = columns.map(({ type }) => baseOf(cx.type(type)));
    this.epoch = cx.epoch;
    this.names = columns.map(({ name }) => name);
    this.fields = Object.freeze(
      this.names.map((name, i) => Object.freeze({ name, dataTypeID: types[i].oid })),
    );
    this.converters = types.map(converterFor);
    this.blank = Object.fromEntries(this.names.map((name) => [name, null]));
  }

  make(cx: ExecutionContext, row: Row): Record<string, unknown> {
    const { names, converters } = this;
    const object = { ...this.blank };
    for (let i = 0; i < names.length; i++) {
      const value = row[i];
      object[names[i]] = value === null ? null : converters[i](value, cx);
    }
    return object;
  }
}

const makers = new WeakMap<readonly ColumnType[], RowMaker>();
const NO_FIELDS: readonly Field[] = Object.freeze([]);

export function resultOf(
  cx: ExecutionContext,
  { tag, count, columns, rows = [], copyOutput }: Outcome,
): Result {
  const space = tag.indexOf(' ');
  const command = space < 0 ? tag : tag.slice(0, space);
  const rowCount = count ?? (tag === 'SELECT 0' ? 0 : null);
  if (copyOutput)
    return { rows: [], fields: NO_FIELDS, rowCount, command, output: copyOutput.lines.join('') };
  if (!columns) return { rows: [], fields: NO_FIELDS, rowCount, command };
  let maker = makers.get(columns);
  if (maker?.epoch !== cx.epoch) {
    maker = new RowMaker(cx, columns);
    makers.set(columns, maker);
  }
  const objects = rows.map((row) => {
    cx.tick();
    return maker.make(cx, row);
  });
  return { rows: objects, fields: maker.fields, rowCount, command };
}
