import type { Table, Trigger } from '../../catalog/relations.js';
import { unsupported } from '../../errors/sql-error.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import {
  nodeAs,
  type AlterTableCmd,
  type AlterTableType,
  type PartitionCmd,
} from '../../syntax/nodes.js';
import { roleFor } from '../access/authority.js';
import { amend } from '../catalog-edits.js';
import { alterConstraint, requireConstraint, validateConstraint } from '../constraints/changes.js';
import { dropNotNull, setNotNull } from '../constraints/not-null.js';
import { attachIndex } from '../indexes/partitioned.js';
import type { RelationClass } from '../kinds.js';
import { markClustered } from '../maintenance/cluster.js';
import { alterRelationOwner } from '../objects/owner.js';
import { attachPartition } from '../partitions/attach.js';
import { detachPartition, finalizeDetach } from '../partitions/detach.js';
import { checkTableMethod, checkTablespace } from '../relations/storage-options.js';
import { enableTriggers } from '../triggers/triggers.js';
import type { Alteration, NamedCommand, Pass } from './alteration.js';
import { alterColumnType } from './column-type.js';
import {
  addColumn,
  alterColumnDefault,
  dropColumn,
  dropExpression,
  setExpression,
} from './columns.js';
import { dropNamedConstraint, enableAllTriggers, scheduleConstraints } from './constraints.js';
import { addIdentity, dropIdentity, setIdentity } from './identity.js';
import {
  changeOptions,
  makeTyped,
  makeUntyped,
  setPersistence,
  setReplicaIdentity,
  setStatisticsTarget,
  tuneColumn,
} from './properties.js';

interface Action {
  /** The action's name in error messages. */
  readonly name: string;
  /** The kinds of relation that allow the action. Absent if all do. */
  readonly on?: readonly RelationClass[];
  /**
   * When the action runs; the default is `other`. One that runs `at once` sees the relation
   * unchanged, and schedules its own steps.
   */
  readonly pass?: Pass | 'at once';
  /** The default is ACCESS EXCLUSIVE. */
  readonly lock?: LockMode;
  run(alteration: Alteration, command: AlterTableCmd): void;
}

const TABLES: readonly RelationClass[] = ['table', 'partitionedTable'];
const WITH_DEFAULTS: readonly RelationClass[] = [...TABLES, 'view'];
const WITH_COLUMNS: readonly RelationClass[] = [...TABLES, 'composite'];
const WITH_ROWS: readonly RelationClass[] = [...TABLES, 'materializedView'];
const WITH_STORAGE: readonly RelationClass[] = [...WITH_ROWS, 'index', 'partitionedIndex'];
const WITH_OPTIONS: readonly RelationClass[] = [...WITH_ROWS, 'view', 'index'];

const { shareUpdateExclusive, shareRowExclusive } = LOCK_MODE;

const tableFlag = (name: string, changes: Partial<Table>): Action => ({
  name,
  on: TABLES,
  run: ({ cx, table }) => {
    amend(cx, table, changes);
  },
});

const triggerState = (name: string, state: Trigger['enabled']): Action => ({
  name,
  on: TABLES,
  lock: shareRowExclusive,
  run: ({ cx, table, recurse }, command) => enableTriggers(cx, table, command.name, state, recurse),
});

const partitionCommand = ({ def }: AlterTableCmd): PartitionCmd => nodeAs(def, 'PartitionCmd')!;

function withName(run: (alteration: Alteration, command: NamedCommand) => void): Action['run'] {
  return (alteration, command) => run(alteration, { ...command, name: command.name! });
}

const ACTIONS: Partial<Record<AlterTableType, Action>> = {
  AT_AddColumn: { name: 'ADD COLUMN', on: WITH_COLUMNS, pass: 'add columns', run: addColumn },
  AT_DropColumn: { name: 'DROP COLUMN', on: WITH_COLUMNS, pass: 'drop', run: withName(dropColumn) },
  AT_AlterColumnType: {
    name: 'ALTER COLUMN ... SET DATA TYPE',
    on: WITH_COLUMNS,
    pass: 'at once',
    run: withName(alterColumnType),
  },
  AT_ColumnDefault: {
    name: 'ALTER COLUMN ... SET DEFAULT',
    on: WITH_DEFAULTS,
    pass: 'at once',
    run: withName(alterColumnDefault),
  },
  AT_SetNotNull: {
    name: 'ALTER COLUMN ... SET NOT NULL',
    on: TABLES,
    pass: 'not null',
    run: withName(({ cx, table, checks, recurse }, { name }) =>
      setNotNull(cx, table, name, checks, recurse),
    ),
  },
  AT_DropNotNull: {
    name: 'ALTER COLUMN ... DROP NOT NULL',
    on: TABLES,
    pass: 'drop',
    run: withName(({ cx, table, recurse }, { name }) => dropNotNull(cx, table, name, recurse)),
  },
  AT_SetExpression: {
    name: 'ALTER COLUMN ... SET EXPRESSION',
    on: TABLES,
    pass: 'set expressions',
    run: withName(setExpression),
  },
  AT_DropExpression: {
    name: 'ALTER COLUMN ... DROP EXPRESSION',
    on: TABLES,
    pass: 'drop',
    run: withName(dropExpression),
  },
  AT_AddIdentity: {
    name: 'ALTER COLUMN ... ADD IDENTITY',
    on: WITH_DEFAULTS,
    pass: 'add the rest',
    run: withName(addIdentity),
  },
  AT_SetIdentity: { name: 'ALTER COLUMN ... SET', on: WITH_DEFAULTS, run: withName(setIdentity) },
  AT_DropIdentity: {
    name: 'ALTER COLUMN ... DROP IDENTITY',
    on: WITH_DEFAULTS,
    pass: 'drop',
    run: withName(dropIdentity),
  },
  AT_SetStatistics: {
    name: 'ALTER COLUMN ... SET STATISTICS',
    on: WITH_STORAGE,
    lock: shareUpdateExclusive,
    run: setStatisticsTarget,
  },
  AT_SetOptions: {
    name: 'ALTER COLUMN ... SET',
    on: WITH_ROWS,
    lock: shareUpdateExclusive,
    run: withName(tuneColumn),
  },
  AT_ResetOptions: {
    name: 'ALTER COLUMN ... RESET',
    on: WITH_ROWS,
    lock: shareUpdateExclusive,
    run: withName(tuneColumn),
  },
  AT_SetStorage: { name: 'ALTER COLUMN ... SET STORAGE', on: WITH_ROWS, run: withName(tuneColumn) },
  AT_SetCompression: {
    name: 'ALTER COLUMN ... SET COMPRESSION',
    on: WITH_ROWS,
    run: withName(tuneColumn),
  },
  AT_AddConstraint: {
    name: 'ADD CONSTRAINT',
    on: TABLES,
    pass: 'add constraints',
    run: (alteration, { def }) => scheduleConstraints(alteration, [nodeAs(def, 'Constraint')!]),
  },
  AT_DropConstraint: {
    name: 'DROP CONSTRAINT',
    on: TABLES,
    pass: 'drop',
    run: withName(dropNamedConstraint),
  },
  AT_AlterConstraint: {
    name: 'ALTER CONSTRAINT',
    on: TABLES,
    run: ({ cx, table, checks, recurse }, { def }) =>
      alterConstraint(cx, table, nodeAs(def, 'ATAlterConstraint')!, checks, recurse),
  },
  AT_ValidateConstraint: {
    name: 'VALIDATE CONSTRAINT',
    on: TABLES,
    lock: shareUpdateExclusive,
    run: withName(({ cx, table, checks, recurse }, { name }) =>
      validateConstraint(cx, table, requireConstraint(cx, table, name), checks, recurse),
    ),
  },
  AT_ChangeOwner: {
    name: 'OWNER TO',
    run: ({ cx, relation }, { newowner }) =>
      alterRelationOwner(cx, relation, roleFor(cx, newowner!)),
  },
  AT_ClusterOn: {
    name: 'CLUSTER ON',
    on: WITH_ROWS,
    lock: shareUpdateExclusive,
    run: ({ cx, relation }, { name }) => markClustered(cx, relation, name),
  },
  AT_DropCluster: {
    name: 'SET WITHOUT CLUSTER',
    on: WITH_ROWS,
    lock: shareUpdateExclusive,
    run: ({ cx, relation }) => markClustered(cx, relation, undefined),
  },
  AT_SetLogged: {
    name: 'SET LOGGED',
    on: ['table', 'sequence'],
    run: ({ cx, relation }) => setPersistence(cx, relation, 'permanent'),
  },
  AT_SetUnLogged: {
    name: 'SET UNLOGGED',
    on: ['table', 'sequence'],
    run: ({ cx, relation }) => setPersistence(cx, relation, 'unlogged'),
  },
  AT_DropOids: tableFlag('SET WITHOUT OIDS', {}),
  AT_SetAccessMethod: {
    name: 'SET ACCESS METHOD',
    on: WITH_ROWS,
    run: (_, { name }) => checkTableMethod(name),
  },
  AT_SetTableSpace: {
    name: 'SET TABLESPACE',
    on: WITH_STORAGE,
    run: (_, { name }) => checkTablespace(name),
  },
  AT_SetRelOptions: {
    name: 'SET',
    on: WITH_OPTIONS,
    lock: shareUpdateExclusive,
    run: changeOptions,
  },
  AT_ResetRelOptions: {
    name: 'RESET',
    on: WITH_OPTIONS,
    lock: shareUpdateExclusive,
    run: changeOptions,
  },
  AT_ReplicaIdentity: { name: 'REPLICA IDENTITY', on: WITH_ROWS, run: setReplicaIdentity },
  AT_EnableTrig: triggerState('ENABLE TRIGGER', 'origin'),
  AT_EnableAlwaysTrig: triggerState('ENABLE ALWAYS TRIGGER', 'always'),
  AT_EnableReplicaTrig: triggerState('ENABLE REPLICA TRIGGER', 'replica'),
  AT_DisableTrig: triggerState('DISABLE TRIGGER', 'disabled'),
  AT_EnableTrigUser: triggerState('ENABLE TRIGGER USER', 'origin'),
  AT_DisableTrigUser: triggerState('DISABLE TRIGGER USER', 'disabled'),
  AT_EnableTrigAll: {
    ...triggerState('ENABLE TRIGGER ALL', 'origin'),
    run: (alteration) => enableAllTriggers(alteration, true),
  },
  AT_DisableTrigAll: {
    ...triggerState('DISABLE TRIGGER ALL', 'disabled'),
    run: (alteration) => enableAllTriggers(alteration, false),
  },
  AT_EnableRowSecurity: tableFlag('ENABLE ROW SECURITY', { rowSecurity: true }),
  AT_DisableRowSecurity: tableFlag('DISABLE ROW SECURITY', { rowSecurity: false }),
  AT_ForceRowSecurity: tableFlag('FORCE ROW SECURITY', { forceRowSecurity: true }),
  AT_NoForceRowSecurity: tableFlag('NO FORCE ROW SECURITY', { forceRowSecurity: false }),
  AT_AddOf: { name: 'OF', on: TABLES, run: makeTyped },
  AT_DropOf: { name: 'NOT OF', on: TABLES, run: makeUntyped },
  AT_AttachPartition: {
    name: 'ATTACH PARTITION',
    on: ['partitionedTable', 'partitionedIndex'],
    lock: shareUpdateExclusive,
    run: ({ cx, relation, table, checks }, command) =>
      relation.variant === 'index'
        ? attachIndex(cx, relation, partitionCommand(command))
        : attachPartition(cx, table, partitionCommand(command), checks),
  },
  AT_DetachPartition: {
    name: 'DETACH PARTITION',
    on: ['partitionedTable'],
    run: ({ cx, table }, command) => detachPartition(cx, table, partitionCommand(command)),
  },
  AT_DetachPartitionFinalize: {
    name: 'DETACH PARTITION ... FINALIZE',
    on: ['partitionedTable'],
    run: ({ cx, table }, command) => finalizeDetach(cx, table, partitionCommand(command)),
  },
};

export function actionFor({ subtype, def }: AlterTableCmd): Action {
  const action = ACTIONS[subtype];
  if (!action) throw unsupported(missingFeature(subtype));
  return nodeAs(def, 'Constraint')?.contype === 'CONSTR_FOREIGN'
    ? { ...action, lock: shareRowExclusive }
    : action;
}

function missingFeature(subtype: AlterTableType): string {
  if (subtype.endsWith('Inherit')) return 'table inheritance (INHERIT)';
  return subtype.endsWith('Rule') ? 'ALTER TABLE ... RULE' : 'ALTER TABLE ... OPTIONS';
}
