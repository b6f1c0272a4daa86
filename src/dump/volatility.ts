/**
 * Generated columns, indexes and partition keys may call only IMMUTABLE routines, but a routine can
 * be declared otherwise afterwards. Such a one is loaded as IMMUTABLE, and is changed once all that
 * needs it to be so exists.
 */
import { liveColumns, type Relation } from '../catalog/relations.js';
import type { Routine } from '../catalog/routines.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Oid } from '../types/value.js';
import { routinesIn } from './needs.js';
import { designation, statement } from './phrases.js';
import { routineStep } from './routines.js';
import type { Step } from './steps.js';

function mustBeImmutable(relation: Relation): unknown[] {
  if (relation.variant === 'index') return [relation.keys, relation.predicate];
  if (relation.variant !== 'table') return [];
  const generated = liveColumns(relation).map((i) => relation.columns[i].generated?.expression);
  return [generated, relation.partitionKey?.keys];
}

export function formerlyImmutable(cx: ExecutionContext): Set<Oid> {
  const called = routinesIn(cx.catalog, cx.catalog.allOwn('relation').map(mustBeImmutable));
  return new Set(
    called.filter(({ volatility }) => volatility !== 'immutable').map(({ oid }) => oid),
  );
}

export function formerlyImmutableSteps(cx: ExecutionContext, routine: Routine): Step[] {
  const label = designation(cx, routine);
  const change = statement('ALTER', label, routine.volatility.toUpperCase());
  return [
    routineStep(cx, { ...routine, volatility: 'immutable' }),
    { stage: 'property', label, needs: [routine.oid], statements: () => [change] },
  ];
}
