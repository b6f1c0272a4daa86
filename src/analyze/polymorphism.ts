import type { Catalog } from '../catalog/catalog.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext } from './analysis.js';
import { findCommonType, isCastable } from './cast-path.js';

type Role = 'element' | 'nonarray' | 'enum' | 'array' | 'range' | 'multirange';
type FamilyName = 'any' | 'anycompatible';

const POLYMORPHIC = new Map<Oid, readonly [FamilyName, Role]>([
  [TYPE.anyelement, ['any', 'element']],
  [TYPE.anynonarray, ['any', 'nonarray']],
  [TYPE.anyenum, ['any', 'enum']],
  [TYPE.anyarray, ['any', 'array']],
  [TYPE.anyrange, ['any', 'range']],
  [TYPE.anymultirange, ['any', 'multirange']],
  [TYPE.anycompatible, ['anycompatible', 'element']],
  [TYPE.anycompatiblenonarray, ['anycompatible', 'nonarray']],
  [TYPE.anycompatiblearray, ['anycompatible', 'array']],
  [TYPE.anycompatiblerange, ['anycompatible', 'range']],
  [TYPE.anycompatiblemultirange, ['anycompatible', 'multirange']],
]);

export function isPolymorphic(oid: Oid): boolean {
  return POLYMORPHIC.has(oid);
}

/** The actual types that the arguments give to one family of polymorphic types. */
interface Binding {
  element?: Type;
  array?: Type;
  range?: Type;
}

/** Returns `undefined` if the arguments contradict each other or their declarations. */
function bindFamily(
  catalog: Catalog,
  family: FamilyName,
  declared: readonly Oid[],
  actual: readonly Oid[],
): Binding | undefined {
  const binding: Binding = {};
  const elements: Oid[] = [];
  const roles = new Set<Role>();
  for (const [i, oid] of declared.entries()) {
    const [ownFamily, role] = POLYMORPHIC.get(oid) ?? [];
    if (ownFamily !== family || !role) continue;
    roles.add(role);
    if (actual[i] === TYPE.unknown || actual[i] === undefined) continue;
    const type = catalog.type(actual[i]);
    const base = baseOf(type);
    if (role === 'array') {
      if (!base.element || (family === 'any' && binding.array && binding.array.oid !== base.oid))
        return undefined;
      if (family === 'any') binding.array = base;
      elements.push(base.element.oid);
    } else if (role === 'range' || role === 'multirange') {
      const range = base.range ?? base;
      if (base.kind !== role || (binding.range && binding.range.oid !== range.oid))
        return undefined;
      binding.range = range;
      elements.push(range.subtype!.oid);
    } else elements.push(type.oid);
  }
  if (elements.length === 0) return roles.has('enum') ? undefined : binding;
  const { type, misfit } =
    family === 'any' ? { type: elements[0], misfit: undefined } : findCommonType(catalog, elements);
  const fits = (oid: Oid): boolean =>
    family === 'any' ? oid === type : isCastable(catalog, oid, type, 'implicit');
  if (misfit !== undefined || !elements.every(fits)) return undefined;
  if (binding.range && binding.range.subtype!.oid !== type) return undefined;
  const element = catalog.type(type);
  if (roles.has('nonarray') && baseOf(element).element) return undefined;
  if (roles.has('enum') && element.kind !== 'enum') return undefined;
  return { ...binding, element };
}

export function isPolymorphicMatch(
  catalog: Catalog,
  declared: readonly Oid[],
  actual: readonly Oid[],
): boolean {
  return (
    !!bindFamily(catalog, 'any', declared, actual) &&
    !!bindFamily(catalog, 'anycompatible', declared, actual)
  );
}

function undetermined(name?: string): SqlError {
  return sqlError(
    'datatype_mismatch',
    `could not determine polymorphic type ${name ? `${name} ` : ''}because input has type unknown`,
  );
}

/** A function from each declared type to its actual type. The arguments must already match. */
export function bindPolymorphicTypes(
  catalog: Catalog,
  declared: readonly Oid[],
  actual: readonly Oid[],
  typeName = (oid: Oid): string => catalog.type(oid).name,
): (declaredType: Oid) => Oid {
  return (declaredType) => {
    const [family, role] = POLYMORPHIC.get(declaredType) ?? [];
    if (!family || !declared.some(isPolymorphic)) return declaredType;
    const binding = bindFamily(catalog, family, declared, actual);
    // A routine's own definition is analysed with its parameters still polymorphic.
    if (!binding || actual.some(isPolymorphic)) return declaredType;
    if (!binding.element && family === 'any') throw undetermined();
    const element = binding.element ?? catalog.type(TYPE.text);
    if (role === 'range' || role === 'multirange') {
      if (!binding.range)
        throw undetermined(family + (declared.includes(TYPE.anycompatiblerange) ? 'range' : role));
      return role === 'range' ? binding.range.oid : binding.range.multirange!;
    }
    if (role === 'enum' && element.kind !== 'enum') {
      throw sqlError(
        'datatype_mismatch',
        `type matched to anyenum is not an enum type: ${typeName(element.oid)}`,
      );
    }
    if (role === 'nonarray' && baseOf(element).element) {
      throw sqlError(
        'datatype_mismatch',
        `type matched to ${family}nonarray is an array type: ${typeName(element.oid)}`,
      );
    }
    if (role !== 'array') return element.oid;
    const array = binding.array?.oid ?? element.array;
    if (!array)
      throw sqlError(
        'undefined_object',
        `could not find array type for data type ${typeName(element.oid)}`,
      );
    return array;
  };
}

const asDeclared = (type: Oid): Oid => type;

export function resolvePolymorphism(
  cx: AnalysisContext,
  declared: readonly Oid[],
  actual: readonly Oid[],
): (declaredType: Oid) => Oid {
  if (!declared.some(isPolymorphic)) return asDeclared;
  return bindPolymorphicTypes(cx.catalog, declared, actual, (oid) => cx.typeName(oid));
}
