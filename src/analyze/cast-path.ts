import type { Catalog } from '../catalog/catalog.js';
import { partitionAncestors } from '../catalog/partitions.js';
import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { Oid } from '../types/value.js';

/** `plpgsql` is an assignment that may also go through text. */
export type CoercionContext = 'implicit' | 'assignment' | 'plpgsql' | 'explicit';

const STRENGTH: Readonly<Record<CoercionContext, number>> = {
  implicit: 0,
  assignment: 1,
  plpgsql: 2,
  explicit: 3,
};

export type CastPath =
  | { readonly method: 'relabel' | 'text' | 'elements' }
  | { readonly method: 'function'; readonly routine: Oid };

/** How a value gets from one type to another, looking through domains. */
export function findCastPath(
  catalog: Catalog,
  from: Oid,
  to: Oid,
  context: CoercionContext,
): CastPath | undefined {
  const source = baseOf(catalog.type(from));
  const target = baseOf(catalog.type(to));
  if (source.oid === target.oid) return { method: 'relabel' };
  const throughText: CastPath | undefined = context === 'plpgsql' ? { method: 'text' } : undefined;
  const cast = catalog.cast(source.oid, target.oid);
  if (cast) {
    if (STRENGTH[context] < STRENGTH[cast.context]) return throughText;
    return cast.method === 'function'
      ? { method: 'function', routine: cast.routine! }
      : { method: cast.method };
  }
  const isVector = target.oid === TYPE.oidvector || target.oid === TYPE.int2vector;
  if (
    source.element &&
    target.element &&
    !isVector &&
    findCastPath(catalog, source.element.oid, target.element.oid, context)
  ) {
    return { method: 'elements' };
  }
  if (context !== 'implicit' && target.category === 'S') return { method: 'text' };
  return context === 'explicit' && source.category === 'S' ? { method: 'text' } : throughText;
}

export function isComposite(type: Type): boolean {
  return baseOf(type).kind === 'composite';
}

/** Whether one is a named row type, or an array of one, and the other `record` or `record[]`. */
export function isRecordConversion(source: Type, target: Type): boolean {
  if (source.oid === TYPE.record) return isComposite(target);
  if (target.oid === TYPE.record) return isComposite(source);
  return (
    target.oid === TYPE.recordArray && source.element !== undefined && isComposite(source.element)
  );
}

/**
 * Whether `source` is the row type of a partition of `target`, or of a table created OF `target`.
 */
export function isDerivedRow(catalog: Catalog, source: Type, target: Type): boolean {
  if (target.kind !== 'composite') return false;
  const definition = catalog.get('type', baseOf(source).oid);
  if (definition.variant !== 'composite') return false;
  const relation = catalog.get('relation', definition.relation);
  if (relation.variant !== 'table') return false;
  return (
    relation.ofType === target.oid ||
    partitionAncestors(catalog, relation).some(({ rowType }) => rowType === target.oid)
  );
}

/** Whether the context allows the conversion. `to` must not be polymorphic. */
export function isCastable(
  catalog: Catalog,
  from: Oid,
  to: Oid,
  context: CoercionContext,
): boolean {
  if (from === to || from === TYPE.unknown || to === TYPE.any) return true;
  if (from === TYPE.internal || to === TYPE.internal) return false;
  if (findCastPath(catalog, from, to, context)) return true;
  const source = catalog.type(from);
  const target = catalog.type(to);
  return isRecordConversion(source, target) || isDerivedRow(catalog, source, target);
}

/**
 * The type that all of `oids` convert to. If there is none, `misfit` is the position of the first
 * type of another category.
 */
export function findCommonType(
  catalog: Catalog,
  oids: readonly Oid[],
): { type: Oid; misfit?: number } {
  if (oids[0] !== TYPE.unknown && oids.every((oid) => oid === oids[0])) return { type: oids[0] };
  let best: Type | undefined;
  for (const [position, oid] of oids.entries()) {
    const next = baseOf(catalog.type(oid));
    if (oid === TYPE.unknown || next.oid === best?.oid) continue;
    if (best && next.category !== best.category) return { type: best.oid, misfit: position };
    const isWider = (current: Type): boolean =>
      isCastable(catalog, current.oid, next.oid, 'implicit') &&
      !isCastable(catalog, next.oid, current.oid, 'implicit');
    if (!best || (!best.preferred && isWider(best))) best = next;
  }
  return { type: best?.oid ?? TYPE.text };
}
