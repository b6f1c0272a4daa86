import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { keyProvider } from './index-methods.js';
import { FIRST_USER_OID, type CatalogObject } from './objects.js';
import { ownColumnsIn, referencesIn, type Address } from './references.js';
import {
  liveColumns,
  type Constraint,
  type Index,
  type Relation,
  type Sequence,
} from './relations.js';
import type { Routine } from './routines.js';
import type { TypeDefinition } from './type-definitions.js';

/**
 * What happens to the dependent object when the one that it depends on is dropped:
 *
 * - `normal`: the drop needs CASCADE;
 * - `auto`: the dependent goes too, and may also be dropped by itself;
 * - `internal` and `extension`: the dependent goes too, and cannot be dropped by itself;
 * - `partition parent` and `partition table`: the dependent is a partition's copy of something, and
 *   goes with the original or with the partition, but in no other way.
 */
export type DependencyKind =
  'normal' | 'auto' | 'internal' | 'extension' | 'partition parent' | 'partition table';

export interface Dependency {
  readonly object: Address;
  readonly on: Address;
  readonly kind: DependencyKind;
}

const known = new WeakMap<CatalogObject, readonly Dependency[]>();

/**
 * What an object, its columns and their defaults depend on. Built-in objects are left out, as they
 * cannot go away.
 */
export function dependenciesOf(catalog: Catalog, object: CatalogObject): readonly Dependency[] {
  let dependencies = known.get(object);
  if (!dependencies) {
    const collector = new Collector(catalog, { oid: object.oid });
    collect(collector, object);
    dependencies = collector.found;
    known.set(object, dependencies);
  }
  return dependencies;
}

/**
 * The OID of the object that made the dependency, which orders dependencies by age. A column's
 * default or generation expression has an OID of its own.
 */
export function ageOf(catalog: Catalog, { object, on }: Dependency): Oid {
  const column =
    object.column === undefined
      ? undefined
      : catalog.get('relation', object.oid).columns[object.column];
  const isExpression = column && (object.isDefault || (column.generated && column.type !== on.oid));
  return (isExpression ? column.defaultOid : undefined) ?? object.oid;
}

/** Gathers the dependencies of one object, or of one of its columns, without repeats. */
class Collector {
  constructor(
    readonly catalog: Catalog,
    private readonly object: Address,
    readonly found: Dependency[] = [],
    private readonly seen = new Set<string>(),
  ) {}

  /** A collector for one column or its default, which adds to the same list. */
  part(column: number, isDefault?: boolean): Collector {
    return new Collector(this.catalog, { oid: this.object.oid, column, isDefault }, this.found);
  }

  add(kind: DependencyKind, oid: Oid | undefined, column?: number): void {
    if (oid === undefined || (oid < FIRST_USER_OID && this.catalog.builtins.byOid(oid))) return;
    const key = `${kind} ${oid} ${column}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.found.push({ object: this.object, on: { oid, column }, kind });
  }

  uses(...oids: readonly (Oid | undefined)[]): void {
    for (const oid of oids) this.add('normal', oid);
  }

  /** Depends on some columns of a table, or on the table itself if none is a user's column. */
  columns(kind: DependencyKind, table: Oid, columns: readonly number[]): void {
    const own = columns.filter((column) => column >= 0);
    if (own.length === 0) this.add(kind, table);
    for (const column of own) this.add(kind, table, column);
  }

  /** Depends on all that a tree mentions: as `ownKind` on the columns of `owner`, else normally. */
  tree(tree: unknown, owner?: Oid, ownKind: DependencyKind = 'normal'): void {
    if (tree === undefined) return;
    const references = referencesIn(this.catalog, tree, owner);
    const readByColumn = new Set(
      references.filter(({ column }) => column !== undefined).map(({ oid }) => oid),
    );
    for (const { oid, column } of references) {
      if (column === undefined && (readByColumn.has(oid) || oid === this.object.oid)) continue;
      this.add(oid === owner && column !== undefined ? ownKind : 'normal', oid, column);
    }
  }

  /** Depends as a partition's copy does: on the original, if any, and on the partition. */
  copyOf(parent: Oid | undefined, table: Oid): void {
    if (parent === undefined) return;
    this.add('partition parent', parent);
    this.add('partition table', table);
  }
}

function collect(on: Collector, object: CatalogObject): void {
  on.add('extension', object.extension);
  on.add('internal', object.partOf);
  switch (object.kind) {
    case 'relation':
      return collectRelation(on, object);
    case 'constraint':
      return collectConstraint(on, object);
    case 'type':
      return collectType(on, object);
    case 'routine':
      return collectRoutine(on, object);
    case 'trigger':
      on.uses(object.routine);
      on.add('auto', object.on);
      on.add('auto', object.referencedTable);
      on.copyOf(object.parent, object.on);
      for (const column of object.columns) on.add('normal', object.on, column);
      return on.tree(object.when, object.on);
    case 'policy':
      on.add('auto', object.on);
      return on.tree([object.using, object.withCheck], object.on);
    case 'statistics':
      on.uses(object.schema);
      on.columns('auto', object.on, ownColumnsIn(object.expressions));
      return on.tree(object.expressions, object.on, 'auto');
    case 'operator':
      return on.uses(object.schema, object.left, object.right, object.routine);
    case 'cast':
      return on.uses(object.source, object.target, object.routine);
    case 'collation':
    case 'extension':
      return on.uses(object.schema);
    case 'defaultPrivileges':
      return on.add('auto', object.schema);
    case 'schema':
    case 'role':
    case 'facility':
      return;
  }
}

function collectRelation(on: Collector, relation: Relation): void {
  if (relation.variant === 'index') return collectIndex(on, relation);
  if (relation.variant === 'composite') on.add('internal', relation.rowType);
  else on.uses(relation.schema);
  for (const position of liveColumns(relation)) {
    const column = relation.columns[position];
    const columnOn = on.part(position);
    columnOn.uses(column.type, column.collation);
    columnOn.tree(column.generated?.expression, relation.oid);
    if (!column.default) continue;
    const defaultOn = on.part(position, true);
    defaultOn.add('auto', relation.oid, position);
    defaultOn.tree(column.default);
  }
  if (relation.variant === 'table') {
    on.uses(relation.ofType);
    on.add('auto', relation.partitionOf?.parent);
    const keys = relation.partitionKey?.keys;
    if (!keys) return;
    on.uses(...referencesIn(on.catalog, keys).map(({ oid }) => oid));
    for (const column of ownColumnsIn(keys)) on.part(column).add('internal', relation.oid);
  } else if (relation.variant === 'sequence' && relation.ownedBy) {
    const { relation: table, column } = relation.ownedBy;
    on.add(isIdentitySequence(on.catalog, relation) ? 'internal' : 'auto', table, column);
  } else if ('query' in relation) {
    on.tree(relation.query);
  }
}

export function isIdentitySequence(catalog: Catalog, { oid, ownedBy }: Sequence): boolean {
  return (
    !!ownedBy &&
    catalog.find('relation', ownedBy.relation)?.columns[ownedBy.column]?.identity?.sequence === oid
  );
}

function collectIndex(on: Collector, index: Index): void {
  if (index.constraint === undefined)
    on.columns('auto', index.table, [...ownColumnsIn(index.keys), ...index.include]);
  else on.add('internal', index.constraint);
  on.copyOf(index.parent, index.table);
  const computed = index.keys.filter(({ expression }) => expression.kind !== 'column');
  if (computed.length > 0 || index.predicate)
    on.tree([computed, index.predicate], index.table, 'auto');
  for (const { expression, operatorClass } of index.keys) {
    if (expression.kind === 'column') on.uses(expression.collation);
    const type = on.catalog.type(expression.type);
    on.uses(keyProvider(on.catalog, index.method, type, operatorClass)?.oid);
  }
}

function collectConstraint(on: Collector, constraint: Constraint): void {
  switch (constraint.variant) {
    case 'check':
      on.columns('auto', constraint.on, ownColumnsIn(constraint.expression));
      return on.tree(constraint.expression, constraint.on);
    case 'notNull':
      return on.add('auto', constraint.on, constraint.column);
    case 'trigger': {
      on.add('auto', constraint.on);
      const triggers = on.catalog.triggersOn(constraint.on);
      return on.add('internal', triggers.find((each) => each.constraint === constraint.oid)?.oid);
    }
    case 'foreignKey':
      on.columns('auto', constraint.on, constraint.columns);
      on.copyOf(constraint.parent, constraint.on);
      on.columns('normal', constraint.target, constraint.targetColumns);
      return on.uses(
        constraint.index,
        ...(constraint.targetPartitions ?? []).map(({ partition }) => partition),
      );
    default: {
      const include =
        (on.catalog.find('relation', constraint.index) as Index | undefined)?.include ?? [];
      on.columns('auto', constraint.on, [...constraint.columns, ...include]);
      return on.copyOf(constraint.parent, constraint.on);
    }
  }
}

function collectType(on: Collector, type: TypeDefinition): void {
  if (type.variant === 'array') return on.add('internal', type.element);
  if (
    type.variant === 'composite' &&
    on.catalog.get('relation', type.relation).variant !== 'composite'
  ) {
    return on.add('internal', type.relation);
  }
  on.uses(type.schema);
  if (type.variant === 'multirange') on.add('internal', type.range);
  if (type.variant === 'range') on.uses(type.subtype, type.collation, type.subtypeDiff);
  if (type.variant === 'domain') {
    on.uses(type.base, type.collation);
    on.tree(type.default);
  }
}

function collectRoutine(on: Collector, routine: Routine): void {
  on.uses(routine.schema, routine.returns, ...routine.parameters.map(({ type }) => type));
  const trees = [
    ...routine.parameters.map((parameter) => parameter.default),
    routine.standardBody,
  ].filter(Boolean);
  if (trees.length > 0) on.tree(trees);
  const { aggregate } = routine;
  if (!aggregate) return;
  const { moving } = aggregate;
  on.uses(aggregate.transition, aggregate.final, aggregate.combine, aggregate.sortOperator);
  on.uses(aggregate.serialize, aggregate.deserialize);
  on.uses(moving?.transition, moving?.inverse, moving?.final);
}
