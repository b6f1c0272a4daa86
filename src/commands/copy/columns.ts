import { hasColumnPrivilege, permissionDenied } from '../../catalog/privileges.js';
import type { Column, Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { stringsOf, type CopyStmt } from '../../syntax/nodes.js';
import { requireOpenable } from '../kinds.js';
import { lookupRelation } from '../lookup.js';
import { repeatedColumn } from '../relations/new-relation.js';
import type { ColumnChoice } from './options.js';

/**
 * The positions of the named columns, or with no names of all that can be copied. `table` is absent
 * for a query.
 */
function copiedColumns(
  columns: readonly Column[],
  names: readonly string[] | undefined,
  table?: string,
): number[] {
  if (!names)
    return columns.flatMap(({ dropped, generated }, position) =>
      dropped || generated ? [] : [position],
    );
  return names.map((name, at) => {
    const position = columns.findIndex((column) => column.name === name && !column.dropped);
    if (position < 0)
      throw sqlError(
        'undefined_column',
        `column "${name}" ${table === undefined ? '' : `of relation "${table}" `}does not exist`,
      );
    if (columns[position].generated) {
      throw sqlError('invalid_column_reference', `column "${name}" is a generated column`, {
        detail: 'Generated columns cannot be used in COPY.',
      });
    }
    if (names.indexOf(name) < at) throw repeatedColumn(name);
    return position;
  });
}

/** For each copied column, whether an option such as FORCE_QUOTE chose it. */
export function chosenColumns(
  option: string,
  choice: ColumnChoice,
  columns: readonly Column[],
  copied: readonly number[],
  table?: string,
): boolean[] {
  if (choice === undefined || choice === 'all') return copied.map(() => choice === 'all');
  const chosen = copiedColumns(columns, choice, table);
  const absent = chosen.find((position) => !copied.includes(position));
  if (absent !== undefined)
    throw sqlError(
      'invalid_column_reference',
      `${option} column "${columns[absent].name}" not referenced by COPY`,
    );
  return copied.map((position) => chosen.includes(position));
}

export function copyTarget(
  cx: ExecutionContext,
  node: CopyStmt,
): { relation: Relation; positions: number[] } {
  const relation = lookupRelation(cx, node.relation!);
  requireOpenable(cx, relation);
  const positions = copiedColumns(
    relation.columns,
    node.attlist && stringsOf(node.attlist),
    relation.name,
  );
  const privilege = node.is_from ? 'INSERT' : 'SELECT';
  const isPermitted = (position: number): boolean =>
    hasColumnPrivilege(cx.catalog, cx.currentRole, relation, position, privilege);
  if (!positions.every(isPermitted)) throw permissionDenied(relation);
  return { relation, positions };
}
