/**
 * PostgreSQL's own functions, operators, casts and aggregates. They may use the types, the catalog
 * and storage, and see their connection only as a `Context` (`context.ts`). They know nothing of
 * analysis, plans or commands.
 *
 * Most files here export a *family* (unrelated to the `Family` of forks in `session`): a function
 * that lists declarations, each of which pairs a SQL signature with a JavaScript body
 * (`declare.ts`). This file joins the lists of families in `scalar-families.ts`,
 * `structured-families.ts` and `system/index.ts`. Functions that describe objects, such as
 * `pg_get_viewdef`, are in `introspection`.
 *
 * 1. When the first database opens, `registry.ts` calls every family, and numbers and names what it
 *    declares (`oid-bands.ts`).
 * 2. When analysis first looks a name up, `signature.ts` parses the signatures under that name and
 *    `definitions.ts` makes catalog objects of them. Analysis picks an overload as for a user's.
 * 3. When the call is compiled, a `generic` body is bound to the call's actual types and collation.
 *    The generated code then calls the body, or holds its `inlined` form.
 *
 * A body is never called with a null unless its signature says `nonstrict`. Bodies throw
 * `SqlError`s in PostgreSQL's words.
 */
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
