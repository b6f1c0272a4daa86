import type { MemberKind } from '../catalog/namespace.js';
import type { CatalogObject, ObjectOf, SchemaMember } from '../catalog/objects.js';
import type { Constraint, Relation } from '../catalog/relations.js';
import { inputTypes } from '../catalog/routines.js';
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

/** The members of a schema that have no other objects to take along when they change. */
export type PlainMember = ObjectOf<'routine' | 'operator' | 'collation' | 'statistics'>;

export function isPlainMember(object: CatalogObject): object is PlainMember {
  return ['routine', 'operator', 'collation', 'statistics'].includes(object.kind);
}

/** The object that already has the name, schema and arguments that this one is about to get. */
export function findRival(cx: ExecutionContext, object: PlainMember): PlainMember | undefined {
  const overload = (each: PlainMember): string =>
    each.kind === 'routine'
      ? inputTypes(each).join()
      : each.kind === 'operator'
        ? `${each.left},${each.right}`
        : '';
  return cx.catalog
    .named(object.kind, object.name)
    .find((rival) => rival.schema === object.schema && overload(rival) === overload(object));
}

export function requireNoRival(cx: ExecutionContext, object: PlainMember): void {
  if (!findRival(cx, object)) return;
  const exists = `already exists in schema "${cx.catalog.get('schema', object.schema).name}"`;
  switch (object.kind) {
    case 'routine':
      throw sqlError(
        'duplicate_function',
        `function ${object.name}(${inputTypes(object)
          .map((type) => cx.typeName(type))
          .join(', ')}) ${exists}`,
      );
    case 'operator':
      throw sqlError('duplicate_function', `operator ${object.name} ${exists}`);
    case 'collation':
      throw sqlError(
        'duplicate_object',
        `collation "${object.name}" ${object.provider === 'icu' ? '' : 'for encoding "UTF8" '}${exists}`,
      );
    case 'statistics':
      throw sqlError('duplicate_object', `statistics object "${object.name}" ${exists}`);
  }
}
