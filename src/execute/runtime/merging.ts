import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';

/** The rows of several sorted inputs, in order. Among equal rows, an earlier input's come first. */
export function* mergeSorted(
  inputs: readonly Iterator<Row>[],
  compare: Comparator<Row>,
): Generator<Row> {
  const heads = inputs.map((input) => input.next());
  for (;;) {
    let least = -1;
    for (let i = 0; i < heads.length; i++) {
      if (heads[i].done) continue;
      if (least < 0 || compare(heads[i].value, heads[least].value) < 0) least = i;
    }
    if (least < 0) return;
    yield heads[least].value;
    heads[least] = inputs[least].next();
  }
}
