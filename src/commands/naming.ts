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
 * Builds `first_second_label`, cut to the length of an identifier. The longer of the two names is
 * shortened first.
 */
export function composeName(first: string, second: string | undefined, label: string): string {
  const room = MAX_IDENTIFIER_BYTES - (second === undefined ? 0 : 1) - (label.length + 1);
  const firstBytes = byteLength(first);
  const secondBytes = byteLength(second ?? '');
  const secondRoom = Math.min(secondBytes, Math.max(Math.floor(room / 2), room - firstBytes));
  const parts = [truncateIdentifier(first, room - secondRoom)];
  if (second !== undefined) parts.push(truncateIdentifier(second, secondRoom));
  return [...parts, label].join('_');
}

/**
 * Composes a name, and numbers its label (`key1`, `key2`) until the name is free. An empty label is
 * always numbered.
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
 * A generated name must differ from that of every constraint in the schema, although a name that
 * the user gives need only be unique within its table.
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

/** Whether IF NOT EXISTS makes the statement do nothing, in which case this sends the notice. */
export function skipsExistingRelation(
  cx: ExecutionContext,
  ifNotExists: boolean | undefined,
  { schema, name }: Pick<SchemaMember, 'schema' | 'name'>,
): boolean {
  if (!ifNotExists || !memberNamed(cx, 'relation', schema, name)) return false;
  notify(cx, `relation "${name}" already exists, skipping`, 'duplicate_table');
  return true;
}

/** The members of a schema that are renamed or moved alone, unlike a table with its row type. */
export type PlainMember = ObjectOf<'routine' | 'operator' | 'collation' | 'statistics'>;

export function isPlainMember(object: CatalogObject): object is PlainMember {
  return ['routine', 'operator', 'collation', 'statistics'].includes(object.kind);
}

/** The object that already has the name, schema and arguments that this one is about to get. */
export function findRival(cx: ExecutionContext, object: PlainMember): PlainMember | undefined {
  return cx.catalog
    .named(object.kind, object.name)
    .find((rival) => rival.schema === object.schema && overloadKey(rival) === overloadKey(object));
}

function overloadKey(member: PlainMember): string {
  if (member.kind === 'routine') return inputTypes(member).join();
  return member.kind === 'operator' ? `${member.left},${member.right}` : '';
}

export function requireNoRival(cx: ExecutionContext, object: PlainMember): void {
  if (!findRival(cx, object)) return;
  const exists = `already exists in schema "${cx.catalog.get('schema', object.schema).name}"`;
  switch (object.kind) {
    case 'routine': {
      const types = inputTypes(object).map((type) => cx.typeName(type));
      throw sqlError(
        'duplicate_function',
        `function ${object.name}(${types.join(', ')}) ${exists}`,
      );
    }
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
