import { columnIndex, type Column } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { itemsOf, nodeAs } from '../../syntax/nodes.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { notNullOn } from '../constraints/not-null.js';
import { dropObjects } from '../drop/cascade.js';
import { isPartition, isPartitioned } from '../kinds.js';
import { userColumn } from '../lookup.js';
import { failOrSkip } from '../notices.js';
import { optionText } from '../option-values.js';
import { adoptSequence, withSequence } from '../sequences/column-sequences.js';
import { changeSequence, sequenceAt, sequenceOptions } from '../sequences/sequences.js';
import { identityRequest } from '../tables/column-definitions.js';
import type { Alteration, NamedCommand } from './alteration.js';

/**
 * A partitioned table and its partitions share one identity, so it can be changed only for all of
 * them at once.
 */
function identityColumn(
  { relation, recurse }: Alteration,
  name: string,
  change: string,
): { position: number; column: Column; subject: string } {
  if (isPartitioned(relation) && !recurse) {
    throw sqlError('invalid_table_definition', `cannot ${change} of only the partitioned table`, {
      hint: 'Do not specify the ONLY keyword.',
    });
  }
  if (isPartition(relation))
    throw sqlError('invalid_table_definition', `cannot ${change} of a partition`);
  const position = userColumn(relation, name);
  return {
    position,
    column: relation.columns[position],
    subject: `column "${name}" of relation "${relation.name}"`,
  };
}

function shareIdentity(alteration: Alteration, name: string, identity: Column['identity']): void {
  for (const each of alteration.family())
    amendColumn(alteration.cx, each, columnIndex(each, name), { identity });
}

function notReady(message: string, hint?: string): SqlError {
  return sqlError('object_not_in_prerequisite_state', message, { hint });
}

export function addIdentity(alteration: Alteration, { name, def }: NamedCommand): void {
  const { cx, relation } = alteration;
  const made = withSequence(
    cx,
    relation,
    relation.columns[userColumn(relation, name)],
    identityRequest(nodeAs(def, 'Constraint')!),
  );
  const { position, column, subject } = identityColumn(
    alteration,
    name,
    'add identity to a column',
  );
  const notNull = notNullOn(cx, relation, position);
  if (!notNull) throw notReady(`${subject} must be declared NOT NULL before identity can be added`);
  if (notNull.notValid) {
    throw notReady(
      `incompatible NOT VALID constraint "${notNull.name}" on relation "${relation.name}"`,
      'You might need to validate it using ALTER TABLE ... VALIDATE CONSTRAINT.',
    );
  }
  if (column.identity) throw notReady(`${subject} is already an identity column`);
  if (column.default ?? column.generated) throw notReady(`${subject} already has a default value`);
  shareIdentity(alteration, name, made.column.identity);
  adoptSequence(cx, made.sequence, relation, name);
}

export function setIdentity(alteration: Alteration, { name, def }: NamedCommand): void {
  const { cx } = alteration;
  const options = sequenceOptions(itemsOf(def));
  const generated = options.get('generated');
  options.delete('generated');
  const { column, subject } = identityColumn(alteration, name, 'change identity column');
  if (!column.identity) throw notReady(`${subject} is not an identity column`);
  if (options.size > 0) changeSequence(cx, sequenceAt(cx, column.identity.sequence), options);
  if (generated)
    shareIdentity(alteration, name, {
      ...column.identity,
      always: String.fromCharCode(Number(optionText(generated))) === 'a',
    });
}

export function dropIdentity(
  alteration: Alteration,
  { name, missing_ok: ifExists }: NamedCommand,
): void {
  const { cx } = alteration;
  const { column, subject } = identityColumn(alteration, name, 'drop identity from a column');
  if (!column.identity)
    return failOrSkip(
      cx,
      ifExists,
      'object_not_in_prerequisite_state',
      `${subject} is not an identity column`,
    );
  shareIdentity(alteration, name, undefined);
  const { oid } = amend(cx, sequenceAt(cx, column.identity.sequence), { ownedBy: undefined });
  dropObjects(cx, [{ oid }]);
}
