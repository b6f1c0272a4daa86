/**
 * The types of the raw parse tree. `@pgsql/types` makes every field optional; these are the same
 * types with the fields of `required-fields.ts` required, at every depth.
 */
import type { Node as LooseNode } from '@pgsql/types';
import type { REQUIRED_FIELDS } from './required-fields.js';

export type * from '@pgsql/types/enums.js';

/** The library's struct for each tag. */
type Loose = { [Each in LooseNode as keyof Each]: Each[keyof Each] };

export type NodeTag = keyof Loose;

/** A struct wrapped in its tag, such as `{ ColumnRef: { fields } }`. */
export type Node = { [Tag in NodeTag]: { [Key in Tag]: Strict[Key] } }[NodeTag];

/** The struct that a tag wraps. As a conditional type it is opaque, and cheap, in generic code. */
export type NodeOf<Tag extends NodeTag> = Tag extends unknown ? Strict[Tag] : never;

type Strict = {
  [Tag in NodeTag]: Require<Loose[Tag], RequiredIn<Tag>> extends infer Struct
    ? { [Field in keyof Struct]: StrictValue<Exclude<Struct[Field], undefined>> }
    : never;
};

type RequiredIn<Tag> = Tag extends keyof typeof REQUIRED_FIELDS
  ? (typeof REQUIRED_FIELDS)[Tag][number]
  : never;

type Require<Struct, Field> = Omit<Struct, Field & string> &
  Required<Pick<Struct, Field & keyof Struct>>;

/** A field holds a scalar, a list of nodes, a node, or a struct embedded without its tag. */
type StrictValue<Value> = [Value] extends [string | number | bigint | boolean]
  ? Value
  : [Value] extends [unknown[]]
    ? Node[]
    : [keyof Value] extends [never]
      ? Node
      : Strict[TagOfStruct<Value>];

/** Structs whose fields are all optional are assignable to each other, so compare field names. */
type TagOfStruct<Struct> = {
  [Tag in NodeTag]: [keyof Struct, keyof Loose[Tag]] extends [keyof Loose[Tag], keyof Struct]
    ? Tag
    : never;
}[NodeTag];

// The structs that other folders refer to by name.
export type A_ArrayExpr = NodeOf<'A_ArrayExpr'>;
export type A_Const = NodeOf<'A_Const'>;
export type A_Expr = NodeOf<'A_Expr'>;
export type A_Indices = NodeOf<'A_Indices'>;
export type A_Indirection = NodeOf<'A_Indirection'>;
export type Alias = NodeOf<'Alias'>;
export type AlterCollationStmt = NodeOf<'AlterCollationStmt'>;
export type AlterDatabaseRefreshCollStmt = NodeOf<'AlterDatabaseRefreshCollStmt'>;
export type AlterDatabaseSetStmt = NodeOf<'AlterDatabaseSetStmt'>;
export type AlterDatabaseStmt = NodeOf<'AlterDatabaseStmt'>;
export type AlterDefaultPrivilegesStmt = NodeOf<'AlterDefaultPrivilegesStmt'>;
export type AlterDomainStmt = NodeOf<'AlterDomainStmt'>;
export type AlterEnumStmt = NodeOf<'AlterEnumStmt'>;
export type AlterExtensionStmt = NodeOf<'AlterExtensionStmt'>;
export type AlterObjectSchemaStmt = NodeOf<'AlterObjectSchemaStmt'>;
export type AlterOwnerStmt = NodeOf<'AlterOwnerStmt'>;
export type AlterPolicyStmt = NodeOf<'AlterPolicyStmt'>;
export type AlterRoleSetStmt = NodeOf<'AlterRoleSetStmt'>;
export type AlterRoleStmt = NodeOf<'AlterRoleStmt'>;
export type AlterSeqStmt = NodeOf<'AlterSeqStmt'>;
export type AlterStatsStmt = NodeOf<'AlterStatsStmt'>;
export type AlterTableCmd = NodeOf<'AlterTableCmd'>;
export type AlterTableStmt = NodeOf<'AlterTableStmt'>;
export type ATAlterConstraint = NodeOf<'ATAlterConstraint'>;
export type BooleanTest = NodeOf<'BooleanTest'>;
export type BoolExpr = NodeOf<'BoolExpr'>;
export type CaseExpr = NodeOf<'CaseExpr'>;
export type ClusterStmt = NodeOf<'ClusterStmt'>;
export type CoalesceExpr = NodeOf<'CoalesceExpr'>;
export type CollateClause = NodeOf<'CollateClause'>;
export type ColumnDef = NodeOf<'ColumnDef'>;
export type ColumnRef = NodeOf<'ColumnRef'>;
export type CommentStmt = NodeOf<'CommentStmt'>;
export type CommonTableExpr = NodeOf<'CommonTableExpr'>;
export type CompositeTypeStmt = NodeOf<'CompositeTypeStmt'>;
export type Constraint = NodeOf<'Constraint'>;
export type CopyStmt = NodeOf<'CopyStmt'>;
export type CreateDomainStmt = NodeOf<'CreateDomainStmt'>;
export type CreateEnumStmt = NodeOf<'CreateEnumStmt'>;
export type CreateExtensionStmt = NodeOf<'CreateExtensionStmt'>;
export type CreateFunctionStmt = NodeOf<'CreateFunctionStmt'>;
export type CreatePolicyStmt = NodeOf<'CreatePolicyStmt'>;
export type CreateRangeStmt = NodeOf<'CreateRangeStmt'>;
export type CreateRoleStmt = NodeOf<'CreateRoleStmt'>;
export type CreateSchemaStmt = NodeOf<'CreateSchemaStmt'>;
export type CreateSeqStmt = NodeOf<'CreateSeqStmt'>;
export type CreateStatsStmt = NodeOf<'CreateStatsStmt'>;
export type CreateStmt = NodeOf<'CreateStmt'>;
export type CreateTableAsStmt = NodeOf<'CreateTableAsStmt'>;
export type CreateTrigStmt = NodeOf<'CreateTrigStmt'>;
export type DefElem = NodeOf<'DefElem'>;
export type DefineStmt = NodeOf<'DefineStmt'>;
export type DeleteStmt = NodeOf<'DeleteStmt'>;
export type DropOwnedStmt = NodeOf<'DropOwnedStmt'>;
export type DropRoleStmt = NodeOf<'DropRoleStmt'>;
export type DropStmt = NodeOf<'DropStmt'>;
export type DropSubscriptionStmt = NodeOf<'DropSubscriptionStmt'>;
export type DropTableSpaceStmt = NodeOf<'DropTableSpaceStmt'>;
export type DropUserMappingStmt = NodeOf<'DropUserMappingStmt'>;
export type ExecuteStmt = NodeOf<'ExecuteStmt'>;
export type FuncCall = NodeOf<'FuncCall'>;
export type FunctionParameter = NodeOf<'FunctionParameter'>;
export type GrantRoleStmt = NodeOf<'GrantRoleStmt'>;
export type GrantStmt = NodeOf<'GrantStmt'>;
export type GroupingFunc = NodeOf<'GroupingFunc'>;
export type IndexElem = NodeOf<'IndexElem'>;
export type IndexStmt = NodeOf<'IndexStmt'>;
export type InsertStmt = NodeOf<'InsertStmt'>;
export type IntoClause = NodeOf<'IntoClause'>;
export type JoinExpr = NodeOf<'JoinExpr'>;
export type JsonAggConstructor = NodeOf<'JsonAggConstructor'>;
export type JsonArrayQueryConstructor = NodeOf<'JsonArrayQueryConstructor'>;
export type JsonFormat = NodeOf<'JsonFormat'>;
export type JsonIsPredicate = NodeOf<'JsonIsPredicate'>;
export type JsonKeyValue = NodeOf<'JsonKeyValue'>;
export type JsonOutput = NodeOf<'JsonOutput'>;
export type JsonParseExpr = NodeOf<'JsonParseExpr'>;
export type JsonSerializeExpr = NodeOf<'JsonSerializeExpr'>;
export type JsonValueExpr = NodeOf<'JsonValueExpr'>;
export type LockingClause = NodeOf<'LockingClause'>;
export type LockStmt = NodeOf<'LockStmt'>;
export type MergeStmt = NodeOf<'MergeStmt'>;
export type MergeWhenClause = NodeOf<'MergeWhenClause'>;
export type MultiAssignRef = NodeOf<'MultiAssignRef'>;
export type NullTest = NodeOf<'NullTest'>;
export type ObjectWithArgs = NodeOf<'ObjectWithArgs'>;
export type OnConflictClause = NodeOf<'OnConflictClause'>;
export type ParamRef = NodeOf<'ParamRef'>;
export type PartitionBoundSpec = NodeOf<'PartitionBoundSpec'>;
export type PartitionCmd = NodeOf<'PartitionCmd'>;
export type PartitionElem = NodeOf<'PartitionElem'>;
export type PartitionSpec = NodeOf<'PartitionSpec'>;
export type RangeFunction = NodeOf<'RangeFunction'>;
export type RangeSubselect = NodeOf<'RangeSubselect'>;
export type RangeTableSample = NodeOf<'RangeTableSample'>;
export type RangeVar = NodeOf<'RangeVar'>;
export type RawStmt = NodeOf<'RawStmt'>;
export type ReassignOwnedStmt = NodeOf<'ReassignOwnedStmt'>;
export type RefreshMatViewStmt = NodeOf<'RefreshMatViewStmt'>;
export type ReindexStmt = NodeOf<'ReindexStmt'>;
export type RenameStmt = NodeOf<'RenameStmt'>;
export type ResTarget = NodeOf<'ResTarget'>;
export type ReturningClause = NodeOf<'ReturningClause'>;
export type RoleSpec = NodeOf<'RoleSpec'>;
export type RowExpr = NodeOf<'RowExpr'>;
export type SelectStmt = NodeOf<'SelectStmt'>;
export type SortBy = NodeOf<'SortBy'>;
export type SQLValueFunction = NodeOf<'SQLValueFunction'>;
export type StatsElem = NodeOf<'StatsElem'>;
export type SubLink = NodeOf<'SubLink'>;
export type TableLikeClause = NodeOf<'TableLikeClause'>;
export type TransactionStmt = NodeOf<'TransactionStmt'>;
export type TruncateStmt = NodeOf<'TruncateStmt'>;
export type TypeCast = NodeOf<'TypeCast'>;
export type TypeName = NodeOf<'TypeName'>;
export type UpdateStmt = NodeOf<'UpdateStmt'>;
export type VacuumStmt = NodeOf<'VacuumStmt'>;
export type VariableSetStmt = NodeOf<'VariableSetStmt'>;
export type ViewStmt = NodeOf<'ViewStmt'>;
export type WindowDef = NodeOf<'WindowDef'>;
export type WithClause = NodeOf<'WithClause'>;
