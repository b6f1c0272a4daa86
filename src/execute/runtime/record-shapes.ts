import { compareRecords } from '../../types/record/comparison.js';
import type { RecordValue, Shape } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

/** Shapes are told apart by identity, and a function may make a new one for each record. */
const MOST_SHAPES = 8;

/**
 * PostgreSQL groups anonymous records by sorting them, which fails if it meets two of unlike types.
 * We hash them, so each is first compared with one record of every other shape that has gone by.
 */
export class RecordShapes {
  private readonly samples = new Map<Shape, RecordValue>();

  admit(cx: ExecutionContext, record: RecordValue): RecordValue {
    const { samples } = this;
    if (samples.size < MOST_SHAPES && !samples.has(record.shape)) samples.set(record.shape, record);
    if (samples.size === 1) return record;
    for (const sample of samples.values())
      if (sample.shape !== record.shape)
        compareRecords(sample, record, 'order', ({ oid }) => cx.typeName(oid));
    return record;
  }
}
