/*
 * ALTER TABLE, which also serves ALTER INDEX, VIEW, SEQUENCE and TYPE. `actions.ts` gives each
 * subcommand's lock and pass. An `Alteration` runs the passes in order, and then checks the
 * existing rows against all that changed.
 */

import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import { nodeAs, nodesAs, type AlterTableStmt } from '../../syntax/nodes.js';
import { classOf, objectTypeWords, wrongKindOfRelation } from '../kinds.js';
import { claimRelation, lookupOrSkip } from '../lookup.js';
import { requireAlterableAs } from '../objects/members.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { actionFor } from './actions.js';
import { Alteration } from './alteration.js';

export function alterTable(
  cx: ExecutionContext,
  node: AlterTableStmt,
  invocation: Invocation,
): string {
  const tag = `ALTER ${objectTypeWords(node.objtype)}`;
  const commands = nodesAs(node.cmds, 'AlterTableCmd');
  if (commands.some(({ def }) => nodeAs(def, 'PartitionCmd')?.concurrent)) {
    forbidInTransactionBlock(cx, invocation, 'ALTER TABLE ... DETACH CONCURRENTLY');
  }
  const relation = lookupOrSkip(cx, node.relation, node.missing_ok);
  if (!relation) return tag;
  const actions = commands.map(actionFor);
  const locks = actions.map(({ lock }) => lock ?? LOCK_MODE.accessExclusive);
  claimRelation(cx, relation, Math.max(...locks) as LockMode);
  requireAlterableAs(relation, node.objtype);
  const alteration = new Alteration(cx, relation, !!node.relation.inh, invocation);
  for (const each of alteration.family())
    if (each.variant === 'table') requireNoPendingTriggers(cx, each, 'ALTER TABLE');
  commands.forEach((command, at) => {
    const { name, on, pass, run } = actions[at];
    if (on && !on.includes(classOf(cx, relation))) {
      throw wrongKindOfRelation(
        cx,
        relation,
        `ALTER action ${name} cannot be performed on relation "${relation.name}"`,
      );
    }
    if (pass === 'at once') run(alteration, command);
    else alteration.schedule(pass ?? 'other', () => run(alteration, command));
  });
  alteration.run();
  return tag;
}
