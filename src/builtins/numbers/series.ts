import { invalidParameter } from '../../types/data-errors.js';
import { addWhole } from '../../types/integer.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Family } from '../declare.js';

const ZERO_STEP = 'step size cannot equal zero';

/** Not a generator, because V8 can inline this `next` into the loop that reads it. */
class IntegerSeries implements IterableIterator<Int8> {
  constructor(
    private current: Int8,
    private readonly stop: Int8,
    private readonly step: Int8,
  ) {}

  next(): IteratorResult<Int8> {
    const value = this.current;
    this.current = addWhole(value, this.step);
    return {
      value,
      done: this.step > 0 ? value > this.stop : value < this.stop,
    } as IteratorResult<Int8>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

function integerSeries(start: Int8, stop: Int8, step: Int8 = 1): Iterable<Int8> {
  if (step === 0) throw invalidParameter(ZERO_STEP);
  return new IntegerSeries(start, stop, step);
}

function requireFinite(value: Numeric, role: string): void {
  if (!value.isFinite)
    throw invalidParameter(`${role} cannot be ${value.isNaN ? 'NaN' : 'infinity'}`);
}

function* numericSeries(start: Numeric, stop: Numeric, step = Numeric.ONE): Iterable<Numeric> {
  requireFinite(start, 'start value');
  requireFinite(stop, 'stop value');
  requireFinite(step, 'step size');
  if (step.sign === 0) throw invalidParameter(ZERO_STEP);
  for (let value = start; ; value = value.add(step)) {
    const order = value.compare(stop) * step.sign;
    if (order > 0) return;
    yield value;
    // One more step might overflow.
    if (order === 0) return;
  }
}

export const series: Family = () =>
  ['int4', 'int8', 'numeric'].map((type) => {
    const run = type === 'numeric' ? numericSeries : integerSeries;
    return [
      fn(`generate_series(${type}, ${type}) setof ${type}`, run),
      fn(`generate_series(${type}, ${type}, ${type}) setof ${type}`, run),
    ];
  });
