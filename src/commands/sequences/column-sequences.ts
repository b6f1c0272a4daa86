import { coerce } from '../../analyze/coerce.js';
import { SCHEMA } from '../../catalog/objects.js';
import { columnIndex, type Column, type Relation, type Sequence } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, type Node } from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { amend } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { relationName } from '../lookup.js';
import { chooseName, memberNamed } from '../naming.js';
import { conflictingOption, optionNames, optionsByName } from '../option-values.js';
import type { Placement } from '../relations/new-relation.js';
import { sequenceParameters } from './parameters.js';
import { addSequence } from './sequences.js';

/** What a serial or identity column asks of its sequence. */
export interface SequenceRequest {
  /** Absent for a serial column. */
  readonly identity?: { readonly always: boolean };
  readonly options?: readonly Node[];
  /** For LIKE, the sequence whose parameters to take. */
  readonly model?: Sequence;
}

/**
 * Creates the sequence of a serial or identity column, and returns it with the column that draws
 * from it. Call `adoptSequence` once the column exists.
 */
export function withSequence(
  cx: ExecutionContext,
  table: Placement & { readonly owner: Oid },
  column: Column,
  request: SequenceRequest,
): { column: Column; sequence: Sequence } {
  const options = optionsByName(request.options);
  const [logged, unlogged, typeOption] = ['logged', 'unlogged', 'as'].map((name) =>
    options.get(name),
  );
  if (typeOption) throw conflictingOption(typeOption);
  if (logged && unlogged)
    throw conflictingOption(locationOf(logged)! > locationOf(unlogged)! ? logged : unlogged);
  if ((logged ?? unlogged) && table.persistence === 'temporary') {
    throw sqlError('invalid_table_definition', 'cannot set logged status of a temporary sequence', {
      location: locationOf(logged ?? unlogged),
    });
  }
  const nameOption = options.get('sequence_name');
  const given = nameOption && relationName(cx, optionNames(nameOption));
  let { persistence } = table;
  if (logged) persistence = 'permanent';
  if (unlogged) persistence = 'unlogged';
  const place: Placement = {
    schema: given?.schema === undefined ? table.schema : creationSchema(cx, given),
    name:
      given?.name ??
      chooseName(
        table.name,
        column.name,
        'seq',
        (name) => !!memberNamed(cx, 'relation', table.schema, name),
      ),
    persistence,
  };
  const { model } = request;
  const parameters = sequenceParameters(
    cx,
    options,
    model && { ...model, initial: { last: model.start, called: false } },
    column.type,
  );
  const sequence = addSequence(cx, place, parameters, table.owner);
  if (request.identity)
    return {
      sequence,
      column: { ...column, identity: { ...request.identity, sequence: sequence.oid } },
    };
  const value = coerce(cx, nextValueOf(cx, sequence.oid), column.type, column.typmod, 'assignment');
  return { sequence, column: { ...column, default: value, defaultOid: cx.newOid() } };
}

export function adoptSequence(
  cx: ExecutionContext,
  sequence: Sequence,
  table: Relation,
  column: string,
): void {
  amend(cx, sequence, { ownedBy: { relation: table.oid, column: columnIndex(table, column) } });
}

function nextValueOf(cx: ExecutionContext, sequence: Oid): Expression {
  const routine = memberNamed(cx, 'routine', SCHEMA.catalog, 'nextval')!.oid;
  return {
    kind: 'call',
    routine,
    form: 'function',
    args: [constantOf(TYPE.regclass, sequence)],
    type: TYPE.int8,
    typmod: NO_TYPMOD,
  };
}
