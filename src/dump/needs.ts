import { volatilityOf } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { dependenciesOf } from '../catalog/dependencies.js';
import { dependenciesOn } from '../catalog/dependents.js';
import type { CatalogObject } from '../catalog/objects.js';
import { referencesIn } from '../catalog/references.js';
import type { Constraint } from '../catalog/relations.js';
import type { Routine } from '../catalog/routines.js';
import type { Oid } from '../types/value.js';

/**
 * The object whose CREATE statement makes `oid`: the object itself, or one that it is part of, such
 * as its extension or an array type's element type.
 */
export function makerOf(catalog: Catalog, oid: Oid): Oid {
  const object = catalog.object(oid);
  const whole = object && (object.extension ?? object.partOf ?? containerOf(object));
  return whole === undefined ? oid : makerOf(catalog, whole);
}

function containerOf(object: CatalogObject): Oid | undefined {
  if (object.kind === 'relation') return object.variant === 'index' ? object.constraint : undefined;
  if (object.kind !== 'type') return undefined;
  if (object.variant === 'composite') return object.relation;
  if (object.variant === 'array') return object.element;
  return object.variant === 'multirange' ? object.range : undefined;
}

/** The makers of some objects, leaving out built-in objects and `own`. */
export function makersOf(catalog: Catalog, oids: readonly (Oid | undefined)[], own?: Oid): Oid[] {
  const makers = oids.filter((oid) => oid !== undefined).map((oid) => makerOf(catalog, oid));
  return [...new Set(makers)].filter((oid) => oid !== own && !catalog.builtins.byOid(oid));
}

/** What must exist before the object can. The defaults of columns are not counted. */
export function needsOf(catalog: Catalog, object: CatalogObject): Oid[] {
  const dependencies = dependenciesOf(catalog, object).filter((each) => !each.object.isDefault);
  return makersOf(
    catalog,
    dependencies.map(({ on }) => on.oid),
    object.oid,
  );
}

export function needsOfTree(catalog: Catalog, tree: unknown): Oid[] {
  return makersOf(
    catalog,
    referencesIn(catalog, tree).map(({ oid }) => oid),
  );
}

/**
 * Whether an expression can be written inside the definition of its table or domain. One that uses
 * the database's own objects is added afterwards, as those may in turn need the table.
 */
export function isSelfContained(catalog: Catalog, tree: unknown): boolean {
  return needsOfTree(catalog, tree).length === 0;
}

/** The user's own routines that expressions call, also through operators and casts. */
export function routinesIn(catalog: Catalog, tree: unknown): Routine[] {
  return needsOfTree(catalog, tree).flatMap((oid) => {
    const routine = catalog.find('operator', oid)?.routine ?? oid;
    return catalog.builtins.byOid(routine) ? [] : (catalog.find('routine', routine) ?? []);
  });
}

/** Whether a row that has once passed a constraint might not pass it again. */
export function mayLapse(catalog: Catalog, constraint: Constraint): boolean {
  if (constraint.variant !== 'check' || constraint.notEnforced) return false;
  const { expression } = constraint;
  return (
    volatilityOf(catalog, expression) !== 'immutable' ||
    routinesIn(catalog, expression).length > 0 ||
    // A cast to a domain tests the domain's constraints.
    needsOfTree(catalog, expression).some((oid) => catalog.find('type', oid)?.variant === 'domain')
  );
}

/**
 * Stands, among what steps make and need, for a partition having been attached to its parent.
 */
export function attachmentOf(partition: Oid): Oid {
  return -partition;
}

/**
 * Whether a constraint is written inside CREATE TABLE. A partition's copy of a constraint is
 * written wherever the original is.
 */
export function isInline(catalog: Catalog, constraint: Constraint): boolean {
  if (constraint.parent !== undefined)
    return isInline(catalog, catalog.get('constraint', constraint.parent));
  if (constraint.notValid && !constraint.notEnforced) return false;
  if (mayLapse(catalog, constraint)) return false;
  return (
    constraint.variant === 'notNull' ||
    (constraint.variant === 'check' && isSelfContained(catalog, constraint.expression))
  );
}

/** Temporary objects, and all that would go with them at the end of their session. */
export function temporaryObjects(catalog: Catalog): Set<Oid> {
  const oids = new Set(
    catalog
      .allOwn('schema')
      .filter(({ temporary }) => temporary)
      .map(({ oid }) => oid),
  );
  for (const oid of oids) {
    for (const { object } of dependenciesOn(catalog, oid))
      if (object.column === undefined) oids.add(object.oid);
  }
  return oids;
}
