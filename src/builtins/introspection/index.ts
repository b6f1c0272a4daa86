import type { Type } from '../../types/type.js';
import type { Family } from '../declare.js';

export const INTROSPECTION_TYPES: readonly Type[] = [];

export const INTROSPECTION_FAMILIES: readonly Family[] = [];
