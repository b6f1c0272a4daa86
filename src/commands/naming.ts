import type { MemberKind } from '../catalog/namespace.js';
import type { ObjectOf, SchemaMember } from '../catalog/objects.js';
import type { Constraint, Relation } from '../catalog/relations.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { MAX_IDENTIFIER_BYTES, truncateIdentifier } from '../syntax/identifiers.js';
import { byteLength } from '../syntax/positions.js';
import type { Oid } from '../types/value.js';
import { notify } from './notices.js';

/**
 * `first_second_label` within the length of an identifier. The longer of the two names gives way
 * first.
 */
export function composeName(first: string, second: string | undefined, label: string): string {
  const room = MAX_IDENTIFIER_BYTES - (second === undefined ? 0 : 1) - (label.length + 1);
  const [firstBytes, secondBytes] = [byteLength(first), byteLength(second ?? '')];
  const secondRoom = Math.min(secondBytes, Math.max(Math.floor(room / 2), room - firstBytes));
  const parts = [truncateIdentifier(first, room - secondRoom)];
  if (second !== undefined) parts.push(truncateIdentifier(second, secondRoom));
  return [...parts, label].join('_');
}

/**
 * The composed name, with the first number after its label that makes it free. An empty label
 * always gets one.
 */
export function chooseName(
  first: string,
  second: string | undefined,
  label: string,
  isTaken: (name: string) => boolean,
): string {
  for (let attempt = label === '' ? 1 : 0; ; attempt++) {
    const name = composeName(first, second, attempt === 0 ? label : `${label}${attempt}`);
    if (!isTaken(name)) return name;
  }
}

export function memberNamed<Kind extends MemberKind | 'statistics'>(
  cx: ExecutionContext,
  kind: Kind,
  schema: Oid,
  name: string,
): ObjectOf<Kind> | undefined {
  return cx.catalog.named(kind, name).find((object) => (object as SchemaMember).schema === schema);
}

/**
 * Chosen names avoid those of every constraint in the schema, though given ones need only differ
 * within a table.
 */
export function isConstraintNameInSchema(cx: ExecutionContext, schema: Oid, name: string): boolean {
  return cx.catalog
    .named('constraint', name)
    .some(({ on }) => (cx.catalog.object(on) as SchemaMember).schema === schema);
}

export function chooseConstraintName(
  cx: ExecutionContext,
  owner: SchemaMember,
  columns: string | undefined,
  label: string,
  reserved: readonly string[] = [],
): string {
  return chooseName(
    owner.name,
    columns,
    label,
    (name) => reserved.includes(name) || isConstraintNameInSchema(cx, owner.schema, name),
  );
}

export function constraintNamed(
  cx: ExecutionContext,
  on: Oid,
  name: string,
): Constraint | undefined {
  return cx.catalog.constraintsOn(on).find((constraint) => constraint.name === name);
}

export function requireFreeConstraintName(
  cx: ExecutionContext,
  relation: Relation,
  name: string,
): void {
  if (constraintNamed(cx, relation.oid, name)) {
    throw sqlError(
      'duplicate_object',
      `constraint "${name}" for relation "${relation.name}" already exists`,
    );
  }
}

export function requireFreeRelationName(cx: ExecutionContext, schema: Oid, name: string): void {
  if (memberNamed(cx, 'relation', schema, name))
    throw sqlError('duplicate_table', `relation "${name}" already exists`);
}

/** Whether IF NOT EXISTS found the name taken, which it then reports. */
export function skipsExistingRelation(
  cx: ExecutionContext,
  ifNotExists: boolean | undefined,
  { schema, name }: Pick<SchemaMember, 'schema' | 'name'>,
): boolean {
  if (!ifNotExists || !memberNamed(cx, 'relation', schema, name)) return false;
  notify(cx, `relation "${name}" already exists, skipping`, 'duplicate_table');
  return true;
}
