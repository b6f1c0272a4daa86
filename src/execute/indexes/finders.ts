/*
 * A finder is a search, compiled. Finders outlive compilation, so each is made in a function that
 * never sees the connection that compiles it.
 */
import { operatorUse } from '../../plan/access/operator-searches.js';
import type { KeySearch, OperatorSearch, Search, TidSearch } from '../../plan/access/scan.js';
import type { Heap, Position } from '../../storage/heap.js';
import { PAGE_SIZE } from '../../storage/page.js';
import type { Snapshot } from '../../storage/snapshot.js';
import { ascending, constantOf } from '../../tree/build.js';
import type { ExtentUse, TermUse } from '../../types/indexing.js';
import { TYPE } from '../../types/oids.js';
import { TIDS_PER_BLOCK } from '../../types/tid.js';
import { baseOf, type Type } from '../../types/type.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { NO_ROWS, type Location } from '../runtime/rows.js';
import type { IndexForms } from './forms.js';
import { areHashable, type IndexRules } from './index-rules.js';
import { compileEntryOrder } from './key-order.js';
import { Points, Ranges, type SlotOf } from './key-ranges.js';
import type { ExtentForm, TermForm } from './operator-forms.js';
import {
  distinctInOrder,
  drain,
  inAtLeast,
  OneBatch,
  RangeReader,
  Stretch,
  unionOf,
  type Batches,
} from './positions.js';
import type { SortedForm } from './sorted-form.js';

/** A list in the heap's order, a reader, or `undefined` for every row. */
type Found = readonly Position[] | Batches | undefined;

export type Finder = (cx: ExecutionContext, heap: Heap, snapshot: Snapshot, values: Row) => Found;

/** What a search is compiled against. */
export interface FinderScope {
  readonly cx: ExecutionContext;
  readonly slotOf: SlotOf;
  /** The slot of the location that WHERE CURRENT OF stands for. */
  readonly cursorSlot: () => number;
  /** The heap's own index, for one that a search names. */
  readonly formsOf: (index: Oid) => IndexForms;
}

export function batchesOf(found: Found, heap: Heap): Batches {
  if (found === undefined) return new Stretch(heap);
  return 'next' in found ? found : new OneBatch(found);
}

export function compileFinder(scope: FinderScope, search: Search): Finder {
  switch (search.by) {
    case 'keys':
      return keyFinder(scope, search);
    case 'terms':
    case 'extents':
      return operatorFinder(scope, search);
    case 'tid':
      return tidFinder(scope, search);
    case 'cursor':
      return byLocation(scope.cursorSlot());
    default: {
      const finders = search.searches.map((each) => compileFinder(scope, each));
      return combined(finders, search.by === 'any' ? 1 : finders.length);
    }
  }
}

/** The rules that look a search's keys up by hashing, if that is all it takes. */
export function lookupFor(
  cx: ExecutionContext,
  forms: IndexForms,
  search: KeySearch,
): IndexRules | undefined {
  const { parts, test, direction } = search;
  if (direction || test.limits || test.matches.length === 0) return undefined;
  const numbers = parts.slice(0, test.matches.length).map(({ key }) => key);
  const keys = numbers.map((number) => forms.keys[number].expression);
  return areHashable(cx.catalog, keys) ? forms.lookup(cx, numbers) : undefined;
}

function keyFinder({ cx, slotOf, formsOf }: FinderScope, search: KeySearch): Finder {
  const forms = formsOf(search.index);
  const rules = lookupFor(cx, forms, search);
  if (rules) return byHashing(rules, new Points(search.test, slotOf));
  const form = forms.sorted(cx, search.parts);
  return byRanges(
    form,
    new Ranges(cx.catalog, search.test, form.keys, form.compare, slotOf),
    search.direction,
  );
}

/** More keys than this, beyond one for each row, take longer to look up than the table to read. */
const SPARE_POINTS = 1000;

function byHashing(rules: IndexRules, points: Points): Finder {
  return (cx, heap, _snapshot, values) => {
    const keys =
      rules.width === 1
        ? points.firstValues(values)
        : points.of(cx, values, heap.size + SPARE_POINTS);
    if (!keys) return undefined;
    const lists: (readonly Position[])[] = [];
    for (let i = 0; i < keys.length; i++) lists.push(rules.versionsWith(cx, heap, keys[i]));
    return unionOf(lists);
  };
}

function byRanges(form: SortedForm, ranges: Ranges, direction: KeySearch['direction']): Finder {
  return (cx, heap, snapshot, values) => {
    const wanted = ranges.of(cx, values);
    if (wanted.length === 0) return NO_ROWS;
    return new RangeReader(heap.index(cx, form), heap, snapshot, wanted, direction);
  };
}

function operatorFinder({ cx, slotOf, formsOf }: FinderScope, search: OperatorSearch): Finder {
  const { key, operand, equal } = search;
  const forms = formsOf(search.index);
  const use = operatorUse(cx.catalog, forms.index.keys[key], operand.routine, operand.indexed);
  const type = baseOf(cx.type(forms.keys[key].expression.type));
  const slot = slotOf(operand.value);
  const terms = forms.terms(cx, key);
  if (use?.finds === 'terms' && terms) return byTerms(terms, use, type, slot);
  const extents = forms.extents(
    cx,
    key,
    equal.map((each) => each.key),
  );
  if (use?.finds !== 'extents' || !extents) throw new Error('an index cannot answer its search');
  return byExtents(
    extents,
    use,
    type,
    slot,
    equal.map(({ value }) => slotOf(value)),
  );
}

function byTerms(form: TermForm, use: TermUse, type: Type, slot: number): Finder {
  return (cx, heap, _snapshot, values) => {
    if (values[slot] === null) return NO_ROWS;
    const query = use.search(values[slot] as never, cx, type);
    return query === undefined ? undefined : form.find(cx, heap, query);
  };
}

function byExtents(
  form: ExtentForm,
  use: ExtentUse,
  type: Type,
  slot: number,
  groupSlots: readonly number[],
): Finder {
  return (cx, heap, _snapshot, values) => {
    if (values[slot] === null) return NO_ROWS;
    const extents = use.search(values[slot] as never, cx, type);
    return (
      extents &&
      form.find(
        cx,
        heap,
        groupSlots.map((each) => values[each]),
        extents,
      )
    );
  };
}

function combined(finders: readonly Finder[], least: number): Finder {
  return (cx, heap, snapshot, values) => {
    const lists = finders.map((find) => {
      const found = find(cx, heap, snapshot, values);
      return found && 'next' in found ? drain(found) : found;
    });
    return inAtLeast(least, lists);
  };
}

function byLocation(slot: number): Finder {
  return (_cx, heap, _snapshot, values) => {
    const location = values[slot] as Location | undefined;
    return location?.[1] === heap ? [location[0]] : NO_ROWS;
  };
}

function tidFinder({ cx, slotOf }: FinderScope, { test }: TidSearch): Finder {
  if (!test.limits) return byTids(new Points(test, slotOf));
  const keys = [ascending(constantOf(TYPE.tid, null))];
  return byTidRange(
    new Ranges(cx.catalog, test, keys, compileEntryOrder(cx.catalog, keys), slotOf),
  );
}

/** The position that has a tid, or a neighbour if none can have it. */
function positionNear(tid: number): Position {
  const slot = Math.min(Math.max((tid % TIDS_PER_BLOCK) - 1, 0), PAGE_SIZE - 1);
  return Math.floor(tid / TIDS_PER_BLOCK) * PAGE_SIZE + slot;
}

function byTids(points: Points): Finder {
  return (_cx, heap, _snapshot, values) => {
    const tids = points.firstValues(values);
    const positions: Position[] = [];
    for (let i = 0; i < tids.length; i++) {
      const position = positionNear(tids[i] as number);
      if (position < heap.end) positions.push(position);
    }
    return distinctInOrder(positions);
  };
}

function byTidRange(ranges: Ranges): Finder {
  return (cx, heap, _snapshot, values) => {
    const range = ranges.of(cx, values).at(0);
    if (!range) return NO_ROWS;
    const [low, high] = [range.from[0], range.to[0]];
    const start = typeof low === 'number' ? positionNear(low) : 0;
    const end = typeof high === 'number' ? positionNear(high) + 1 : heap.end;
    return new Stretch(heap, start, Math.min(end, heap.end));
  };
}
