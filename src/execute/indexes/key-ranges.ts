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

  /** They may repeat. `undefined` if several lists would combine into more than `most`. */
  of(cx: ExecutionContext, values: Row, most = Infinity): Row[] | undefined {
    let points: Row[] = [[]];
    for (let i = 0; i < this.matches.length; i++) {
      const choices = choicesOf(this.matches[i], values);
      if (points.length > 1 && points.length * choices.length > most) return undefined;
      const longer: Row[] = [];
      for (const point of points) {
        cx.tick();
        for (let j = 0; j < choices.length; j++)
          longer.push(i === 0 ? [choices[j]] : [...point, choices[j]]);
      }
      points = longer;
    }
    return points;
  }
}

function choicesOf(match: MatchSlots, values: Row): Value[] {
  const choices: Value[] = match.orNull ? [null] : [];
  for (const slot of match.values) if (values[slot] !== null) choices.push(values[slot]);
  for (const slot of match.lists)
    for (const element of (values[slot] as ArrayValue | null)?.elements ?? [])
      if (element !== null) choices.push(element);
  return choices;
}

/** A limit, ready to run. */
type Limiter =
  | { readonly slots: readonly number[]; readonly isLow: boolean; readonly inclusive: boolean }
  | { readonly slot: number; readonly use: SpanUse; readonly type: Type };

/** One end of a range: what follows the matched keys in its place, and whether it is the start. */
interface End {
  readonly tail: Row;
  readonly isStart: boolean;
}

/** The ranges of entries that pass a test, where entries are sorted by `keys` with `compare`. */
export class Ranges {
  private readonly points: Points;
  private readonly limiters: readonly Limiter[];
  /** Set if the key after the matched ones has limits, and so is not null. */
  private readonly limited: Pick<SortKey, 'descending' | 'nullsFirst'> | undefined;

  constructor(
    catalog: Catalog,
    test: KeyTest,
    keys: readonly SortKey[],
    private readonly compare: Comparator<Row>,
    slotOf: SlotOf,
  ) {
    const rest = keys.slice(test.matches.length);
    this.points = new Points(test, slotOf);
    this.limited = test.limits && {
      descending: rest[0].descending,
      nullsFirst: rest[0].nullsFirst,
    };
    this.limiters = (test.limits ?? []).flatMap(
      (limit) => limiterOf(catalog, limit, rest, slotOf) ?? [],
    );
  }

  /** In order, and none overlapping another. */
  of(cx: ExecutionContext, values: Row): EntryRange[] {
    const { compare } = this;
    const ends = this.endsOf(cx, values);
    const ranges: EntryRange[] = [];
    if (!ends) return ranges;
    for (const point of this.points.of(cx, values) ?? []) {
      let from: Row = [...point, FIRST];
      let to: Row = [...point, LAST];
      for (const { tail, isStart } of ends) {
        const place = point.length > 0 ? [...point, ...tail] : tail;
        if (isStart && compare(place, from) > 0) from = place;
        if (!isStart && compare(place, to) < 0) to = place;
      }
      if (compare(from, to) < 0) ranges.push({ from, to });
    }
    if (ranges.length < 2) return ranges;
    ranges.sort((a, b) => compare(a.from, b.from));
    return ranges.filter(({ from }, i) => i === 0 || compare(ranges[i - 1].from, from) !== 0);
  }

  /** `undefined` if a limit is null, so that nothing passes. */
  private endsOf(cx: ExecutionContext, values: Row): End[] | undefined {
    if (!this.limited) return [];
    const { descending, nullsFirst } = this.limited;
    const end = (bound: Row, isStart: boolean, inclusive: boolean): End => ({
      tail: [...bound, inclusive === isStart ? FIRST : LAST],
      isStart,
    });
    const ends = [end([null], nullsFirst, false)];
    for (const limiter of this.limiters) {
      if ('use' in limiter) {
        const value = values[limiter.slot];
        if (value === null) return undefined;
        const { low, high, excludesLow, excludesHigh } =
          limiter.use.search(value as never, cx, limiter.type) ?? {};
        if (low !== undefined) ends.push(end([low], !descending, !excludesLow));
        if (high !== undefined) ends.push(end([high], descending, !excludesHigh));
        continue;
      }
      // A comparison of rows may be decided before it comes to a null.
      const bound = limiter.slots.map((slot) => values[slot]);
      const firstNull = bound.indexOf(null);
      if (firstNull === 0) return undefined;
      const isStart = limiter.isLow !== descending;
      ends.push(
        firstNull < 0
          ? end(bound, isStart, limiter.inclusive)
          : end(bound.slice(0, firstNull), isStart, true),
      );
    }
    return ends;
  }
}

function limiterOf(
  catalog: Catalog,
  limit: Limit,
  keys: readonly SortKey[],
  slotOf: SlotOf,
): Limiter | undefined {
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
