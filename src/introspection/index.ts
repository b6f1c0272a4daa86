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
