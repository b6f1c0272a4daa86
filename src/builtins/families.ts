import { SCALAR_TYPES } from '../types/scalar-types.js';
import { STRUCTURED_TYPES } from '../types/structured-types.js';
import type { Type } from '../types/type.js';
import type { Family } from './declare.js';
import { SCALAR_FAMILIES } from './scalar-families.js';
import { STRUCTURED_FAMILIES } from './structured-families.js';
import { SYSTEM_FAMILIES, SYSTEM_TYPES } from './system/index.js';

export const TYPES: readonly Type[] = [...SCALAR_TYPES, ...STRUCTURED_TYPES, ...SYSTEM_TYPES];

export const FAMILIES: readonly Family[] = [
  ...SCALAR_FAMILIES,
  ...STRUCTURED_FAMILIES,
  ...SYSTEM_FAMILIES,
];
