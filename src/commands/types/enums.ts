import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { MAX_IDENTIFIER_BYTES } from '../../syntax/identifiers.js';
import { stringsOf } from '../../syntax/nodes.js';
import type { AlterEnumStmt, CreateEnumStmt } from '../../syntax/parse-tree.js';
import { byteLength } from '../../syntax/positions.js';
import type { EnumLabel } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { requireTypeOwner } from '../access/ownership.js';
import { amend } from '../catalog-edits.js';
import type { CommandInvocation } from '../command.js';
import { lookupType } from '../lookup.js';
import { reserveNamedType, saveType } from '../new-type.js';
import { failOrSkip } from '../notices.js';
import { isInSubtransaction } from '../transaction-block.js';

class EnumsOfSubtransactions extends Set<Oid> {}

export function createEnum(cx: ExecutionContext, node: CreateEnumStmt): string {
  const identity = reserveNamedType(cx, node.typeName);
  const labels: EnumLabel[] = [];
  for (const label of stringsOf(node.vals)) {
    requireShortLabel(label);
    if (labels.some((other) => other.label === label)) {
      throw sqlError(
        'unique_violation',
        'duplicate key value violates unique constraint "pg_enum_typid_label_index"',
        {
          detail: `Key (enumtypid, enumlabel)=(${identity.oid}, ${label}) already exists.`,
        },
      );
    }
    labels.push({ oid: cx.newOid(), label, order: labels.length + 1 });
  }
  saveType(cx, { ...identity, variant: 'enum', labels });
  if (isInSubtransaction(cx)) cx.state(EnumsOfSubtransactions).add(identity.oid);
  return 'CREATE TYPE';
}

export function alterEnum(
  cx: ExecutionContext,
  node: AlterEnumStmt,
  { statement }: CommandInvocation,
): string {
  const type = lookupType(cx, node.typeName);
  if (type.variant !== 'enum')
    throw sqlError('wrong_object_type', `${cx.typeName(type.oid)} is not an enum`);
  requireTypeOwner(cx, type);
  const { labels } = type;
  const label = node.newVal ?? '';
  requireShortLabel(label);
  // The parser leaves out an empty string, so only the text tells an empty label from none.
  const renamed = node.oldVal ?? (/\brename\s+value\s*''/i.test(statement.text) ? '' : undefined);
  const neighbor =
    node.newValNeighbor ?? (/\b(before|after)\s*''\s*$/i.test(statement.text) ? '' : undefined);
  const renamedAt = renamed === undefined ? undefined : positionOfLabel(labels, renamed);
  if (labels.some((other) => other.label === label)) {
    failOrSkip(
      cx,
      node.skipIfNewValExists,
      'duplicate_object',
      `enum label "${label}" already exists`,
    );
  } else if (renamedAt !== undefined) {
    amend(cx, type, { labels: labels.with(renamedAt, { ...labels[renamedAt], label }) });
  } else {
    const at =
      neighbor === undefined
        ? labels.length
        : positionOfLabel(labels, neighbor) + (node.newValIsAfter ? 1 : 0);
    const awaitsCommit = isInSubtransaction(cx) || cx.state(EnumsOfSubtransactions).has(type.oid);
    const added = { oid: cx.newOid(), label, order: orderAt(labels, at), awaitsCommit };
    amend(cx, type, { labels: labels.toSpliced(at, 0, added) });
  }
  return 'ALTER TYPE';
}

/**
 * The sort order for a new label at position `at`. Rows store these numbers, so the existing labels
 * cannot be renumbered.
 */
function orderAt(labels: readonly EnumLabel[], at: number): number {
  if (at === labels.length) return (labels.at(-1)?.order ?? 0) + 1;
  if (at === 0) return labels[0].order - 1;
  const before = labels[at - 1].order;
  const after = labels[at].order;
  const middle = (before + after) / 2;
  if (middle === before || middle === after)
    throw unsupported('adding this many enum labels at one place');
  return middle;
}

function positionOfLabel(labels: readonly EnumLabel[], label: string): number {
  const at = labels.findIndex((each) => each.label === label);
  if (at < 0) throw sqlError('invalid_parameter_value', `"${label}" is not an existing enum label`);
  return at;
}

function requireShortLabel(label: string): void {
  if (byteLength(label) > MAX_IDENTIFIER_BYTES) {
    throw sqlError('invalid_name', `invalid enum label "${label}"`, {
      detail: `Labels must be ${MAX_IDENTIFIER_BYTES} bytes or less.`,
    });
  }
}
