/*
 * DDL and the other utility statements, which are those that have no plan. The ones about the
 * connection (SET, LISTEN, BEGIN) or a whole database (CREATE DATABASE) are in `session`. A command
 * reads the parse tree directly, makes PostgreSQL's checks in PostgreSQL's order, and replaces
 * `cx.catalog` with a changed copy. It undoes nothing when it fails: the transaction restores the
 * old catalog. Commands may use `execute` and every layer below it. They reach languages and the
 * session only through `cx`.
 *
 * `session/utility.ts` finds a statement's `Command` (`command.ts`) by its node's tag: in the table
 * below, or in those of `routines/`, `cursors/` and `prepared/`. EXPLAIN is entered in
 * `session/commands.ts`. A typical command then finds and locks its object (`lookup.ts`), checks
 * the role's rights (`access/`), analyses its expressions (`relations/stored-expressions.ts`),
 * saves the change (`catalog-edits.ts`), checks the existing rows (`constraints/pending-checks.ts`)
 * and returns its command tag.
 *
 * The folders have an order. Each imports only from those before it, and no files form a circle:
 *
 * - What all commands share: `access/` (who may do what) and the files beside this one, except for
 *   `explain/`, `listings.ts` and `unsupported.ts`, which come last.
 * - `relations/`: what every kind of relation shares.
 * - `drop/`: removing objects with their dependents.
 * - `routines/`, `sequences/`, `indexes/`, `constraints/`, `triggers/`, `partitions/`,
 *   `maintenance/`, `types/`, `prepared/`, `cursors/`, `copy/`, `views/`, `tables/`: the statements
 *   of each.
 * - `addresses/`: finding an object of any of those kinds by its name.
 * - `database/`, `privileges/`, `roles/`: ALTER DATABASE, schemas, extensions, grants and roles.
 * - `objects/`: DROP, COMMENT, RENAME, OWNER TO and SET SCHEMA, for every kind of object.
 * - `alter-table/`, which uses most of the others.
 *
 * CREATE SCHEMA contains other statements, and runs them through `cx.runUtility`.
 */

import { unsupported } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { DefineStmt } from '../syntax/parse-tree.js';
import { alterTable } from './alter-table/alter-table.js';
import type { Commands } from './command.js';
import { copy } from './copy/index.js';
import {
  alterDatabase,
  alterDatabaseSettings,
  refreshDatabaseCollation,
} from './database/alter-database.js';
import { createExtension, updateExtension } from './database/extensions.js';
import { createSchema } from './database/schemas.js';
import { createIndexCommand } from './indexes/create-index.js';
import { objectTypeWords } from './kinds.js';
import { cluster } from './maintenance/cluster.js';
import { reindex } from './maintenance/reindex.js';
import { alterStatistics, createStatistics } from './maintenance/statistics.js';
import { checkpoint, vacuum } from './maintenance/vacuum.js';
import { comment } from './objects/comment.js';
import { dropSubscription, dropTablespace, dropUserMapping } from './objects/drop-absent.js';
import { drop } from './objects/drop.js';
import { alterOwner } from './objects/owner.js';
import { rename } from './objects/rename.js';
import { setSchema } from './objects/set-schema.js';
import { alterDefaultPrivileges } from './privileges/default-privileges.js';
import { grant } from './privileges/grant.js';
import { alterPolicy, createPolicy } from './privileges/policies.js';
import { grantRole } from './roles/membership.js';
import { dropOwned, reassignOwned } from './roles/owned.js';
import { alterRole, alterRoleSettings, createRole, dropRoles } from './roles/roles.js';
import { defineAggregate } from './routines/aggregates.js';
import { defineOperator } from './routines/operators.js';
import { alterSequence, createSequence } from './sequences/sequences.js';
import { createTableAs, selectInto } from './tables/create-as.js';
import { createTable } from './tables/create-table.js';
import { lockTables } from './tables/lock.js';
import { truncate } from './tables/truncate.js';
import { createTrigger } from './triggers/triggers.js';
import { createCollation, refreshCollation } from './types/collations.js';
import { createCompositeType } from './types/composites.js';
import { alterDomain, createDomain } from './types/domains.js';
import { alterEnum, createEnum } from './types/enums.js';
import { createRange } from './types/ranges.js';
import { createShellType } from './types/shells.js';
import { UNSUPPORTED_COMMANDS } from './unsupported.js';
import { refreshMaterializedView } from './views/materialized-views.js';
import { createView } from './views/views.js';

function define(cx: ExecutionContext, node: DefineStmt): string {
  switch (node.kind) {
    case 'OBJECT_AGGREGATE':
      return defineAggregate(cx, node);
    case 'OBJECT_OPERATOR':
      return defineOperator(cx, node);
    case 'OBJECT_TYPE':
      return createShellType(cx, node);
    case 'OBJECT_COLLATION':
      return createCollation(cx, node);
    default:
      throw unsupported(`CREATE ${objectTypeWords(node.kind)}`);
  }
}

export const DDL_COMMANDS: Commands = {
  ...UNSUPPORTED_COMMANDS,
  AlterCollationStmt: refreshCollation,
  AlterDatabaseRefreshCollStmt: refreshDatabaseCollation,
  AlterDatabaseSetStmt: alterDatabaseSettings,
  AlterDatabaseStmt: alterDatabase,
  AlterDefaultPrivilegesStmt: alterDefaultPrivileges,
  AlterDomainStmt: alterDomain,
  AlterEnumStmt: alterEnum,
  AlterExtensionStmt: updateExtension,
  AlterObjectSchemaStmt: setSchema,
  AlterOwnerStmt: alterOwner,
  AlterPolicyStmt: alterPolicy,
  AlterRoleSetStmt: alterRoleSettings,
  AlterRoleStmt: alterRole,
  AlterSeqStmt: alterSequence,
  AlterStatsStmt: alterStatistics,
  AlterTableStmt: alterTable,
  CheckPointStmt: checkpoint,
  ClusterStmt: cluster,
  CommentStmt: comment,
  CompositeTypeStmt: createCompositeType,
  CopyStmt: copy,
  CreateDomainStmt: createDomain,
  CreateEnumStmt: createEnum,
  CreateExtensionStmt: createExtension,
  CreatePolicyStmt: createPolicy,
  CreateRangeStmt: createRange,
  CreateRoleStmt: createRole,
  CreateSchemaStmt: createSchema,
  CreateSeqStmt: createSequence,
  CreateStatsStmt: createStatistics,
  CreateStmt: createTable,
  CreateTableAsStmt: createTableAs,
  CreateTrigStmt: createTrigger,
  DefineStmt: define,
  DropOwnedStmt: dropOwned,
  DropRoleStmt: dropRoles,
  DropStmt: drop,
  DropSubscriptionStmt: dropSubscription,
  DropTableSpaceStmt: dropTablespace,
  DropUserMappingStmt: dropUserMapping,
  GrantRoleStmt: grantRole,
  GrantStmt: grant,
  IndexStmt: createIndexCommand,
  LockStmt: lockTables,
  ReassignOwnedStmt: reassignOwned,
  RefreshMatViewStmt: refreshMaterializedView,
  ReindexStmt: reindex,
  RenameStmt: rename,
  SelectStmt: selectInto,
  TruncateStmt: truncate,
  VacuumStmt: vacuum,
  ViewStmt: createView,
};
