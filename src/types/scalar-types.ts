import { BIT_TYPES } from './bit.js';
import { BOOLEAN_TYPE } from './boolean.js';
import { BYTEA_TYPE } from './bytea.js';
import { COUNTER_TYPES } from './counters.js';
import { FLOAT_TYPES } from './float/type.js';
import { INET_TYPES } from './inet.js';
import { INTEGER_TYPES } from './integer.js';
import { MAC_TYPES } from './macaddr.js';
import { MONEY_TYPE } from './money.js';
import { NUMERIC_TYPE } from './numeric/type.js';
import { PSEUDO_TYPES } from './pseudo.js';
import { TEXT_TYPES } from './text.js';
import { TID_TYPE } from './tid.js';
import type { Type } from './type.js';
import { UUID_TYPE } from './uuid.js';

export const SCALAR_TYPES: readonly Type[] = [
  BOOLEAN_TYPE,
  ...INTEGER_TYPES,
  ...FLOAT_TYPES,
  NUMERIC_TYPE,
  MONEY_TYPE,
  ...TEXT_TYPES,
  BYTEA_TYPE,
  ...BIT_TYPES,
  UUID_TYPE,
  ...INET_TYPES,
  ...MAC_TYPES,
  TID_TYPE,
  ...COUNTER_TYPES,
  ...PSEUDO_TYPES,
];
