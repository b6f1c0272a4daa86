import { requirePrivilege } from '../../catalog/privileges.js';
import {
  relationNoun,
  type ForeignKey,
  type Relation,
  type Table,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { fireTruncateTriggers, requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { nodesAs, type TruncateStmt } from '../../syntax/nodes.js';
import { requireOwner } from '../access/ownership.js';
import { amend, current } from '../catalog-edits.js';
import { isPartitioned, notA } from '../kinds.js';
import { forbidSystemCatalog, lookupRelation, tableAt } from '../lookup.js';
import { notify } from '../notices.js';
import { partitionTree } from '../relations/partition-tree.js';
import { keysReferencing } from '../relations/parts.js';
import { replaceRows } from '../relations/rows.js';

export function truncate(cx: ExecutionContext, node: TruncateStmt): string {
  const tables: Table[] = [];
  const add = (table: Table): void => {
    if (tables.some(({ oid }) => oid === table.oid)) return;
    cx.transaction.lockRelation(table, LOCK_MODE.accessExclusive);
    requireNoPendingTriggers(cx, table, 'TRUNCATE');
    tables.push(table);
  };
  for (const name of nodesAs(node.relations, 'RangeVar')) {
    const table = truncatable(cx, lookupRelation(cx, name));
    if (!name.inh && isPartitioned(table)) {
      throw sqlError('wrong_object_type', 'cannot truncate only a partitioned table', {
        hint: 'Do not specify the ONLY keyword, or use TRUNCATE ONLY on the partitions directly.',
      });
    }
    partitionTree(cx, table).forEach(add);
  }
  while (node.behavior === 'DROP_CASCADE' && referenceFromOutside(cx, tables)) {
    const referencing = new Set(
      tables.flatMap((table) => keysReferencing(cx, table).map(({ on }) => on)),
    );
    for (const oid of [...referencing].sort((a, b) => a - b)) {
      if (tables.some((table) => table.oid === oid)) continue;
      notify(cx, `truncate cascades to table "${tableAt(cx, oid).name}"`);
      add(truncatable(cx, tableAt(cx, oid)));
    }
  }
  forbidReferencesFromOutside(cx, tables);
  const sequences = node.restart_seqs
    ? tables.flatMap((table) => cx.catalog.sequencesOwnedBy(table.oid))
    : [];
  for (const sequence of sequences) requireOwner(cx, sequence);
  for (const table of tables) fireTruncateTriggers(cx, table, 'BEFORE');
  for (const table of tables) replaceRows(cx, table, []);
  for (const sequence of sequences)
    amend(cx, sequence, { storage: cx.newOid(), initial: { last: sequence.start, called: false } });
  for (const table of tables) fireTruncateTriggers(cx, current(cx, table), 'AFTER');
  return 'TRUNCATE TABLE';
}

function truncatable(cx: ExecutionContext, relation: Relation): Table {
  if (relationNoun(relation) === 'table') forbidSystemCatalog(cx, relation);
  if (relation.variant !== 'table') throw notA(relation, 'table');
  requirePrivilege(cx.catalog, cx.currentRole, relation, 'TRUNCATE');
  return relation;
}

export function referenceFromOutside(
  cx: ExecutionContext,
  tables: readonly Table[],
): { key: ForeignKey; target: Table } | undefined {
  for (const target of tables) {
    const key = keysReferencing(cx, target).find(({ on }) => !tables.some(({ oid }) => oid === on));
    if (key) return { key, target };
  }
  return undefined;
}

function forbidReferencesFromOutside(cx: ExecutionContext, tables: readonly Table[]): void {
  const reference = referenceFromOutside(cx, tables);
  if (!reference) return;
  const { name } = tableAt(cx, reference.key.on);
  throw sqlError(
    'feature_not_supported',
    'cannot truncate a table referenced in a foreign key constraint',
    {
      detail: `Table "${name}" references "${reference.target.name}".`,
      hint: `Truncate table "${name}" at the same time, or use TRUNCATE ... CASCADE.`,
    },
  );
}
