/* Gathers the restrictions on a row of keys into the test that an index or a partitioning runs. */
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import type { Expression } from '../../tree/expression.js';
import { baseOf } from '../../types/type.js';
import { isIndexable } from '../../types/unsupported-types.js';
import type { Planner } from '../planner.js';
import {
  equateAlike,
  isByCodePoint,
  isDeterministic,
  isSameOperand,
  orderingOf,
  sortAlike,
  type Ordering,
} from './keys.js';
import {
  isSingle,
  type Bounding,
  type Matching,
  type Restriction,
  type Spanning,
} from './restrictions.js';
import type { KeyTest, Limit } from './scan.js';

/** The restrictions that a search by one key can use. */
export interface KeyFacts {
  readonly key: Expression;
  matching: Matching | undefined;
  /** Bounds and spans in the key's own order, and tests that it is not null. */
  readonly limiting: Restriction[];
  /** Spans of strings in code-point order, if that is not the key's own. */
  readonly byCodePoint: Spanning[];
}

export function factsOf(
  planner: Planner,
  key: Expression,
  restrictions: readonly Restriction[],
): KeyFacts {
  const { catalog } = planner.cx;
  const facts: KeyFacts = { key, matching: undefined, limiting: [], byCodePoint: [] };
  for (const each of restrictions) {
    if (!isSameOperand(each.operand, key) || !isIndexable(catalog.type(key.type))) continue;
    const own = orderingOf(catalog, key);
    if (each.test === 'match') {
      const isBetter = !facts.matching || (isSingle(each.match) && !isSingle(facts.matching.match));
      if (isBetter && equateAlike(catalog, own, each.ordering ?? own)) facts.matching = each;
    } else if (each.test !== 'span') {
      if (sortAlike(catalog, own, each.ordering ?? own)) facts.limiting.push(each);
    } else if (!each.use.byCodePoint) {
      if (isSpanInOrder(catalog, each, own)) facts.limiting.push(each);
    } else if (isDeterministic(catalog, each.ordering) && mayNarrow(planner, each)) {
      (isByCodePoint(catalog, own) ? facts.limiting : facts.byCodePoint).push(each);
    }
  }
  return facts;
}

/** A span that comes from a range of strings is in the order of that range's type. */
function isSpanInOrder(catalog: Catalog, { call, ordering }: Spanning, own: Ordering): boolean {
  const { collator } = baseOf(catalog.type(call.value.type));
  return collator === collatorFor(catalog, own.collation) && sortAlike(catalog, own, ordering);
}

/** False for a constant pattern with no fixed start. */
function mayNarrow({ cx }: Planner, { use, call: { value }, operand }: Spanning): boolean {
  if (value.kind !== 'constant' || value.value === null) return true;
  return use.search(value.value as never, cx, cx.catalog.type(operand.type)) !== undefined;
}

export interface TestOfKeys {
  readonly test: KeyTest;
  readonly conditions: readonly Expression[];
}

/** The matches of the leading keys, and the limits on the next. */
export function testOf(planner: Planner, facts: readonly KeyFacts[]): TestOfKeys {
  const matchings: Matching[] = [];
  for (const { matching } of facts) {
    if (!matching) break;
    matchings.push(matching);
  }
  const rest = facts.slice(matchings.length);
  const limiting = rest.at(0)?.limiting ?? [];
  const limits = limiting.flatMap((each): Limit[] => {
    if (each.test === 'bound') return [boundAlong(planner, each, rest)];
    return each.test === 'span' ? [each.call] : [];
  });
  return {
    test: {
      matches: matchings.map(({ match }) => match),
      limits: limiting.length > 0 ? limits : undefined,
    },
    conditions: [...matchings, ...limiting].map(({ condition }) => condition),
  };
}

/** A comparison of rows bounds as many keys as come in its own sequence. */
function boundAlong(
  { cx: { catalog } }: Planner,
  first: Bounding,
  facts: readonly KeyFacts[],
): Limit {
  let { bound } = first;
  for (const [i, next] of first.following.entries()) {
    const key = facts.at(i + 1)?.key;
    if (!key || !isSameOperand(next.operand, key)) break;
    if (!sortAlike(catalog, orderingOf(catalog, key), next.ordering)) break;
    bound = { ...next.bound, values: [...bound.values, ...next.bound.values] };
  }
  return bound;
}

export function isEmptyTest({ matches, limits }: KeyTest): boolean {
  return matches.length === 0 && !limits;
}
