/* Searches of one index by the values of its keys. */
import type { Index } from '../../catalog/relations.js';
import type { Expression } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { isIndexable } from '../../types/unsupported-types.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { factsOf, isEmptyTest, testOf, type KeyFacts } from './key-tests.js';
import { bare, isSameOperand, orderingOf, sortAlike, type IndexInScan } from './keys.js';
import { isSingle, type Restriction } from './restrictions.js';
import type { KeyPart, KeySearch } from './scan.js';
import { statisticsOf } from './statistics.js';

/** A leading key may be left out of a search if each of its values has at least this many rows. */
const LEAST_ROWS_TO_SKIP = 20;

export function declaredParts({ keys }: Index): KeyPart[] {
  return keys.map(({ descending, nullsFirst }, key) => ({ key, descending, nullsFirst }));
}

function searchBy(
  planner: Planner,
  index: Index,
  parts: readonly KeyPart[],
  facts: readonly KeyFacts[],
): KeySearch {
  const { test, conditions } = testOf(planner, facts);
  return { by: 'keys', index: index.oid, parts, test, direction: undefined, conditions };
}

/** The searches that are worth weighing, when any order will do. */
export function keySearches(
  planner: Planner,
  index: Index,
  facts: readonly KeyFacts[],
): KeySearch[] {
  const parts = declaredParts(index);
  const searches: KeySearch[] = [];
  const isSortable = facts.every(({ key }) => isIndexable(planner.cx.catalog.type(key.type)));
  // Only a B-tree's later keys are of use in breaking ties.
  if (index.method === 'btree' && isSortable) searches.push(searchBy(planner, index, parts, facts));
  const chosen = rearranged(planner, index, facts);
  if (chosen.length > 0) {
    const isByCodePoint = ({ matching, byCodePoint }: KeyFacts): boolean =>
      !matching && byCodePoint.length > 0;
    const ownParts = chosen.map((key) => ({
      ...parts[key],
      byCodePoint: isByCodePoint(facts[key]),
    }));
    const ownFacts = chosen
      .map((key) => facts[key])
      .map((each) => (isByCodePoint(each) ? { ...each, limiting: each.byCodePoint } : each));
    searches.push(searchBy(planner, index, ownParts, ownFacts));
  }
  return searches.filter(({ test }) => !isEmptyTest(test));
}

/**
 * Keys to arrange the index by in place of the declared ones, if that lets a search use more: those
 * that are matched, and then one that is limited. This does the work of PostgreSQL's skip scan, and
 * so passes over only those keys of a B-tree that have few values.
 */
function rearranged(planner: Planner, index: Index, facts: readonly KeyFacts[]): number[] {
  const isLimited = (each: KeyFacts): boolean => each.limiting.length + each.byCodePoint.length > 0;
  const isBtree = index.method === 'btree';
  const last = facts.findLastIndex((each) => each.matching !== undefined || isLimited(each));
  const matched: number[] = [];
  let limited: number[] = [];
  for (let key = 0; key <= last; key++) {
    const each = facts[key];
    if (each.matching) {
      matched.push(key);
      continue;
    }
    if (isLimited(each)) limited = [key];
    if (key < last && isBtree && !hasFewValues(planner, each.key)) break;
  }
  const chosen = [...matched, ...limited];
  const isAsDeclared = chosen.every((key, i) => key === i && facts[key].byCodePoint.length === 0);
  return isBtree && isAsDeclared ? [] : chosen;
}

function hasFewValues(planner: Planner, key: Expression): boolean {
  const statistics = isOn('skipScan') ? statisticsOf(planner, key) : undefined;
  return statistics !== undefined && statistics.distinct * LEAST_ROWS_TO_SKIP <= statistics.rows;
}

/** Whether the conditions leave a sort key only one value, so that any order of rows delivers it. */
export function isConstantKey(
  planner: Planner,
  { expression }: SortKey,
  restrictions: readonly Restriction[],
): boolean {
  const { matching } = factsOf(planner, expression, restrictions);
  return matching !== undefined && isSingle(matching.match);
}

/** A search that delivers the first `sortedBy` keys of `order`, if the index can deliver any. */
export function orderedSearch(
  planner: Planner,
  { index, keys }: IndexInScan,
  restrictions: readonly Restriction[],
  order: readonly SortKey[],
): { search: KeySearch; sortedBy: number } | undefined {
  const { catalog } = planner.cx;
  if (index.method !== 'btree' && index.method !== 'brin') return undefined;
  if (!keys.every(({ type }) => isIndexable(catalog.type(type)))) return undefined;
  const facts = keys.map((key) => factsOf(planner, key, restrictions));
  const parts = declaredParts(index);
  const varying = parts.filter(({ key }) => {
    const { matching } = facts[key];
    return !matching || !isSingle(matching.match);
  });
  let isBackward: boolean | undefined;
  let sortedBy = 0;
  for (const wanted of order) {
    if (!isConstantKey(planner, wanted, restrictions)) {
      const part = varying.shift();
      if (!part || !isSortedAs(planner, keys[part.key], wanted.expression)) break;
      isBackward ??= wanted.descending !== part.descending;
      const descending = wanted.descending !== isBackward;
      const isNullsMoot = descending === part.descending && !mayBeNull(planner, facts[part.key]);
      const nullsFirst = isNullsMoot ? part.nullsFirst : wanted.nullsFirst !== isBackward;
      parts[part.key] = { key: part.key, descending, nullsFirst };
    }
    sortedBy++;
  }
  if (isBackward === undefined) return undefined;
  const direction = isBackward ? 'backward' : 'forward';
  return { search: { ...searchBy(planner, index, parts, facts), direction }, sortedBy };
}

export function isSortedAs(
  { cx: { catalog } }: Planner,
  key: Expression,
  wanted: Expression,
): boolean {
  return (
    isSameOperand(key, wanted) &&
    sortAlike(catalog, orderingOf(catalog, key), orderingOf(catalog, wanted))
  );
}

function mayBeNull({ tables }: Planner, { key, matching, limiting }: KeyFacts): boolean {
  if (limiting.length > 0 || matching?.match.orNull === false) return false;
  const column = bare(key);
  return column.kind !== 'column' || !tables.get(column.source)?.columns[column.index]?.notNull;
}
