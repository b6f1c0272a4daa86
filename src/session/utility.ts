import type { Command, Commands } from '../commands/command.js';
import { CURSOR_COMMANDS } from '../commands/cursors/index.js';
import { DDL_COMMANDS } from '../commands/index.js';
import { PREPARED_COMMANDS } from '../commands/prepared/index.js';
import { ROUTINE_COMMANDS } from '../commands/routines/index.js';
import { unsupported } from '../errors/sql-error.js';
import type { Invocation, Outcome } from '../execute/context.js';
import { withNewSnapshot } from '../execute/snapshots.js';
import { requireWritableTransaction } from '../execute/writes/api.js';
import { commandName } from '../syntax/command-names.js';
import { nodeAs, tagOf, type NodeTag } from '../syntax/nodes.js';
import type { ParsedStatement } from '../syntax/parser.js';
import { placeError } from '../syntax/positions.js';
import { SESSION_COMMANDS } from './commands.js';
import type { Connection } from './connection.js';
import { DATABASE_COMMANDS } from './databases.js';

const COMMANDS: Commands = {
  ...DDL_COMMANDS,
  ...ROUTINE_COMMANDS,
  ...CURSOR_COMMANDS,
  ...PREPARED_COMMANDS,
  ...SESSION_COMMANDS,
  ...DATABASE_COMMANDS,
};

/** These take no snapshot, so the isolation level can still be set after them. */
const WITHOUT_SNAPSHOT: readonly NodeTag[] = [
  'VariableSetStmt',
  'VariableShowStmt',
  'ConstraintsSetStmt',
  'LockStmt',
  'FetchStmt',
  'ListenStmt',
  'UnlistenStmt',
  'NotifyStmt',
  'CheckPointStmt',
];

const ALLOWED_WHEN_READ_ONLY: readonly NodeTag[] = [
  ...WITHOUT_SNAPSHOT,
  ...([
    'CallStmt',
    'DoStmt',
    'CopyStmt',
    'DeclareCursorStmt',
    'ClosePortalStmt',
    'PrepareStmt',
    'ExecuteStmt',
    'DeallocateStmt',
    'DiscardStmt',
    'ExplainStmt',
    'VacuumStmt',
    'ClusterStmt',
    'ReindexStmt',
  ] as const),
];

/** No rollback undoes these, so a statement whose routine has run one cannot start again. */
const IRREVERSIBLE: readonly NodeTag[] = ['PrepareStmt', 'DeallocateStmt', 'DiscardStmt'];

/** Runs a statement that has no plan, through its entry in the tables of commands. */
export function runUtility(
  cx: Connection,
  statement: ParsedStatement,
  invocation: Invocation,
): Outcome {
  const tag = tagOf(statement.node);
  const command = COMMANDS[tag] as Command<NodeTag> | undefined;
  try {
    if (!command) throw unsupported(commandName(statement));
    if (cx.transaction.readOnly && !ALLOWED_WHEN_READ_ONLY.includes(tag))
      requireWritableTransaction(cx, commandName(statement));
    if (invocation.origin === 'internal' && IRREVERSIBLE.includes(tag)) cx.irreversibleCount++;
    const run = (): Outcome | string =>
      command(cx, nodeAs(statement.node, tag)!, { ...invocation, statement });
    const result = WITHOUT_SNAPSHOT.includes(tag) ? run() : withNewSnapshot(cx, run);
    return typeof result === 'string' ? { tag: result } : result;
  } catch (error) {
    throw placeError(error, statement.source, invocation.origin);
  }
}
