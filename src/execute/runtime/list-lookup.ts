import { LONGEST_SEARCHED_LIST } from '../../plan/evaluation-order.js';
import type { ArrayValue, Datum, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

type Search = (cx: ExecutionContext, value: Value, list: ArrayValue | null) => Value;

/** Hashing a list takes about as long as this many searches of it. */
const SEARCHES_BEFORE_HASHING = 8;

/** `x = ANY (list)` or `x <> ALL (list)`, for a list that is the same at each call. */
export class ListLookup {
  private searches = 0;
  private keys: Set<unknown> | undefined = undefined;

  constructor(
    private readonly isAny: boolean,
    private readonly keyOf: (datum: Datum) => unknown,
    private readonly search: Search,
  ) {}

  test(cx: ExecutionContext, value: Value, list: ArrayValue | null): Value {
    const isLong = list !== null && list.elements.length > LONGEST_SEARCHED_LIST;
    if (!isLong || value === null || this.searches++ < SEARCHES_BEFORE_HASHING)
      return this.search(cx, value, list);
    this.keys ??= new Set(list.elements.map((each) => (each === null ? null : this.keyOf(each))));
    if (this.keys.has(this.keyOf(value))) return this.isAny;
    return this.keys.has(null) ? null : !this.isAny;
  }
}
