import { VECTOR_TYPES } from './array/vectors.js';
import { DATE } from './datetime/date.js';
import { INTERVAL } from './datetime/interval/type.js';
import { TIME, TIMETZ } from './datetime/time.js';
import { TIMESTAMP, TIMESTAMPTZ } from './datetime/timestamp.js';
import { JSON_TYPE, JSONB } from './json/type.js';
import { RANGE_TYPES } from './range/built-in.js';
import { RECORD } from './record/type.js';
import type { Type } from './type.js';
import { UNSUPPORTED_TYPES } from './unsupported-types.js';

export const STRUCTURED_TYPES: readonly Type[] = [
  DATE,
  TIME,
  TIMETZ,
  TIMESTAMP,
  TIMESTAMPTZ,
  INTERVAL,
  JSON_TYPE,
  JSONB,
  RECORD,
  ...VECTOR_TYPES,
  ...RANGE_TYPES,
  ...UNSUPPORTED_TYPES,
];
