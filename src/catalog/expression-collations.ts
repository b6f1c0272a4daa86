/* Which collation an expression has, by the rules of its inputs, and how its values then sort. */
import { sqlError } from '../errors/sql-error.js';
import type { Expression } from '../tree/expression.js';
import { leftmostChild, startOf } from '../tree/leftmost.js';
import { COLLATION } from '../types/oids.js';
import { equalityOf } from '../types/ordering.js';
import type { Comparator } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { collatorFor } from './collators.js';

interface DerivedCollation {
  readonly oid: Oid | 'conflicting';
  readonly explicit: boolean;
  /** The two implicit collations that conflict, and what brought in the second. */
  readonly conflict?: { readonly oids: readonly Oid[]; readonly input: Expression };
}

function deriveCollation(catalog: Catalog, expression: Expression): DerivedCollation | undefined {
  if (expression.kind === 'collate') return { oid: expression.collation, explicit: true };
  const ofType = catalog.type(expression.type).collation;
  if (ofType === undefined) return undefined;
  if ('collation' in expression && expression.collation)
    return { oid: expression.collation, explicit: false };
  if (expression.kind === 'cast' && expression.method === 'domain' && ofType !== COLLATION.default)
    return { oid: ofType, explicit: false };
  return (
    combineCollations(catalog, collationInputs(expression)) ?? { oid: ofType, explicit: false }
  );
}

function collationInputs(expression: Expression): readonly Expression[] {
  if (expression.kind === 'case')
    return [...expression.branches.map(({ result }) => result), expression.otherwise];
  if (expression.kind === 'subquery')
    return expression.query.targets.slice(0, 1).map((target) => target.expression);
  if (expression.kind === 'nullIf') return expression.equality.args;
  if (expression.kind === 'array') return expression.elements;
  if ('args' in expression) return expression.args;
  const only = expression.kind === 'field' ? undefined : leftmostChild(expression);
  return only ? [only] : [];
}

function combineCollations(
  catalog: Catalog,
  inputs: readonly Expression[],
): DerivedCollation | undefined {
  let best: DerivedCollation | undefined;
  for (const input of inputs) {
    const next = deriveCollation(catalog, input);
    if (!next || (best?.explicit && !next.explicit)) continue;
    if (
      !best ||
      (next.explicit && !best.explicit) ||
      (!best.explicit && best.oid === COLLATION.default)
    )
      best = next;
    else if (next.oid === best.oid || (!next.explicit && next.oid === COLLATION.default)) continue;
    else if (best.conflict || next.conflict) best = best.conflict ? best : next;
    else {
      const oids = [best.oid, next.oid] as Oid[];
      if (next.explicit)
        throw sqlError('collation_mismatch', mismatchText(catalog, 'explicit', oids), {
          location: input.location,
        });
      best = { oid: 'conflicting', explicit: false, conflict: { oids, input } };
    }
  }
  return best;
}

function mismatchText(
  catalog: Catalog,
  strength: 'explicit' | 'implicit',
  oids: readonly Oid[],
): string {
  const [a, b] = oids.map((oid) => catalog.get('collation', oid).name);
  return `collation mismatch between ${strength} collations "${a}" and "${b}"`;
}

/**
 * Refuses conflicting collations among values that will be sorted or grouped, which is an error
 * even if there are no rows.
 */
export function requireOneCollation(catalog: Catalog, inputs: readonly Expression[]): void {
  const conflict = combineCollations(catalog, inputs)?.conflict;
  if (!conflict) return;
  throw sqlError('collation_mismatch', mismatchText(catalog, 'implicit', conflict.oids), {
    hint: 'You can choose the collation by applying the COLLATE clause to one or both expressions.',
    location: startOf(conflict.input),
  });
}

/**
 * The collation that a function compares its arguments by. It is `conflicting` if they have
 * different implicit ones.
 */
export function inputCollation(
  catalog: Catalog,
  args: readonly Expression[],
): Oid | 'conflicting' | undefined {
  return combineCollations(catalog, args)?.oid;
}

export function collationOf(catalog: Catalog, expression: Expression): Oid | undefined {
  const oid = deriveCollation(catalog, expression)?.oid;
  return oid === 'conflicting' ? undefined : oid;
}

/** For an expression that takes the place of another, and must have the collation that that had. */
export function collatedAs(
  catalog: Catalog,
  collation: Oid | undefined,
  arg: Expression,
): Expression {
  if (collation === collationOf(catalog, arg)) return arg;
  const { type, typmod } = arg;
  return { kind: 'cast', method: 'relabel', explicit: false, arg, type, typmod, collation };
}

/** Compares two non-null values of an expression, under its collation. */
export function valueOrder(catalog: Catalog, expression: Expression): Comparator {
  return equalityOf(
    catalog.type(expression.type),
    collatorFor(catalog, inputCollation(catalog, [expression])),
  );
}
