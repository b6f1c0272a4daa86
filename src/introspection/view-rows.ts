/**
 * Produces a system view's rows. They come in sections, most of which describe each object of some
 * kind. A search describes only the objects that its key finds. A full scan describes again only
 * the objects that have changed, or whose descriptions read something that has.
 */
import type { Context } from '../builtins/context.js';
import type { SystemViewDeclaration } from '../builtins/declare.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject, ObjectKind, ObjectOf } from '../catalog/objects.js';
import type { Relation } from '../catalog/relations.js';
import type { KeySearch } from '../catalog/relations.js';
import type { Row, Value } from '../types/value.js';
import { type Keys } from './finders.js';
import {
  isConstant,
  Memory,
  Reader,
  RecentMemory,
  rowsIn,
  type Description,
} from './remembering.js';
import { Survey } from './survey.js';

/** With fewer objects, checking each costs less than finding what has changed in the catalog. */
const LEAST_OBJECTS_TO_SURVEY = 40;

type Cell = Value | undefined | readonly Value[];

/** One row, by column name. A JavaScript array stands for a SQL array. */
export type Entry = Readonly<Record<string, Cell>>;
export type Entries = (cx: Context) => readonly Entry[];
export type Describer<Subject> = (cx: Context, object: Subject) => Entry | readonly Entry[];

/** A section that describes objects: the built-in ones and then the others, each by OID. */
export interface ObjectEntries {
  /** Absent for objects of every kind. */
  readonly kind: ObjectKind | undefined;
  readonly withBuiltins: boolean;
  readonly describe: Describer<never>;
  readonly keys: Keys;
}

export type Contents = Entries | ObjectEntries | readonly (Entries | ObjectEntries)[];

/** A section that describes every object of a kind. */
export function forEvery<Kind extends ObjectKind>(
  kind: Kind,
  describe: Describer<ObjectOf<Kind>>,
  keys: Keys = {},
): ObjectEntries {
  return { kind, withBuiltins: true, describe, keys };
}

/** As `forEvery`, but without the built-in objects. */
export function forOwn<Kind extends ObjectKind>(
  kind: Kind | undefined,
  describe: Describer<ObjectOf<Kind>>,
  keys: Keys = {},
): ObjectEntries {
  return { kind, withBuiltins: false, describe, keys };
}

interface Section {
  scan(reader: Reader): readonly Description[];
  /** A section that has no finder for the column gives all its rows. */
  search(reader: Reader, search: KeySearch): readonly Description[];
}

class ListSection implements Section {
  private readonly memory: RecentMemory;
  /** The rows, if they depend on nothing. */
  private fixed: Description | undefined = undefined;

  constructor(entries: Entries, toRow: (entry: Entry) => Row) {
    this.memory = new RecentMemory((reader) => reader.describe((cx) => entries(cx).map(toRow)));
  }

  scan(reader: Reader): readonly Description[] {
    const description = this.fixed ?? this.memory.recall(reader);
    if (isConstant(description)) this.fixed = description;
    return [description];
  }

  search(reader: Reader): readonly Description[] {
    return this.scan(reader);
  }
}

class ObjectSection implements Section {
  private readonly objects: Memory<CatalogObject>;
  private readonly surveys = new WeakMap<Catalog['lineage'], Survey>();

  constructor(
    private readonly entries: ObjectEntries,
    toRow: (entry: Entry) => Row,
  ) {
    this.objects = new Memory((reader, object) =>
      reader.describe((cx) => {
        const described = entries.describe(cx, object as never);
        return Array.isArray(described) ? described.map(toRow) : [toRow(described as Entry)];
      }),
    );
  }

  scan(reader: Reader): readonly Description[] {
    const { catalog } = reader;
    const { kind, withBuiltins } = this.entries;
    const own = kind ? catalog.allOwn(kind) : catalog.ownObjects();
    return this.describeAll(
      reader,
      kind && withBuiltins ? catalog.builtins.all(kind).concat(own) : own,
    );
  }

  search(reader: Reader, { column, values }: KeySearch): readonly Description[] {
    const { catalog } = reader;
    const { kind, withBuiltins, keys } = this.entries;
    if (!Object.hasOwn(keys, column)) return this.scan(reader);
    const found: CatalogObject[] = [];
    for (const value of values) {
      if (value === null) continue;
      for (const object of keys[column].find(catalog, value as never, kind)) {
        if ((!kind || object.kind === kind) && (withBuiltins || !isBuiltin(catalog, object)))
          found.push(object);
      }
    }
    return this.describeAll(reader, inScanOrder(catalog, found));
  }

  private describeAll(reader: Reader, objects: readonly CatalogObject[]): Description[] {
    if (objects.length < LEAST_OBJECTS_TO_SURVEY)
      return objects.map((object) => this.objects.recall(reader, object));
    const { catalog } = reader;
    const survey = this.surveys.get(catalog.lineage) ?? new Survey(catalog, this.objects);
    this.surveys.set(catalog.lineage, survey);
    return survey.describeAll(reader, objects);
  }
}

function isBuiltin(catalog: Catalog, { oid }: CatalogObject): boolean {
  return catalog.builtins.byOid(oid) !== undefined;
}

/**
 * Sorts found objects as a scan would list them, without repeats. OIDs alone do not give that
 * order: a few objects that are not built in, such as the schema `public`, have low ones.
 */
function inScanOrder(
  catalog: Catalog,
  objects: readonly CatalogObject[],
): readonly CatalogObject[] {
  const rank = (object: CatalogObject): number => (isBuiltin(catalog, object) ? 0 : 1);
  const compare = (a: CatalogObject, b: CatalogObject): number =>
    rank(a) - rank(b) || a.oid - b.oid;
  const isInOrder = objects.every((object, i) => i === 0 || compare(objects[i - 1], object) < 0);
  return isInOrder ? objects : [...new Set(objects)].sort(compare);
}

class ViewRows {
  private readonly whole = new RecentMemory((reader) =>
    reader.joined(this.sections.flatMap((section) => section.scan(reader))),
  );

  constructor(private readonly sections: readonly Section[]) {}

  read(reader: Reader, search: KeySearch | undefined): readonly Row[] {
    if (!search) return this.whole.recall(reader).rows;
    if (this.sections.length === 1) return rowsIn(this.sections[0].search(reader, search));
    return rowsIn(this.sections.flatMap((section) => section.search(reader, search)));
  }
}

/**
 * The view can be searched by its first section's keys. The sections are made on the first read.
 */
export function viewRows(
  contents: Contents,
  rowMaker: () => (entry: Entry) => Row,
): Pick<SystemViewDeclaration, 'keys' | 'rows'> {
  const parts = [contents].flat();
  const keys = typeof parts[0] === 'function' ? [] : Object.entries(parts[0].keys);
  const open = (toRow: (entry: Entry) => Row): ViewRows =>
    new ViewRows(
      parts.map((part) =>
        typeof part === 'function' ? new ListSection(part, toRow) : new ObjectSection(part, toRow),
      ),
    );
  let view: ViewRows | undefined;
  return {
    keys: Object.fromEntries(keys.map(([column, { yields }]) => [column, yields])),
    rows(cx, catalog, search) {
      view ??= open(rowMaker());
      return view.read(new Reader(cx, catalog), search);
    },
  };
}

/** A section that describes the users' relations of one variant. */
export function forVariant<Variant extends Relation['variant']>(
  variant: Variant,
  describe: Describer<Extract<Relation, { variant: Variant }>>,
  keys: Keys,
): ObjectEntries {
  return forOwn(
    'relation',
    (cx, each) => (each.variant === variant ? describe(cx, each as never) : []),
    keys,
  );
}
