import { isIdentitySequence } from '../../catalog/dependencies.js';
import { columnIndex, type Column, type Sequence } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import {
  locationOf,
  type AlterSeqStmt,
  type CreateSeqStmt,
  type DefElem,
  type Node,
} from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { amend, save } from '../catalog-edits.js';
import { initialAcl } from '../creation.js';
import { classOf, wrongKindOfRelation } from '../kinds.js';
import {
  claimRelation,
  lookupOrSkip,
  missingColumn,
  relationCalled,
  relationName,
} from '../lookup.js';
import { skipsExistingRelation } from '../naming.js';
import { optionNames, optionsByName } from '../option-values.js';
import { placeRelation, requireCreatable, type Placement } from '../relations/new-relation.js';
import { sequenceParameters, type SequenceParameters } from './parameters.js';

const SEQUENCE_COLUMNS: readonly Column[] = [
  { name: 'last_value', type: TYPE.int8, typmod: NO_TYPMOD, notNull: true },
  { name: 'log_cnt', type: TYPE.int8, typmod: NO_TYPMOD, notNull: true },
  { name: 'is_called', type: TYPE.bool, typmod: NO_TYPMOD, notNull: true },
];

export function createSequence(cx: ExecutionContext, node: CreateSeqStmt): string {
  if (node.if_not_exists && skipsExistingRelation(cx, true, placeRelation(cx, node.sequence)))
    return 'CREATE SEQUENCE';
  const options = sequenceOptions(node.options);
  const parameters = sequenceParameters(cx, options);
  applyOwnedBy(
    cx,
    addSequence(cx, placeRelation(cx, node.sequence), parameters),
    options.get('owned_by'),
  );
  return 'CREATE SEQUENCE';
}

export function sequenceOptions(nodes: readonly Node[] | undefined): Map<string, DefElem> {
  const options = optionsByName(nodes);
  const name = options.get('sequence_name');
  if (name)
    throw sqlError('syntax_error', 'invalid sequence option SEQUENCE NAME', {
      location: locationOf(name),
    });
  return options;
}

export function addSequence(
  cx: ExecutionContext,
  place: Placement,
  parameters: SequenceParameters,
  owner = cx.currentRole,
): Sequence {
  requireCreatable(cx, place);
  const oid = cx.newOid();
  const acl = initialAcl(cx, 'sequences', place.schema, owner);
  return save(cx, {
    kind: 'relation',
    variant: 'sequence',
    oid,
    ...place,
    owner,
    acl,
    columns: SEQUENCE_COLUMNS,
    storage: oid,
    ...parameters,
  });
}

export function alterSequence(cx: ExecutionContext, node: AlterSeqStmt): string {
  const sequence = lookupOrSkip(cx, node.sequence, node.missing_ok);
  if (!sequence) return 'ALTER SEQUENCE';
  claimRelation(cx, sequence, LOCK_MODE.shareRowExclusive);
  if (sequence.variant !== 'sequence')
    throw wrongKindOfRelation(cx, sequence, `cannot open relation "${sequence.name}"`);
  const options = sequenceOptions(node.options);
  if (options.size > 1 || !options.has('owned_by')) changeSequence(cx, sequence, options);
  applyOwnedBy(cx, sequence, options.get('owned_by'));
  return 'ALTER SEQUENCE';
}

/** The counter is replaced rather than set, so that a rollback brings the old one back. */
export function changeSequence(
  cx: ExecutionContext,
  sequence: Sequence,
  options: ReadonlyMap<string, DefElem>,
  columnType?: Oid,
): void {
  cx.transaction.lockRelation(sequence, LOCK_MODE.shareRowExclusive);
  const old = { ...sequence, initial: cx.transaction.store.counter(sequence) };
  amend(cx, sequence, {
    ...sequenceParameters(cx, options, old, columnType),
    storage: cx.newOid(),
  });
}

function applyOwnedBy(cx: ExecutionContext, sequence: Sequence, option: DefElem | undefined): void {
  if (!option) return;
  const ownedBy = owningColumn(cx, sequence, optionNames(option));
  if (isIdentitySequence(cx.catalog, sequence)) {
    throw sqlError('feature_not_supported', 'cannot change ownership of identity sequence', {
      detail: linkedTableDetail(cx, sequence),
    });
  }
  amend(cx, sequence, { ownedBy });
}

function owningColumn(
  cx: ExecutionContext,
  sequence: Sequence,
  names: readonly string[],
): Sequence['ownedBy'] {
  if (names.length === 1) {
    if (names[0] === 'none') return undefined;
    throw sqlError('syntax_error', 'invalid OWNED BY option', {
      hint: 'Specify OWNED BY table.column or OWNED BY NONE.',
    });
  }
  const table = relationCalled(cx, relationName(cx, names.slice(0, -1)));
  if (!['table', 'partitionedTable', 'view'].includes(classOf(cx, table))) {
    throw wrongKindOfRelation(cx, table, `sequence cannot be owned by relation "${table.name}"`);
  }
  const mismatch =
    table.owner !== sequence.owner
      ? 'have same owner'
      : table.schema !== sequence.schema && 'be in same schema';
  if (mismatch)
    throw sqlError(
      'object_not_in_prerequisite_state',
      `sequence must ${mismatch} as table it is linked to`,
    );
  const name = names[names.length - 1];
  const column = columnIndex(table, name);
  if (column < 0) throw missingColumn(table, name);
  return { relation: table.oid, column };
}

export function linkedTableDetail(cx: ExecutionContext, sequence: Sequence): string {
  return `Sequence "${sequence.name}" is linked to table "${cx.catalog.get('relation', sequence.ownedBy!.relation).name}".`;
}

export function sequenceAt(cx: ExecutionContext, oid: Oid): Sequence {
  return cx.catalog.get('relation', oid) as Sequence;
}
