import { sqlError } from '../errors/sql-error.js';
import type { Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { CatalogObject, ObjectKind, ObjectOf } from './objects.js';
import type { Constraint, ForeignKey, Index, Policy, Table, Trigger } from './relations.js';
import type { CastDefinition } from './routines.js';
import { SortedMap } from './sorted-map.js';
import { buildType, type TypeDefinition } from './type-definitions.js';

/** The objects that every database has. They are made when first asked for. */
export interface BuiltinObjects {
  byOid(oid: Oid): CatalogObject | undefined;
  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[];
  cast(source: Oid, target: Oid): CastDefinition | undefined;
  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[];
}

/** An object is filed under its OID, and in lists under text keys. */
type Key = Oid | string;
type Entry = CatalogObject | readonly Oid[];

/** What some piece of work looked up, absences included. Its result holds wherever these read the same. */
export type Reads = Map<Key, unknown>;

interface Change {
  readonly oid: Oid;
  readonly earlier: Change | undefined;
}

/** The key that a scan of everything reads, so that any change at all outdates it. */
const EVERYTHING = '*';
const NONE: readonly never[] = [];

const builtTypes = new WeakMap<TypeDefinition, { type: Type; reads: Reads; checkedIn: Catalog }>();

/** One version of a database's definitions. Changing it gives a new version that shares most of this one. */
export class Catalog {
  private reads: Reads | undefined = undefined;
  private readonly byKind = new Map<ObjectKind, readonly CatalogObject[]>();

  private constructor(
    readonly builtins: BuiltinObjects,
    private readonly objects: SortedMap<Oid, CatalogObject>,
    private readonly lists: SortedMap<string, readonly Oid[]>,
    private readonly changes: Change | undefined,
  ) {}

  static empty(builtins: BuiltinObjects): Catalog {
    return new Catalog(builtins, new SortedMap(), new SortedMap(), undefined);
  }

  object(oid: Oid): CatalogObject | undefined {
    return this.builtins.byOid(oid) ?? (this.read(oid) as CatalogObject | undefined);
  }

  find<Kind extends ObjectKind>(kind: Kind, oid: Oid): ObjectOf<Kind> | undefined {
    const object = this.object(oid);
    return object?.kind === kind ? (object as ObjectOf<Kind>) : undefined;
  }

  get<Kind extends ObjectKind>(kind: Kind, oid: Oid): ObjectOf<Kind> {
    const object = this.find(kind, oid);
    if (!object)
      throw sqlError('internal_error', `cache lookup failed for ${kind === 'routine' ? 'function' : kind} ${oid}`);
    return object;
  }

  /** In every schema. */
  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[] {
    const builtin = this.builtins.named(kind, name);
    const own = this.listed<ObjectOf<Kind>>(`${kind} ${name}`);
    return own.length === 0 ? builtin : [...builtin, ...own];
  }

  /** Built-in objects too, in order of OID. */
  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    return [...this.builtins.all(kind), ...this.allOwn(kind)];
  }

  /** Without the built-in objects. */
  allOwn<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    this.read(EVERYTHING);
    let list = this.byKind.get(kind);
    if (!list) this.byKind.set(kind, (list = this.ownObjects().filter((object) => object.kind === kind)));
    return list as readonly ObjectOf<Kind>[];
  }

  ownObjects(): CatalogObject[] {
    this.read(EVERYTHING);
    return this.objects.valuesArray();
  }

  cast(source: Oid, target: Oid): CastDefinition | undefined {
    return this.builtins.cast(source, target) ?? this.listed<CastDefinition>(`cast ${source} ${target}`)[0];
  }

  /** Of a table or a domain. Like the lists below, in order of OID. */
  constraintsOn(oid: Oid): readonly Constraint[] {
    return this.listed(`constraint on ${oid}`);
  }

  triggersOn(relation: Oid): readonly Trigger[] {
    return this.listed(`trigger on ${relation}`);
  }

  policiesOn(relation: Oid): readonly Policy[] {
    return this.listed(`policy on ${relation}`);
  }

  indexesOn(relation: Oid): readonly Index[] {
    return this.listed(`index on ${relation}`);
  }

  partitionsOf(relation: Oid): readonly Table[] {
    return this.listed(`partition of ${relation}`);
  }

  foreignKeysTo(relation: Oid): readonly ForeignKey[] {
    return this.listed(`reference to ${relation}`);
  }

  /** The same object for as long as nothing that the type is made of changes. */
  type(oid: Oid): Type {
    const definition = this.get('type', oid);
    if (definition.variant === 'native') return definition.type;
    let built = builtTypes.get(definition);
    if (!built || (built.checkedIn !== this && !this.agreesWith(built.reads))) {
      const reads: Reads = new Map();
      built = { type: this.track(reads, () => buildType(this, definition)), reads, checkedIn: this };
      builtTypes.set(definition, built);
    }
    built.checkedIn = this;
    this.noteReads(built.reads);
    return built.type;
  }

  /** Adds objects, or replaces those with the same OIDs. */
  put(...objects: readonly CatalogObject[]): Catalog {
    return this.edit(objects.map((object) => [object.oid, object]));
  }

  remove(...oids: readonly Oid[]): Catalog {
    return this.edit(oids.map((oid) => [oid, undefined]));
  }

  /** The objects put or removed since an earlier version, or else since the last `settled`. */
  changedOids(since?: Catalog): Set<Oid> {
    const oids = new Set<Oid>();
    for (let change = this.changes; change && change !== since?.changes; change = change.earlier) oids.add(change.oid);
    return oids;
  }

  settled(): Catalog {
    return this.changes ? new Catalog(this.builtins, this.objects, this.lists, undefined) : this;
  }

  /** This version's changes, made on top of another version instead. */
  rebasedOn(base: Catalog): Catalog {
    return this.changes ? base.edit(Array.from(this.changedOids(), (oid) => [oid, this.objects.get(oid)])) : base;
  }

  /** Runs `work`, noting in `reads` all that it looks up here. */
  track<T>(reads: Reads, work: () => T): T {
    const outer = this.reads;
    this.reads = reads;
    try {
      return work();
    } finally {
      this.reads = outer;
    }
  }

  /** Using a cached result counts as making the lookups behind it. */
  noteReads(reads: Reads): void {
    if (this.reads) for (const [key, entry] of reads) this.reads.set(key, entry);
  }

  agreesWith(reads: Reads): boolean {
    for (const [key, entry] of reads) if (this.entry(key) !== entry) return false;
    return true;
  }

  private entry(key: Key): Entry | object | undefined {
    if (typeof key === 'number') return this.objects.get(key);
    return key === EVERYTHING ? this.objects : this.lists.get(key);
  }

  private read(key: Key): unknown {
    const entry = this.entry(key);
    this.reads?.set(key, entry);
    return entry;
  }

  private listed<T>(key: string): readonly T[] {
    return (this.read(key) as readonly Oid[] | undefined)?.map((oid) => this.read(oid) as T) ?? NONE;
  }

  private edit(edits: readonly (readonly [Oid, CatalogObject | undefined])[]): Catalog {
    const objects = this.objects.clone();
    const lists = this.lists.clone();
    let { changes } = this;
    for (const [oid, object] of edits) {
      const [before, after] = [listKeys(objects.get(oid)), listKeys(object)];
      for (const key of before.filter((key) => !after.includes(key))) {
        const rest = lists.get(key)!.filter((other) => other !== oid);
        if (rest.length > 0) lists.set(key, rest);
        else lists.delete(key);
      }
      for (const key of after.filter((key) => !before.includes(key))) {
        lists.set(
          key,
          [...(lists.get(key) ?? []), oid].sort((a, b) => a - b),
        );
      }
      if (object) objects.set(oid, object);
      else objects.delete(oid);
      changes = { oid, earlier: changes };
    }
    return new Catalog(this.builtins, objects, lists, changes);
  }
}

function listKeys(object: CatalogObject | undefined): string[] {
  if (!object || object.kind === 'defaultPrivileges') return [];
  if (object.kind === 'cast') return [`cast ${object.source} ${object.target}`];
  const keys = [`${object.kind} ${object.name}`];
  if ('on' in object) keys.push(`${object.kind} on ${object.on}`);
  if (object.kind === 'constraint' && object.variant === 'foreignKey') keys.push(`reference to ${object.target}`);
  if (object.kind === 'relation' && object.variant === 'index') keys.push(`index on ${object.table}`);
  if (object.kind === 'relation' && object.variant === 'table' && object.partitionOf) {
    keys.push(`partition of ${object.partitionOf.parent}`);
  }
  return keys;
}
