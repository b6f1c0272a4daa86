/* Turns a `KeyTest`, and the values that its expressions have in one run, into keys or ranges. */
import type { Catalog } from '../../catalog/catalog.js';
import type { KeyTest, Limit } from '../../plan/access/scan.js';
import type { EntryRange } from '../../storage/indexes/sorted.js';
import type { Expression } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import type { SpanUse } from '../../types/indexing.js';
import { baseOf, type Comparator, type Type } from '../../types/type.js';
import type { ArrayValue, Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { NO_ROWS } from '../runtime/rows.js';
import { FIRST, LAST } from './key-order.js';

/** Says where, in the row of values that a scan computes before it starts, an expression's is. */
export type SlotOf = (expression: Expression) => number;

interface MatchSlots {
  readonly values: readonly number[];
  readonly lists: readonly number[];
  readonly orNull: boolean;
}

/** The rows of values that a test's matches allow for the leading keys. */
export class Points {
  private readonly matches: readonly MatchSlots[];

  constructor({ matches }: KeyTest, slotOf: SlotOf) {
    this.matches = matches.map(({ values, lists, orNull }) => ({
      values: values.map(slotOf),
      lists: lists.map(slotOf),
      orNull,
    }));
  }

  /** The values that the first key may have. They may repeat. */
  firstValues(values: Row): Value[] {
    return choicesOf(this.matches[0], values);
  }

  /** They may repeat. `undefined` if several lists would combine into more than `most`. */
  of(cx: ExecutionContext, values: Row, most = Infinity): readonly Row[] | undefined {
    let points = NO_KEYS;
    for (let i = 0; i < this.matches.length; i++) {
      const choices = choicesOf(this.matches[i], values);
      if (points.length > 1 && points.length * choices.length > most) return undefined;
      const longer: Row[] = [];
      for (let p = 0; p < points.length; p++) {
        cx.tick();
        for (let c = 0; c < choices.length; c++) longer.push(joined(points[p], [choices[c]]));
      }
      points = longer;
    }
    return points;
  }
}

const NO_KEYS: readonly Row[] = [[]];

function joined(start: Row, rest: Row): Row {
  return start.length === 0 ? rest : start.concat(rest);
}

function choicesOf({ values: slots, lists, orNull }: MatchSlots, values: Row): Value[] {
  const choices: Value[] = orNull ? [null] : [];
  for (let i = 0; i < slots.length; i++)
    if (values[slots[i]] !== null) choices.push(values[slots[i]]);
  for (let i = 0; i < lists.length; i++) {
    const elements = (values[lists[i]] as ArrayValue | null)?.elements ?? NO_ROWS;
    for (let e = 0; e < elements.length; e++) if (elements[e] !== null) choices.push(elements[e]);
  }
  return choices;
}

interface BoundSlots {
  readonly slots: readonly number[];
  readonly isLow: boolean;
  readonly inclusive: boolean;
}

interface SpanSlot {
  readonly slot: number;
  readonly use: SpanUse;
  readonly type: Type;
}

const AROUND_ALL: EntryRange = { from: [FIRST], to: [LAST] };
const BEFORE_NULLS: EntryRange = { from: [FIRST], to: [null, FIRST] };
const AFTER_NULLS: EntryRange = { from: [null, LAST], to: [LAST] };

/** The ranges of entries that pass a test, where entries are sorted by `keys` with `compare`. */
export class Ranges {
  private readonly points: Points;
  private readonly limits: readonly (BoundSlots | SpanSlot)[];
  /** What follows the matched keys in the ends of a range, before limits narrow it. */
  private readonly widest: EntryRange = AROUND_ALL;
  private readonly isDescending: boolean;

  constructor(
    catalog: Catalog,
    test: KeyTest,
    keys: readonly SortKey[],
    private readonly compare: Comparator<Row>,
    slotOf: SlotOf,
  ) {
    const rest = keys.slice(test.matches.length);
    this.points = new Points(test, slotOf);
    this.limits = (test.limits ?? []).flatMap(
      (limit) => slotsOfLimit(catalog, limit, rest, slotOf) ?? [],
    );
    this.isDescending = rest.at(0)?.descending ?? false;
    if (test.limits) this.widest = rest[0].nullsFirst ? AFTER_NULLS : BEFORE_NULLS;
  }

  /** In order, and none overlapping another. */
  of(cx: ExecutionContext, values: Row): EntryRange[] {
    const { compare, widest, limits } = this;
    const points = this.points.of(cx, values) ?? NO_ROWS;
    const ranges: EntryRange[] = [];
    for (let p = 0; p < points.length; p++) {
      const point = points[p];
      const range = { point, from: joined(point, widest.from), to: joined(point, widest.to) };
      for (let i = 0; i < limits.length; i++) {
        const limit = limits[i];
        const isMet =
          'use' in limit
            ? this.applySpan(cx, range, limit, values)
            : this.applyBound(range, limit, values);
        if (!isMet) return [];
      }
      if (compare(range.from, range.to) < 0) ranges.push(range);
    }
    if (ranges.length < 2) return ranges;
    ranges.sort((a, b) => compare(a.from, b.from));
    return ranges.filter(({ from }, i) => i === 0 || compare(ranges[i - 1].from, from) !== 0);
  }

  /** This and `applyBound` return false if the limit is null, so that nothing meets it. */
  private applySpan(
    cx: ExecutionContext,
    range: Narrowing,
    { slot, use, type }: SpanSlot,
    values: Row,
  ): boolean {
    if (values[slot] === null) return false;
    const span = use.search(values[slot] as never, cx, type);
    if (span?.low !== undefined) this.narrow(range, [span.low], true, !span.excludesLow);
    if (span?.high !== undefined) this.narrow(range, [span.high], false, !span.excludesHigh);
    return true;
  }

  /** A comparison of rows may be decided before it comes to a null. */
  private applyBound(
    range: Narrowing,
    { slots, isLow, inclusive }: BoundSlots,
    values: Row,
  ): boolean {
    const bound: Value[] = [];
    while (bound.length < slots.length && values[slots[bound.length]] !== null)
      bound.push(values[slots[bound.length]]);
    if (bound.length === 0) return false;
    this.narrow(range, bound, isLow, inclusive || bound.length < slots.length);
    return true;
  }

  private narrow(range: Narrowing, bound: Value[], isLow: boolean, inclusive: boolean): void {
    const isStart = isLow !== this.isDescending;
    bound.push(inclusive === isStart ? FIRST : LAST);
    const place = joined(range.point, bound);
    if (isStart && this.compare(place, range.from) > 0) range.from = place;
    if (!isStart && this.compare(place, range.to) < 0) range.to = place;
  }
}

/** A range among the entries that begin with `point`. */
interface Narrowing {
  readonly point: Row;
  from: Row;
  to: Row;
}

function slotsOfLimit(
  catalog: Catalog,
  limit: Limit,
  keys: readonly SortKey[],
  slotOf: SlotOf,
): BoundSlots | SpanSlot | undefined {
  if ('routine' in limit) {
    const uses = catalog.get('routine', limit.routine).native?.indexUses ?? [];
    const use = uses
      .filter((each) => each.finds === 'span')
      .find(({ operand }) => operand === limit.indexed);
    return (
      use && { slot: slotOf(limit.value), use, type: baseOf(catalog.type(keys[0].expression.type)) }
    );
  }
  // A comparison of rows is one range only as far as the keys run the same way.
  const turn = limit.values.findIndex((_, i) => keys[i].descending !== keys[0].descending);
  const slots = limit.values.slice(0, turn < 0 ? undefined : turn).map(slotOf);
  return { slots, isLow: limit.side === 'low', inclusive: limit.inclusive || turn >= 0 };
}
