import type { Namespace } from '../catalog/namespace.js';
import { fieldsOf } from '../catalog/type-definitions.js';
import type { ColumnType } from '../tree/expression.js';
import type { Environment } from '../types/environment.js';
import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid, Shape } from '../types/value.js';

const shapes = new WeakMap<readonly ColumnType[], Shape>();

/**
 * The shape of an anonymous record with these columns. The same list always gives the same object,
 * so callers may compare shapes by identity.
 */
export function shapeOfColumns({ catalog }: Namespace, columns: readonly ColumnType[]): Shape {
  let shape = shapes.get(columns);
  if (!shape) {
    shape = { oid: TYPE.record, fields: fieldsOf(catalog, columns) };
    shapes.set(columns, shape);
  }
  return shape;
}

/** Dropped fields are included, so that positions match the slots of a record. */
export function columnsOfShape({ fields }: Shape): ColumnType[] {
  return fields.map(({ name, type, typmod, collation }) => ({
    name,
    type: type.oid,
    typmod,
    collation,
  }));
}

/**
 * The shape of a composite type or a domain over one. Undefined for any other type, even `record`.
 */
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
