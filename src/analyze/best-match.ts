/**
 * Chooses among overloads by the rules of the type conversion chapter of PostgreSQL's manual, which
 * functions and operators share.
 */
import type { Catalog } from '../catalog/catalog.js';
import { TYPE } from '../types/oids.js';
import { baseOf } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { isCastable } from './cast-path.js';
import { isPolymorphic, isPolymorphicMatch } from './polymorphism.js';

/** A function or an operator that a call might mean. */
export interface Candidate {
  /** One for each argument of the call. */
  readonly types: readonly Oid[];
}

export function accepts(
  catalog: Catalog,
  declared: readonly Oid[],
  actual: readonly Oid[],
): boolean {
  const isCastableAt = (type: Oid, i: number): boolean =>
    isPolymorphic(declared[i]) || isCastable(catalog, type, declared[i], 'implicit');
  if (!actual.every(isCastableAt)) return false;
  return (
    declared.every((type, i) => !isPolymorphic(type) || type === actual[i]) ||
    isPolymorphicMatch(catalog, declared, actual)
  );
}

function keepHighest<C>(candidates: readonly C[], score: (candidate: C) => number): readonly C[] {
  const scores = candidates.map(score);
  const highest = Math.max(...scores);
  return candidates.filter((_, i) => scores[i] === highest);
}

/**
 * The best candidates: none if none accepts the arguments, and several if the call is ambiguous.
 */
export function bestMatches<C extends Candidate>(
  catalog: Catalog,
  all: readonly C[],
  actual: readonly Oid[],
): readonly C[] {
  let candidates: readonly C[] = all.filter(({ types }) => accepts(catalog, types, actual));
  if (candidates.length <= 1) return candidates;
  const bases = actual.map((oid) => baseOf(catalog.type(oid)));
  const known = bases.flatMap((type, i) => (type.oid === TYPE.unknown ? [] : [i]));
  const isPreferredAt = (oid: Oid, i: number): boolean => {
    const { preferred, category } = catalog.type(oid);
    return preferred === true && category === bases[i].category;
  };
  candidates = keepHighest(
    candidates,
    ({ types }) => known.filter((i) => types[i] === bases[i].oid).length,
  );
  candidates = keepHighest(
    candidates,
    ({ types }) =>
      known.filter((i) => types[i] === bases[i].oid || isPreferredAt(types[i], i)).length,
  );
  if (candidates.length === 1 || known.length === actual.length) return candidates;

  candidates = narrowByCategory(catalog, candidates, actual);
  if (
    candidates.length === 1 ||
    known.length === 0 ||
    known.some((i) => bases[i].oid !== bases[known[0]].oid)
  )
    return candidates;
  const allKnown = actual.map(() => bases[known[0]].oid);
  const fitting = candidates.filter(({ types }) => accepts(catalog, types, allKnown));
  return fitting.length === 1 ? fitting : candidates;
}

/**
 * Settles the category of each untyped literal: string if any candidate takes a string there, or
 * else the category that all candidates agree on. Keeps the candidates that fit.
 */
function narrowByCategory<C extends Candidate>(
  catalog: Catalog,
  candidates: readonly C[],
  actual: readonly Oid[],
): readonly C[] {
  let kept = candidates;
  for (const [i, oid] of actual.entries()) {
    if (oid !== TYPE.unknown) continue;
    const wanted = candidates.map(({ types }) => catalog.type(types[i]));
    const category = wanted.some((type) => type.category === 'S') ? 'S' : wanted[0].category;
    if (category !== 'S' && wanted.some((type) => type.category !== category)) return candidates;
    const hasPreferred = wanted.some((type) => type.category === category && type.preferred);
    kept = kept.filter(({ types }) => {
      const type = catalog.type(types[i]);
      return type.category === category && (type.preferred || !hasPreferred);
    });
  }
  return kept.length > 0 ? kept : candidates;
}
