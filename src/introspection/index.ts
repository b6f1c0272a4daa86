/**
 * `pg_catalog` and `information_schema`, and the functions that describe objects. Nothing is stored
 * for them: their rows are computed from the catalog when a statement reads them. This folder
 * declares its views and functions as `builtins` does, uses `deparse` to print definitions, and
 * knows nothing of analysis, planning or execution. `session/built-in-objects.ts` adds the lists
 * below to the built-ins.
 *
 * - catalogs/ declares the tables and views of `pg_catalog`, standard/ those of
 *   `information_schema`, and functions/ the likes of `pg_get_viewdef` and `has_table_privilege`.
 * - A declaration (system-views.ts) gives a view's columns, a function from one object to its
 *   entries (rows by column name), and the key columns by which objects can be found (finders.ts).
 * - When a statement reads the view, view-rows.ts picks the objects: those that the key finds, or
 *   else all of them.
 * - remembering.ts reuses an object's rows for as long as all that they were made from is
 *   unchanged, and survey.ts saves a large scan from checking each object.
 *
 * PostgreSQL lists some objects that the catalog here does not keep, such as the triggers behind a
 * foreign key. derived-objects.ts makes them on demand.
 */
import type { Family } from '../builtins/declare.js';
import type { Type } from '../types/type.js';
import { ACL_ITEM_TYPE, aclItems } from './acl-items.js';
import { activityViews } from './catalogs/activity.js';
import { constraintCatalogs } from './catalogs/constraints.js';
import { emptyCatalogs } from './catalogs/empty.js';
import { objectCatalogs } from './catalogs/objects.js';
import { operatorClassCatalogs } from './catalogs/operator-classes.js';
import { relationCatalogs } from './catalogs/relations.js';
import { roleCatalogs } from './catalogs/roles.js';
import { routineCatalogs } from './catalogs/routines.js';
import { summaryViews } from './catalogs/summaries.js';
import { typeCatalogs } from './catalogs/types.js';
import { definitionFunctions } from './functions/definitions.js';
import { encodingFunctions } from './functions/encodings.js';
import { indexPropertyFunctions } from './functions/index-properties.js';
import { keywordFunctions } from './functions/keywords.js';
import { objectFunctions } from './functions/objects.js';
import { privilegeFunctions } from './functions/privileges.js';
import { relationFunctions } from './functions/relations.js';
import { sizeFunctions } from './functions/sizes.js';
import { typeSupportFunctions } from './functions/type-support.js';
import { internalTriggerFunctions } from './internal-triggers.js';
import { standardConstraintViews } from './standard/constraints.js';
import { standardFunctions } from './standard/descriptors.js';
import { emptyStandardViews } from './standard/empty.js';
import { standardPrivilegeViews } from './standard/privileges.js';
import { standardTableViews } from './standard/tables.js';
import { standardTypeViews } from './standard/types.js';
import { standardUsageViews } from './standard/usage.js';

export const INTROSPECTION_TYPES: readonly Type[] = [ACL_ITEM_TYPE];

export const INTROSPECTION_FAMILIES: readonly Family[] = [
  relationCatalogs,
  typeCatalogs,
  routineCatalogs,
  constraintCatalogs,
  operatorClassCatalogs,
  roleCatalogs,
  objectCatalogs,
  summaryViews,
  emptyCatalogs,
  standardTableViews,
  standardConstraintViews,
  standardTypeViews,
  standardPrivilegeViews,
  standardUsageViews,
  emptyStandardViews,
  standardFunctions,
  aclItems,
  definitionFunctions,
  privilegeFunctions,
  objectFunctions,
  relationFunctions,
  sizeFunctions,
  indexPropertyFunctions,
  activityViews,
  encodingFunctions,
  keywordFunctions,
  typeSupportFunctions,
  internalTriggerFunctions,
];
