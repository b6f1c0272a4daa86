import { rangeVarName } from '../analyze/type-name.js';
import { releaseAdvisoryLocks } from '../builtins/system/advisory-locks.js';
import { Mailbox } from '../builtins/system/notifications.js';
import { DrawnValues } from '../builtins/system/sequences.js';
import { unrecognizedSetting } from '../builtins/system/session-functions.js';
import { requireSchema } from '../catalog/namespace.js';
import type { SchemaMember } from '../catalog/objects.js';
import type { Constraint } from '../catalog/relations.js';
import type { Command, Commands } from '../commands/command.js';
import { explain } from '../commands/explain/index.js';
import { deallocateAll, PREPARED_COMMANDS } from '../commands/prepared/index.js';
import { settingText } from '../commands/setting-overrides.js';
import { dropTemporaryObjects } from '../commands/tables/temporary.js';
import { forbidInTransactionBlock } from '../commands/transaction-block.js';
import { notice, sqlError, type SqlError } from '../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../execute/context.js';
import { closeAllCursors } from '../execute/cursors/registry.js';
import { forgetKeptVersions } from '../execute/sharing/versions.js';
import { DeferredEvents } from '../execute/writes/deferred.js';
import { discardPlans } from '../languages/plpgsql/runtime/plan-cache.js';
import { nodeAs, nodesAs } from '../syntax/nodes.js';
import type { RangeVar, VariableSetStmt } from '../syntax/parse-tree.js';
import type { Oid } from '../types/value.js';
import { ProtocolStatements, showColumns } from './client-statement.js';
import type { Connection } from './connection.js';
import { setTransactionModes } from './transaction-block.js';

function warnOutsideBlock(cx: ExecutionContext, { origin }: Invocation, command: string): void {
  if (cx.inTransactionBlock || origin === 'internal') return;
  cx.report(
    notice(
      'WARNING',
      `${command} can only be used in transaction blocks`,
      undefined,
      'no_active_sql_transaction',
    ),
  );
}

/** No snapshot can be imported, as none can be exported. */
function snapshotRefusal({ transaction }: ExecutionContext, name: string): SqlError {
  if (transaction.hasRead)
    return sqlError(
      'active_sql_transaction',
      'SET TRANSACTION SNAPSHOT must be called before any query',
    );
  if (!transaction.isRepeatable) {
    const message =
      'a snapshot-importing transaction must have isolation level SERIALIZABLE or REPEATABLE READ';
    return sqlError('feature_not_supported', message);
  }
  return /^[\dA-F-]*$/.test(name)
    ? sqlError('undefined_object', `snapshot "${name}" does not exist`)
    : sqlError('invalid_parameter_value', `invalid snapshot identifier: "${name}"`);
}

const set: Command<'VariableSetStmt'> = (cx, node, invocation) => {
  const { kind, name = '', args = [] } = node;
  if (kind === 'VAR_RESET_ALL') cx.settings.resetAll();
  else if (kind !== 'VAR_SET_MULTI') setOne(cx, node, invocation);
  else if (name === 'TRANSACTION SNAPSHOT')
    throw snapshotRefusal(cx, nodeAs(args[0], 'A_Const')?.sval?.sval ?? '');
  else if (name === 'TRANSACTION') {
    warnOutsideBlock(cx, invocation, 'SET TRANSACTION');
    setTransactionModes(cx, args, '');
  } else setTransactionModes(cx, args, 'default_');
  return kind === 'VAR_RESET' || kind === 'VAR_RESET_ALL' ? 'RESET' : 'SET';
};

function setOne(cx: ExecutionContext, node: VariableSetStmt, invocation: Invocation): void {
  const { kind, name = '', is_local: isLocal } = node;
  if (isLocal) warnOutsideBlock(cx, invocation, 'SET LOCAL');
  const isReset = kind !== 'VAR_SET_VALUE' && kind !== 'VAR_SET_CURRENT';
  const isTransactionMode = name.startsWith('transaction_') && name !== 'transaction_timeout';
  if (isReset && isTransactionMode)
    throw sqlError('feature_not_supported', `parameter "${name}" cannot be reset`);
  cx.settings.set(name, settingText(cx, node), isLocal ? 'local' : 'session');
}

const show: Command<'VariableShowStmt'> = (cx, { name = '' }) => {
  const columns = showColumns(name);
  if (name === 'all')
    return {
      tag: 'SHOW',
      columns,
      rows: cx.settings.list().map((each) => [each.name, each.value, null]),
    };
  const value = cx.settings.find(name);
  if (value === undefined) throw unrecognizedSetting(name);
  return { tag: 'SHOW', columns, rows: [[value]] };
};

function constraintsNamed(cx: ExecutionContext, node: RangeVar, deferred: boolean): Oid[] {
  const { schema, name } = rangeVarName(cx, node);
  const schemaOf = ({ on }: Constraint): Oid => (cx.catalog.object(on) as SchemaMember).schema;
  const named = cx.catalog.named('constraint', name);
  const schemas = schema === undefined ? cx.searchPath.schemas : [requireSchema(cx, schema).oid];
  const matches = schemas
    .map((oid) => named.filter((each) => schemaOf(each) === oid))
    .find((list) => list.length > 0);
  if (!matches) throw sqlError('undefined_object', `constraint "${name}" does not exist`);
  if (deferred && matches.some(({ deferrable }) => !deferrable))
    throw sqlError('wrong_object_type', `constraint "${name}" is not deferrable`);
  return matches.map(({ oid }) => oid);
}

const setConstraints: Command<'ConstraintsSetStmt'> = (
  cx,
  { constraints, deferred = false },
  invocation,
) => {
  warnOutsideBlock(cx, invocation, 'SET CONSTRAINTS');
  cx.state(DeferredEvents).setMode(
    cx,
    constraints &&
      nodesAs(constraints, 'RangeVar').flatMap((node) => constraintsNamed(cx, node, deferred)),
    deferred,
  );
  return 'SET CONSTRAINTS';
};

const discard: Command<'DiscardStmt'> = (cx, { target = 'DISCARD_ALL' }, invocation) => {
  const all = target === 'DISCARD_ALL';
  if (all) {
    forbidInTransactionBlock(cx, invocation, 'DISCARD ALL');
    closeAllCursors(cx);
    cx.settings.set('session_authorization', undefined, 'session');
    cx.settings.resetAll();
    deallocateAll(cx);
    cx.state(ProtocolStatements).clear();
    cx.state(Mailbox).listen(cx, undefined, false);
    releaseAdvisoryLocks(cx, 'session');
  }
  if (all || target === 'DISCARD_PLANS') {
    discardPlans(cx);
    forgetKeptVersions(cx);
    (cx as Connection).startEpoch();
  }
  if (all || target === 'DISCARD_TEMP') dropTemporaryObjects(cx);
  if (all || target === 'DISCARD_SEQUENCES') cx.state(DrawnValues).forget();
  return target.replace('_', ' ');
};

/** DEALLOCATE also reaches the statements that were prepared through the protocol. */
const deallocate: Command<'DeallocateStmt'> = (cx, node, invocation) => {
  if (node.name === undefined) cx.state(ProtocolStatements).clear();
  else if (cx.state(ProtocolStatements).delete(node.name)) return 'DEALLOCATE';
  return PREPARED_COMMANDS.DeallocateStmt!(cx, node, invocation);
};

const listen: Command<'ListenStmt'> = (cx, { conditionname }) => {
  cx.state(Mailbox).listen(cx, conditionname, true);
  return 'LISTEN';
};

const unlisten: Command<'UnlistenStmt'> = (cx, { conditionname }) => {
  cx.state(Mailbox).listen(cx, conditionname, false);
  return 'UNLISTEN';
};

const notify: Command<'NotifyStmt'> = (cx, { conditionname = '', payload = '' }) => {
  cx.state(Mailbox).notify(cx, conditionname, payload);
  return 'NOTIFY';
};

/** The statements that concern the connection rather than the database. */
export const SESSION_COMMANDS: Commands = {
  VariableSetStmt: set,
  VariableShowStmt: show,
  ConstraintsSetStmt: setConstraints,
  DiscardStmt: discard,
  DeallocateStmt: deallocate,
  ExplainStmt: explain,
  ListenStmt: listen,
  UnlistenStmt: unlisten,
  NotifyStmt: notify,
};
