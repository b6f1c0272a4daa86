import { Catalog, type BuiltinObjects } from '../catalog/catalog.js';
import {
  FIRST_USER_OID,
  ROLE,
  SCHEMA,
  type CatalogObject,
  type ObjectKind,
  type ObjectOf,
} from '../catalog/objects.js';
import { TABLE_PRIVILEGES } from '../catalog/privileges.js';
import type { SystemView } from '../catalog/relations.js';
import type { CastDefinition, Routine } from '../catalog/routines.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import { COLLATION, TYPE } from '../types/oids.js';
import { NO_TYPMOD, type Type } from '../types/type.js';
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
  defineType,
  findDeclared,
  flatten,
  type Placement,
  type RoutineDeclaration,
} from './definitions.js';
import { nameIn } from './signature.js';
import { FIXED_OBJECTS } from './system/fixed-objects.js';

/** Where OIDs are not PostgreSQL's, they count up from these, in order of declaration. */
const FIRST_OID = {
  routine: 7000,
  operator: 11000,
  cast: 14300,
  relation: 14700,
  rowType: 15500,
} as const;

const IN_CATALOG: Placement = { schema: SCHEMA.catalog, owner: ROLE.postgres };
const NONE: readonly never[] = [];

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/**
 * Where a database's built-ins come from. Those that are numbered here get their OIDs in this
 * order.
 */
export interface BuiltinSources {
  readonly types: readonly Type[];
  readonly domains: readonly TypeDefinition[];
  readonly families: readonly Family[];
}

/**
 * Knows every built-in's name and OID, and makes its catalog object only when that is first asked
 * for.
 */
export class Registry implements BuiltinObjects {
  private readonly objects = new Map<Oid, CatalogObject>();
  private readonly makers = new Map<Oid, () => CatalogObject>();
  private readonly oidsByName = new Map<ObjectKind, Map<string, Oid[]>>();
  private readonly listsByName = new Map<Oid[], readonly CatalogObject[]>();
  private readonly casts = new Map<string, Oid>();
  private readonly nextOid: Record<keyof typeof FIRST_OID, Oid> = { ...FIRST_OID };
  private readonly types = Catalog.empty(this);

  constructor({ types, domains, families }: BuiltinSources) {
    for (const object of [
      ...FIXED_OBJECTS,
      ...domains,
      ...types.flatMap((type) => defineType(type, IN_CATALOG)),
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
    let object = this.objects.get(oid);
    if (!object && (object = this.makers.get(oid)?.())) this.objects.set(oid, object);
    return object;
  }

  named<Kind extends ObjectKind>(kind: Kind, name: string): readonly ObjectOf<Kind>[] {
    const oids = this.oidsByName.get(kind)?.get(name);
    if (!oids) return NONE;
    let list = this.listsByName.get(oids);
    if (!list) this.listsByName.set(oids, (list = oids.map((oid) => this.byOid(oid)!)));
    return list as readonly ObjectOf<Kind>[];
  }

  cast(source: Oid, target: Oid): CastDefinition | undefined {
    const [from, to] = [this.byOid(source), this.byOid(target)];
    const oid =
      from?.kind === 'type' && to?.kind === 'type'
        ? this.casts.get(`${from.name} ${to.name}`)
        : undefined;
    return oid === undefined ? undefined : (this.byOid(oid) as CastDefinition);
  }

  all<Kind extends ObjectKind>(kind: Kind): readonly ObjectOf<Kind>[] {
    const oids = [...(this.oidsByName.get(kind)?.values() ?? [])].flat().sort((a, b) => a - b);
    return oids.map((oid) => this.byOid(oid) as ObjectOf<Kind>);
  }

  readonly typeNamed = (name: string): Type => {
    const bare = name.replaceAll('"', '');
    const [definition] = this.named('type', bare.endsWith('[]') ? `_${bare.slice(0, -2)}` : bare);
    if (!definition) throw new Error(`no built-in type is called ${name}`);
    return this.types.type(definition.oid);
  };

  private add(kind: ObjectKind, name: string, oid: Oid, make: () => CatalogObject): Oid {
    if (!this.oidsByName.has(kind)) this.oidsByName.set(kind, new Map());
    append(this.oidsByName.get(kind)!, name, oid);
    this.makers.set(oid, make);
    return oid;
  }

  private addRoutine(declaration: RoutineDeclaration): Oid {
    const oid = this.nextOid.routine++;
    const placement =
      'schema' in declaration ? { ...IN_CATALOG, schema: declaration.schema! } : IN_CATALOG;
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
    const { name, isTable = false, rows } = declaration;
    const oid = declaration.oid ?? this.nextOid.relation++;
    const rowType = this.nextOid.rowType++;
    const array = this.nextOid.rowType++;
    const placement = {
      schema: declaration.schema === 'pg_catalog' ? SCHEMA.catalog : SCHEMA.information,
      owner: ROLE.postgres,
    };
    this.add('relation', name, oid, (): SystemView => {
      const list =
        typeof declaration.columns === 'string' ? declaration.columns : declaration.columns();
      const columns = list.split(',').map((column) => {
        const [columnName, typeName] = column.trim().split(/\s+/);
        const type = this.typeNamed(typeName).oid;
        return {
          name: columnName,
          type,
          typmod: NO_TYPMOD,
          collation: type === TYPE.text || type === TYPE.textArray ? COLLATION.c : undefined,
        };
      });
      return {
        kind: 'relation',
        variant: 'systemView',
        oid,
        name,
        columns,
        rowType,
        persistence: 'permanent',
        isTable,
        keys: declaration.keys,
        rows,
        acl: declaration.restricted
          ? [
              {
                grantee: ROLE.postgres,
                grantor: ROLE.postgres,
                privileges: TABLE_PRIVILEGES,
                grantable: [],
              },
            ]
          : undefined,
        ...placement,
      };
    });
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
