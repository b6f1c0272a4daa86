import { isSuperuser } from '../../catalog/privileges.js';
import { ownColumnsIn } from '../../catalog/references.js';
import type { Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { internalTriggers } from '../../introspection/internal-triggers.js';
import {
  stringsOf,
  type Constraint as ConstraintNode,
  type ConstrType,
} from '../../syntax/nodes.js';
import { amend } from '../catalog-edits.js';
import { dropConstraint, missingConstraint } from '../constraints/changes.js';
import { addCheck } from '../constraints/checks.js';
import { addForeignKey } from '../constraints/foreign-keys.js';
import {
  addKey,
  addKeyUsingIndex,
  checkedKeys,
  indexForKey,
  requireNotNullForKey,
} from '../constraints/keys.js';
import { addNotNull } from '../constraints/not-null.js';
import { constraintNamed } from '../naming.js';
import { failOrSkip } from '../notices.js';
import { keysReferencing } from '../relations/parts.js';
import { enableTriggers } from '../triggers/triggers.js';
import type { Alteration, NamedCommand } from './alteration.js';

/**
 * Each kind of constraint is added in a pass of its own, so that a foreign key can use a key
 * written after it.
 */
export function scheduleConstraints(
  alteration: Alteration,
  nodes: readonly ConstraintNode[],
): void {
  const { cx, checks, recurse } = alteration;
  for (const key of checkedKeys(nodes, alteration.table.name)) {
    const index = key.indexname === undefined ? undefined : indexForKey(cx, alteration.table, key);
    if (key.contype === 'CONSTR_PRIMARY') {
      const names = index
        ? ownColumnsIn(index.keys).map((column) => alteration.table.columns[column].name)
        : stringsOf(key.keys);
      for (const name of names)
        alteration.schedule('not null', () =>
          requireNotNullForKey(cx, alteration.table, name, checks, recurse),
        );
    }
    if (index)
      alteration.schedule('adopt indexes', () =>
        addKeyUsingIndex(cx, alteration.table, index, key),
      );
    else alteration.schedule('add indexes', () => addKey(cx, alteration.table, key, recurse));
  }
  const ofType = (type: ConstrType): ConstraintNode[] =>
    nodes.filter(({ contype }) => contype === type);
  for (const node of ofType('CONSTR_NOTNULL'))
    alteration.schedule('not null', () => addNotNull(cx, alteration.table, node, checks, recurse));
  for (const node of ofType('CONSTR_CHECK'))
    alteration.schedule('add the rest', () =>
      addCheck(cx, alteration.table, node, checks, recurse),
    );
  for (const node of ofType('CONSTR_FOREIGN'))
    alteration.schedule('add the rest', () =>
      addForeignKey(cx, alteration.table, node, checks, recurse),
    );
}

export function dropNamedConstraint(
  { cx, table, recurse }: Alteration,
  command: NamedCommand,
): void {
  const constraint = constraintNamed(cx, table.oid, command.name);
  if (constraint)
    dropConstraint(cx, table, constraint, command.behavior === 'DROP_CASCADE', recurse);
  else
    failOrSkip(cx, command.missing_ok, 'undefined_object', missingConstraint(table, command.name));
}

/** ALL includes the hidden triggers through which PostgreSQL enforces foreign keys. */
export function enableAllTriggers(alteration: Alteration, enabled: boolean): void {
  const { cx } = alteration;
  for (const table of alteration.family() as Table[]) {
    const keys = [
      ...cx.catalog.constraintsOn(table.oid).filter(({ variant }) => variant === 'foreignKey'),
      ...keysReferencing(cx, table),
    ].filter(({ notEnforced }) => !notEnforced);
    if (keys.length === 0 && !table.suspendedKeys) continue;
    if (keys.length > 0 && !isSuperuser(cx.catalog, cx.currentRole)) {
      const { name } = internalTriggers(cx.catalog).find(({ on }) => on === table.oid)!;
      throw sqlError('insufficient_privilege', `permission denied: "${name}" is a system trigger`);
    }
    amend(cx, table, { suspendedKeys: enabled ? undefined : keys.map(({ oid }) => oid) });
  }
  enableTriggers(
    cx,
    alteration.table,
    undefined,
    enabled ? 'origin' : 'disabled',
    alteration.recurse,
  );
}
