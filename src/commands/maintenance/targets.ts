import { hasPrivilege, hasPrivilegesOf, permissionDenied } from '../../catalog/privileges.js';
import {
  relationNoun,
  type MaterializedView,
  type Relation,
  type Table,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, nodesAs, type DefElem, type Node, type RangeVar } from '../../syntax/nodes.js';
import { notA } from '../kinds.js';
import { lookupRelation } from '../lookup.js';

export const PREDEFINED_ROLE = { checkpoint: 4544, maintain: 6337 } as const;

export function mayMaintain(cx: ExecutionContext, relation: Relation): boolean {
  return (
    hasPrivilege(cx.catalog, cx.currentRole, relation, 'MAINTAIN') ||
    hasPrivilegesOf(cx.catalog, cx.currentRole, PREDEFINED_ROLE.maintain)
  );
}

/** The options of a maintenance command. If one is repeated, the last counts. */
export function maintenanceOptions(
  command: string,
  nodes: readonly Node[] | undefined,
  known: readonly string[],
): Map<string, DefElem> {
  const options = nodesAs(nodes, 'DefElem');
  const unknown = options.find(({ defname }) => !known.includes(defname));
  if (unknown)
    throw sqlError('syntax_error', `unrecognized ${command} option "${unknown.defname}"`, {
      location: locationOf(unknown),
    });
  return new Map(options.map((option) => [option.defname, option]));
}

export function maintainedTable(cx: ExecutionContext, name: RangeVar): Table | MaterializedView {
  const relation = lookupRelation(cx, name);
  if (!['table', 'materialized view'].includes(relationNoun(relation)))
    throw notA(relation, 'table or materialized view');
  if (!mayMaintain(cx, relation)) throw permissionDenied(relation);
  return relation as Table | MaterializedView;
}
