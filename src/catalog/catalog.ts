/**
 * The catalog: a database's schemas, relations, types, routines and roles, as immutable data. It
 * holds definitions only, and builds on `types` and on `tree`, for stored expressions. Rows are in
 * `storage`, and the statements that change definitions are in `commands`.
 *
 * - objects.ts, relations.ts, routines.ts and type-definitions.ts say what an object is, and
 *   native.ts what a built-in's body is. Built-in objects come from a higher layer, through
 *   `BuiltinObjects`.
 * - A statement finds an object by name in namespace.ts, along the search path, and privileges.ts
 *   says whether the role may use it.
 * - Each lookup comes to `Catalog`. While `track` runs, it is noted in a `Reads` (reads.ts).
 *   Whatever was compiled stays valid in every version of the catalog that agrees with those reads.
 * - DDL makes a new version with `put` and `remove`, and a rollback goes back to the old one.
 * - DROP and ALTER ask dependents.ts what depends on an object. That is the reverse of what
 *   dependencies.ts derives from each definition.
 */
import { codeOf } from '../errors/conditions.js';
import { OwnFailure } from '../errors/sql-error.js';
import type { Collator } from '../types/ordering.js';
import type { Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { CatalogObject, ObjectKind, ObjectOf } from './objects.js';
import { PersistentMap } from './persistent-map.js';
import { Reads, type CatalogKey } from './reads.js';
import type {
  Constraint,
  ForeignKey,
  Index,
  Policy,
  Sequence,
  Table,
  Trigger,
} from './relations.js';
import type { CastDefinition } from './routines.js';
import { SortedMap } from './sorted-map.js';
import { buildType, type TypeDefinition } from './type-definitions.js';

/** The objects that every database has. They are made when first asked for. */
export interface BuiltinObjects {
  /** The database's default collation. Absent for code-point order. */
  readonly collator: Collator | undefined;
  byOid(oid: Oid): CatalogObject | undefined;
  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[];
  cast(source: Oid, target: Oid): CastDefinition | undefined;
  /** Returns the same array each time, so it can be a cache's key. */
  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[];
  /** Finds a type by the name that built-in functions' signatures use for it. */
  typeNamed(name: string): Type;
}

type ObjectList = readonly CatalogObject[];
type Shelves = Readonly<Partial<Record<ObjectKind, SortedMap<Oid, CatalogObject>>>>;

interface Change {
  readonly oid: Oid;
  readonly earlier: Change | undefined;
}

/** The key that is noted for a scan of all objects. A scan of one kind notes this and the kind. */
const EVERY = '*';
const NONE: readonly never[] = [];

const builtTypes = new WeakMap<TypeDefinition, { readonly type: Type; readonly reads: Reads }>();
const shelfContents = new WeakMap<object, ObjectList>();
let lastVersion = 0;

const byOid = (a: CatalogObject, b: CatalogObject): number => a.oid - b.oid;
const ascending = (a: Oid, b: Oid): number => a - b;

/**
 * One version of a database's definitions. Changing it gives a new version that shares most of this
 * one. Each object is filed by OID, on the shelf of its kind, and in the lists that `listKeys`
 * names, so a change costs the same however large the schema is.
 */
export class Catalog {
  /** Where lookups are being noted, while `track` runs. */
  reads: Reads | undefined = undefined;
  private readonly version = ++lastVersion;

  private constructor(
    readonly builtins: BuiltinObjects,
    /** The same for all the versions that descend from one empty catalog. */
    readonly lineage: object,
    private readonly objects: PersistentMap<CatalogObject>,
    private readonly lists: PersistentMap<ObjectList>,
    private readonly shelves: Shelves,
    private readonly changes: Change | undefined,
  ) {}

  static empty(builtins: BuiltinObjects): Catalog {
    return new Catalog(builtins, {}, new PersistentMap(), new PersistentMap(), {}, undefined);
  }

  object(oid: Oid): CatalogObject | undefined {
    const builtin = this.builtins.byOid(oid);
    if (builtin) return builtin;
    const object = this.objects.get(oid);
    this.reads?.entries.set(oid, object);
    return object;
  }

  find<Kind extends ObjectKind>(kind: Kind, oid: Oid): ObjectOf<Kind> | undefined {
    const object = this.object(oid);
    return object?.kind === kind ? (object as ObjectOf<Kind>) : undefined;
  }

  get<Kind extends ObjectKind>(kind: Kind, oid: Oid): ObjectOf<Kind> {
    const object = this.object(oid);
    if (object?.kind !== kind)
      throw new OwnFailure(
        codeOf('internal_error'),
        `cache lookup failed for ${kind === 'routine' ? 'function' : kind} ${oid}`,
      );
    return object as ObjectOf<Kind>;
  }

  /** The objects with this name, in whatever schema. */
  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[] {
    const builtin = this.builtins.named(kind, name);
    const own = this.listed<CatalogObject>(`${kind} ${name}`);
    if (own.length === 0) return builtin;
    for (const object of own)
      if ('schema' in object && object.schema) this.reads?.noteSchema(object.schema);
    return (builtin.length === 0 ? own : [...builtin, ...own]) as readonly ObjectOf<Kind>[];
  }

  /** Built-in objects too, in order of OID. */
  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    return [...this.builtins.all(kind), ...this.allOwn(kind)];
  }

  /**
   * As `all`, but without the built-in objects. Returns the same array for as long as no object of
   * that kind changes, so it can be a cache's key.
   */
  allOwn<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    const shelf = this.shelves[kind];
    this.reads?.entries.set(EVERY + kind, shelf);
    if (!shelf) return NONE;
    if (!shelfContents.has(shelf)) shelfContents.set(shelf, shelf.valuesArray());
    return shelfContents.get(shelf) as readonly ObjectOf<Kind>[];
  }

  /** The objects of every kind that are not built in, in order of OID. */
  ownObjects(): CatalogObject[] {
    this.reads?.entries.set(EVERY, this.objects);
    return Object.values(this.shelves)
      .flatMap((shelf) => shelf.valuesArray())
      .sort(byOid);
  }

  cast(source: Oid, target: Oid): CastDefinition | undefined {
    const builtin = this.builtins.cast(source, target);
    if (builtin || this.allOwn('cast').length === 0) return builtin;
    return this.listed<CastDefinition>(`cast ${source} ${target}`)[0];
  }

  /** The constraints of a table or a domain. These and the lists below are in order of OID. */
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

  /** The foreign keys that reference a partitioned table. */
  foreignKeysToPartitions(): readonly ForeignKey[] {
    return this.listed('references to partitions');
  }

  sequencesOwnedBy(relation: Oid): readonly Sequence[] {
    return this.listed(`sequence of ${relation}`);
  }

  statisticsOn(relation: Oid): readonly ObjectOf<'statistics'>[] {
    return this.listed(`statistics on ${relation}`);
  }

  /** The tables of a temporary schema that are emptied or dropped at each commit. */
  tablesWithCommitAction(schema: Oid): readonly Table[] {
    return this.listed(`commit action in ${schema}`);
  }

  /** Returns the same `Type` for as long as no definition that it is built from changes. */
  type(oid: Oid): Type {
    const definition = this.get('type', oid);
    if (definition.variant === 'native') return definition.type;
    let built = builtTypes.get(definition);
    if (!built || !this.agreesWith(built.reads)) {
      const reads = new Reads();
      built = { type: this.track(reads, () => buildType(this, definition)), reads };
      builtTypes.set(definition, built);
    }
    if (built.reads.entries.size > 0 || built.reads.parts) this.noteReads(built.reads);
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
    for (let change = this.changes; change && change !== since?.changes; change = change.earlier)
      oids.add(change.oid);
    return oids;
  }

  /** The objects that differ between this version and any other. The cost follows their number. */
  oidsChangedIn(other: Catalog): Oid[] {
    return this.objects.keysChangedIn(other.objects) as Oid[];
  }

  /** As `oidsChangedIn`, but for every kind of key that a lookup may note. */
  keysChangedIn(other: Catalog): CatalogKey[] {
    if (this.objects === other.objects) return [];
    const kinds = Object.keys({ ...this.shelves, ...other.shelves }) as ObjectKind[];
    return [
      EVERY,
      ...kinds
        .filter((kind) => this.shelves[kind] !== other.shelves[kind])
        .map((kind) => EVERY + kind),
      ...this.oidsChangedIn(other),
      ...this.lists.keysChangedIn(other.lists),
    ];
  }

  /** The same definitions, with the record of changes cleared. */
  settled(): Catalog {
    return this.changes
      ? new Catalog(this.builtins, this.lineage, this.objects, this.lists, this.shelves, undefined)
      : this;
  }

  /** This version's changes, made on top of another version instead. */
  rebasedOn(base: Catalog): Catalog {
    return this.changes
      ? base.edit(Array.from(this.changedOids(), (oid) => [oid, this.objects.get(oid)]))
      : base;
  }

  /** Runs `work`, noting in `reads` all that it looks up here. */
  track<T>(reads: Reads, work: () => T): T {
    const outer = this.reads;
    this.reads = reads;
    try {
      return work();
    } finally {
      this.reads = outer;
      reads.agreedVersion = this.version;
    }
  }

  /** Using a cached result counts as making the lookups behind it. */
  noteReads(reads: Reads): void {
    this.reads?.include(reads);
  }

  /** Notes that the work being tracked, if any, might give another result if it were done again. */
  noteUnrepeatable(): void {
    if (this.reads) this.reads.isUnrepeatable = true;
  }

  /** Whether every lookup in `reads` would give here what it gave then. */
  agreesWith(reads: Reads): boolean {
    if (reads.agreedVersion === this.version) return true;
    for (const key of reads.entries.keys())
      if (!isSameEntry(this.entry(key), reads.entries.get(key))) return false;
    for (const part of reads.parts ?? NONE) if (!this.agreesWith(part)) return false;
    reads.agreedVersion = this.version;
    return true;
  }

  private entry(key: CatalogKey): object | undefined {
    if (typeof key === 'number') return this.objects.get(key);
    if (key[0] !== EVERY) return this.lists.get(key);
    return key === EVERY ? this.objects : this.shelves[key.slice(1) as ObjectKind];
  }

  private listed<T>(key: string): readonly T[] {
    const list = this.lists.get(key);
    this.reads?.entries.set(key, list);
    return (list ?? NONE) as readonly T[];
  }

  private edit(edits: readonly (readonly [Oid, CatalogObject | undefined])[]): Catalog {
    let { objects, lists, changes } = this;
    const shelves = { ...this.shelves };
    const ownShelf = (kind: ObjectKind): SortedMap<Oid, CatalogObject> => {
      if (shelves[kind] === this.shelves[kind]) shelves[kind] = shelves[kind]?.clone();
      return (shelves[kind] ??= new SortedMap(undefined, ascending));
    };
    for (const [oid, object] of edits) {
      const old = objects.get(oid);
      const keys = listKeys(object);
      for (const key of listKeys(old))
        if (!keys.includes(key)) lists = lists.with(key, editList(lists.get(key), oid, undefined));
      for (const key of keys) lists = lists.with(key, editList(lists.get(key), oid, object));
      if (old && old.kind !== object?.kind) ownShelf(old.kind).delete(oid);
      if (object) ownShelf(object.kind).set(oid, object);
      objects = objects.with(oid, object);
      changes = { oid, earlier: changes };
    }
    return new Catalog(this.builtins, this.lineage, objects, lists, shelves, changes);
  }
}

/** Two versions that reached the same list by separate changes each have a copy of it. */
function isSameEntry(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return (
    Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((item, i) => item === b[i])
  );
}

/**
 * A copy of a list in order of OID, with one object put in, replaced or taken out. `undefined`
 * stands for an empty list.
 */
function editList(
  list: ObjectList = NONE,
  oid: Oid,
  object: CatalogObject | undefined,
): ObjectList | undefined {
  let end = list.length;
  while (end > 0 && list[end - 1].oid > oid) end--;
  const start = end > 0 && list[end - 1].oid === oid ? end - 1 : end;
  const edited = object
    ? list.toSpliced(start, end - start, object)
    : list.toSpliced(start, end - start);
  return edited.length > 0 ? edited : undefined;
}

function listKeys(object: CatalogObject | undefined): string[] {
  if (!object || object.kind === 'defaultPrivileges') return [];
  if (object.kind === 'cast') return [`cast ${object.source} ${object.target}`];
  const keys = [`${object.kind} ${object.name}`];
  if ('on' in object) keys.push(`${object.kind} on ${object.on}`);
  if (object.kind === 'constraint' && object.variant === 'foreignKey')
    keys.push(`reference to ${object.target}`);
  if ('targetPartitions' in object && object.targetPartitions)
    keys.push('references to partitions');
  if (object.kind !== 'relation') return keys;
  if (object.variant === 'index') keys.push(`index on ${object.table}`);
  if (object.variant === 'sequence' && object.ownedBy)
    keys.push(`sequence of ${object.ownedBy.relation}`);
  if (object.variant === 'table' && object.partitionOf)
    keys.push(`partition of ${object.partitionOf.parent}`);
  if (object.variant === 'table' && object.onCommit) keys.push(`commit action in ${object.schema}`);
  return keys;
}
