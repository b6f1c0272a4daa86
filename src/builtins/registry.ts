import { Catalog, type BuiltinObjects } from '../catalog/catalog.js';
import {
  FIRST_USER_OID,
  ROLE,
  SCHEMA,
  type CatalogObject,
  type ObjectKind,
  type ObjectOf,
} from '../catalog/objects.js';
import type { CastDefinition, Routine } from '../catalog/routines.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import type { Collator } from '../types/ordering.js';
import { localized, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type {
  CastDeclaration,
  Family,
  OperatorDeclaration,
  SystemViewDeclaration,
} from './declare.js';
import {
  declaresRoutine,
  defineCast,
  defineOperator,
  defineRoutine,
  defineSystemView,
  defineType,
  findDeclared,
  flatten,
  type Placement,
  type RoutineDeclaration,
} from './definitions.js';
import { OID_BANDS } from './oid-bands.js';
import { nameIn } from './signature.js';
import { FIXED_OBJECTS } from './system/fixed-objects.js';

const IN_CATALOG: Placement = { schema: SCHEMA.catalog, owner: ROLE.postgres };
const NONE: readonly never[] = [];

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The built-ins of a database. Those without a fixed OID are numbered in order of declaration. */
export interface BuiltinSources {
  readonly types: readonly Type[];
  readonly domains: readonly TypeDefinition[];
  readonly families: readonly Family[];
  readonly collator?: Collator;
}

/**
 * The built-in part of the catalog. It knows every name and OID from the start, but parses a
 * signature and makes a catalog object only when that object is first looked up.
 */
export class Registry implements BuiltinObjects {
  readonly collator: Collator | undefined;
  private readonly objects = new Map<Oid, CatalogObject>();
  private readonly makers = new Map<Oid, () => CatalogObject>();
  private readonly oidsByName = new Map<ObjectKind, Map<string, Oid[]>>();
  private readonly listsByName = new Map<Oid[], readonly CatalogObject[]>();
  private readonly listsByKind = new Map<ObjectKind, readonly CatalogObject[]>();
  private readonly casts = new Map<string, Oid>();
  private readonly nextOid: Record<'routine' | 'operator' | 'cast' | 'relation' | 'rowType', Oid> =
    {
      routine: OID_BANDS.routine.first,
      operator: OID_BANDS.operator.first,
      cast: OID_BANDS.cast.first,
      relation: OID_BANDS.relation.first,
      rowType: OID_BANDS.rowType.first,
    };
  private readonly types = Catalog.empty(this);

  constructor({ types, domains, families, collator }: BuiltinSources) {
    this.collator = collator;
    for (const object of [
      ...FIXED_OBJECTS,
      ...domains,
      ...types.flatMap((type) => defineType(localized(type, collator), IN_CATALOG)),
    ]) {
      this.add(object.kind, object.name, object.oid, () => object);
    }
    for (const declaration of flatten(families.map((family) => family()))) {
      const routine = declaresRoutine(declaration) ? this.addRoutine(declaration) : undefined;
      if (declaration.kind === 'operator') this.addOperator(declaration, routine);
      else if (declaration.kind === 'cast') this.addCast(declaration, routine);
      else if (declaration.kind === 'systemView') this.addView(declaration);
    }
  }

  byOid(oid: Oid): CatalogObject | undefined {
    if (oid >= FIRST_USER_OID) return undefined;
    const known = this.objects.get(oid);
    if (known) return known;
    const object = this.makers.get(oid)?.();
    if (object) this.objects.set(oid, object);
    return object;
  }

  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[] {
    const oids = this.oidsByName.get(kind)?.get(name);
    if (!oids) return NONE;
    let list = this.listsByName.get(oids);
    if (!list) {
      list = oids.flatMap((oid) => this.byOid(oid) ?? []);
      this.listsByName.set(oids, list);
    }
    return list as readonly ObjectOf<Kind>[];
  }

  cast(source: Oid, target: Oid): CastDefinition | undefined {
    const from = this.byOid(source);
    const to = this.byOid(target);
    if (from?.kind !== 'type' || to?.kind !== 'type') return undefined;
    const oid = this.casts.get(`${from.name} ${to.name}`);
    return oid === undefined ? undefined : (this.byOid(oid) as CastDefinition);
  }

  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    let list = this.listsByKind.get(kind);
    if (!list) {
      const oids = [...(this.oidsByName.get(kind)?.values() ?? [])].flat().sort((a, b) => a - b);
      list = oids.map((oid) => this.byOid(oid) as CatalogObject);
      this.listsByKind.set(kind, list);
    }
    return list as readonly ObjectOf<Kind>[];
  }

  readonly typeNamed = (name: string): Type => {
    const bare = name.replaceAll('"', '');
    const [definition] = this.named('type', bare.endsWith('[]') ? `_${bare.slice(0, -2)}` : bare);
    if (!definition) throw new Error(`no built-in type is called ${name}`);
    return this.types.type(definition.oid);
  };

  private add(kind: ObjectKind, name: string, oid: Oid, make: () => CatalogObject): Oid {
    let oids = this.oidsByName.get(kind);
    if (!oids) {
      oids = new Map();
      this.oidsByName.set(kind, oids);
    }
    append(oids, name, oid);
    this.makers.set(oid, make);
    return oid;
  }

  private addRoutine(declaration: RoutineDeclaration): Oid {
    const oid = this.nextOid.routine++;
    const schema = declaration.kind === 'function' ? declaration.schema : undefined;
    const placement = schema === undefined ? IN_CATALOG : { ...IN_CATALOG, schema };
    return this.add('routine', nameIn(declaration.signature), oid, () =>
      defineRoutine(declaration, oid, placement, this.typeNamed),
    );
  }

  private routineFor(signature: string, oid: Oid | undefined): Routine {
    if (oid !== undefined) return this.byOid(oid) as Routine;
    return findDeclared(signature, this.named('routine', nameIn(signature)), this.typeNamed);
  }

  private addOperator(declaration: OperatorDeclaration, routine: Oid | undefined): void {
    const oid = this.nextOid.operator++;
    this.add('operator', declaration.symbol, oid, () =>
      defineOperator(declaration, oid, this.routineFor(declaration.signature, routine), IN_CATALOG),
    );
  }

  private addCast(declaration: CastDeclaration, routine: Oid | undefined): void {
    const { source, target, signature } = declaration;
    const oid = this.nextOid.cast++;
    this.casts.set(`${source} ${target}`, oid);
    this.add('cast', '', oid, () =>
      defineCast(
        declaration,
        oid,
        signature ? this.routineFor(signature, routine) : undefined,
        this.typeNamed,
      ),
    );
  }

  private addView(declaration: SystemViewDeclaration): void {
    const { name } = declaration;
    const oid = declaration.oid ?? this.nextOid.relation++;
    const rowType = this.nextOid.rowType++;
    const array = this.nextOid.rowType++;
    const placement = {
      schema: declaration.schema === 'pg_catalog' ? SCHEMA.catalog : SCHEMA.information,
      owner: ROLE.postgres,
    };
    this.add('relation', name, oid, () =>
      defineSystemView(declaration, oid, rowType, placement, this.typeNamed),
    );
    this.add('type', name, rowType, (): TypeDefinition => ({
      kind: 'type',
      variant: 'composite',
      oid: rowType,
      name,
      array,
      relation: oid,
      ...placement,
    }));
    this.add('type', `_${name}`, array, (): TypeDefinition => ({
      kind: 'type',
      variant: 'array',
      oid: array,
      name: `_${name}`,
      element: rowType,
      ...placement,
    }));
  }
}
