import type { ColumnType } from '../tree/expression.js';
import type { Environment } from '../types/environment.js';
import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid, Shape } from '../types/value.js';

const shapes = new WeakMap<readonly ColumnType[], Shape>();

/**
 * The anonymous record that holds these columns. It is the same object each time for the same list.
 */
export function shapeOfColumns(env: Environment, columns: readonly ColumnType[]): Shape {
  let shape = shapes.get(columns);
  if (!shape) {
    const fields = columns.map(({ name, type, typmod, collation }) => ({
      name,
      type: env.type(type),
      typmod,
      collation,
    }));
    shape = { oid: TYPE.record, fields };
    shapes.set(columns, shape);
  }
  return shape;
}

/** With an entry for each dropped field too. */
export function columnsOfShape({ fields }: Shape): ColumnType[] {
  return fields.map(({ name, type, typmod, collation }) => ({
    name,
    type: type.oid,
    typmod,
    collation,
  }));
}

/** That of a composite or a domain over one; nothing for any other type, `record` included. */
export function namedShape(env: Environment, oid: Oid): Shape | undefined {
  const type = baseOf(env.type(oid));
  return type.kind === 'composite' ? (type as Shape) : undefined;
}

export function isRowType(type: Type): boolean {
  return type.oid === TYPE.record || baseOf(type).kind === 'composite';
}

export function isPseudoType({ kind, oid }: Type): boolean {
  return kind === 'pseudo' || oid === TYPE.recordArray;
}

/** The positions of the fields that were not dropped. */
export function liveSlots({ fields }: Shape): number[] {
  return fields.flatMap((field, slot) => (field.dropped ? [] : [slot]));
}
