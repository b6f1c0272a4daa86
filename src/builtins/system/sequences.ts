import type { Catalog } from '../../catalog/catalog.js';
import type { Native } from '../../catalog/native.js';
import type { Privilege } from '../../catalog/objects.js';
import { hasPrivilege, permissionDenied } from '../../catalog/privileges.js';
import {
  columnIndex,
  relationNoun,
  type Sequence,
  type SequenceState,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { toInt8 } from '../../types/integer.js';
import type { Int8, Oid } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Family } from '../declare.js';
import { requireRelationNamed } from './object-names.js';

interface Drawn {
  readonly storage: number;
  readonly last: Int8;
  readonly cached: number;
}

/** What this connection last drew from each sequence. */
export class DrawnValues {
  bySequence: ReadonlyMap<Oid, Drawn> = new Map();
  lastSequence: Oid | undefined = undefined;
  /** The state at the last `mark`, saved by the first change after it. */
  private marked: Pick<DrawnValues, 'bySequence' | 'lastSequence'> | undefined = undefined;

  /** `isNext` says that `nextval` drew the value, which makes it the one that `lastval` gives. */
  set(sequence: Oid, drawn: Drawn, isNext: boolean): void {
    this.edited().set(sequence, drawn);
    if (isNext) this.lastSequence = sequence;
  }

  forget(): void {
    this.edited().clear();
    this.lastSequence = undefined;
  }

  /** Called before a statement that may have to start again. `rewind` returns to this point. */
  mark(): void {
    this.marked = undefined;
  }

  rewind(): void {
    Object.assign(this, this.marked);
    this.marked = undefined;
  }

  private edited(): Map<Oid, Drawn> {
    if (!this.marked) {
      this.marked = { bySequence: this.bySequence, lastSequence: this.lastSequence };
      this.bySequence = new Map(this.bySequence);
    }
    return this.bySequence as Map<Oid, Drawn>;
  }
}

function sequenceAt(cx: Context, oid: Oid, ...anyOf: Privilege[]): Sequence {
  const relation = cx.catalog.find('relation', oid);
  if (!relation) throw sqlError('internal_error', `could not open relation with OID ${oid}`);
  if (relation.variant !== 'sequence') {
    const detail = `This operation is not supported for ${relation.variant === 'index' ? 'indexes' : `${relationNoun(relation)}s`}.`;
    throw sqlError('wrong_object_type', `cannot open relation "${relation.name}"`, { detail });
  }
  if (
    anyOf.length > 0 &&
    !anyOf.some((privilege) => hasPrivilege(cx.catalog, cx.currentRole, relation, privilege))
  )
    throw permissionDenied(relation);
  return relation;
}

function requireWritable(cx: Context, { persistence }: Sequence, name: string): void {
  if (cx.transaction.readOnly && persistence !== 'temporary') {
    throw sqlError(
      'read_only_sql_transaction',
      `cannot execute ${name}() in a read-only transaction`,
    );
  }
}

function sum(a: Int8, b: Int8): Int8 {
  const quick = typeof a === 'number' && typeof b === 'number' ? a + b : NaN;
  return Number.isSafeInteger(quick) ? quick : toInt8(BigInt(a) + BigInt(b));
}

function advance(
  { name, increment, min, max, cycle }: Sequence,
  { last, called }: SequenceState,
): Int8 {
  if (!called) return last;
  const next = sum(last, increment);
  if (next >= min && next <= max) return next;
  if (cycle) return increment > 0 ? min : max;
  const [end, limit] = increment > 0 ? ['maximum', max] : ['minimum', min];
  throw sqlError(
    'sequence_generator_limit_exceeded',
    `nextval: reached ${end} value of sequence "${name}" (${limit})`,
  );
}

function nextValue(cx: Context, sequence: Sequence): Int8 {
  requireWritable(cx, sequence, 'nextval');
  const { oid, storage, increment, cache, min, max } = sequence;
  const { store } = cx.transaction;
  const drawn = cx.state(DrawnValues);
  const own = drawn.bySequence.get(oid);
  if (own && own.cached > 0 && own.storage === storage) {
    const last = sum(own.last, increment);
    drawn.set(oid, { storage, last, cached: own.cached - 1 }, true);
    return last;
  }
  const first = advance(sequence, store.counter(sequence));
  const room =
    cache === 1
      ? 0
      : Number((BigInt(increment > 0 ? max : min) - BigInt(first)) / BigInt(increment));
  const cached = Math.min(Number(cache) - 1, room);
  store.setCounter(sequence, {
    last: cached === 0 ? first : toInt8(BigInt(first) + BigInt(cached) * BigInt(increment)),
    called: true,
  });
  drawn.set(oid, { storage, last: first, cached }, true);
  return first;
}

function currentValue(cx: Context, oid: Oid): Int8 {
  const { name } = sequenceAt(cx, oid, 'SELECT', 'USAGE');
  const own = cx.state(DrawnValues).bySequence.get(oid);
  if (!own)
    throw sqlError(
      'object_not_in_prerequisite_state',
      `currval of sequence "${name}" is not yet defined in this session`,
    );
  return own.last;
}

function lastValue(cx: Context): Int8 {
  const { lastSequence } = cx.state(DrawnValues);
  if (lastSequence === undefined || !cx.catalog.find('relation', lastSequence)) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      'lastval is not yet defined in this session',
    );
  }
  return currentValue(cx, lastSequence);
}

function setValue(cx: Context, oid: Oid, last: Int8, called = true): Int8 {
  const sequence = sequenceAt(cx, oid, 'UPDATE');
  const { name, min, max, storage } = sequence;
  requireWritable(cx, sequence, 'setval');
  if (last < min || last > max) {
    throw sqlError(
      'numeric_value_out_of_range',
      `setval: value ${last} is out of bounds for sequence "${name}" (${min}..${max})`,
    );
  }
  cx.transaction.store.setCounter(sequence, { last, called });
  const drawn = cx.state(DrawnValues);
  const remembered = called ? last : drawn.bySequence.get(oid)?.last;
  if (remembered !== undefined) drawn.set(oid, { storage, last: remembered, cached: 0 }, false);
  return last;
}

function storedValue(cx: Context, oid: Oid): Int8 | null {
  const { last, called } = cx.transaction.store.counter(sequenceAt(cx, oid, 'SELECT', 'USAGE'));
  return called ? last : null;
}

function serialSequence(cx: Context, table: string, columnName: string): string | null {
  const relation = requireRelationNamed(cx, table);
  const column = columnIndex(relation, columnName);
  if (column < 0)
    throw sqlError(
      'undefined_column',
      `column "${columnName}" of relation "${relation.name}" does not exist`,
    );
  const sequence = cx.catalog
    .sequencesOwnedBy(relation.oid)
    .find(({ ownedBy }) => ownedBy?.column === column);
  return sequence
    ? `${quoteIdentifier(cx.catalog.get('schema', sequence.schema).name)}.${quoteIdentifier(sequence.name)}`
    : null;
}

/**
 * The body of `nextval`. Each call site looks the sequence up, and checks the privileges, again
 * only when the catalog, the role or the sequence has changed.
 */
function drawing(...anyOf: Privilege[]): Native {
  return generic(() => {
    let known: { catalog: Catalog; role: Oid; sequence: Sequence } | undefined;
    return contextual((cx, oid: Oid) => {
      const { catalog, currentRole: role } = cx;
      if (known?.catalog !== catalog || known.role !== role || known.sequence.oid !== oid)
        known = { catalog, role, sequence: sequenceAt(cx, oid, ...anyOf) };
      return nextValue(cx, known.sequence);
    });
  });
}

export const sequences: Family = () => [
  fn('nextval(regclass) int8 volatile', drawing('USAGE', 'UPDATE')),
  // An identity column needs no privilege on its sequence. Its parameter type keeps SQL from
  // calling this.
  fn('pg_next_identity(internal) int8 volatile', drawing()),
  fn('currval(regclass) int8 volatile', contextual(currentValue)),
  fn('lastval() int8 volatile', contextual(lastValue)),
  fn('setval(regclass, int8) int8 volatile', contextual(setValue)),
  fn('setval(regclass, int8, bool) int8 volatile', contextual(setValue)),
  fn('pg_sequence_last_value(regclass) int8 volatile', contextual(storedValue)),
  fn('pg_get_serial_sequence(text, text) text stable', contextual(serialSequence)),
  fn(
    'pg_sequence_parameters(sequence_oid oid, out start_value int8, out minimum_value int8, out maximum_value int8, out increment int8, out cycle_option bool, out cache_size int8, out data_type oid) record stable',
    contextual((cx, oid: Oid) => {
      const { start, min, max, increment, cycle, cache, type } = sequenceAt(
        cx,
        oid,
        'SELECT',
        'UPDATE',
        'USAGE',
      );
      return [start, min, max, increment, cycle, cache, type];
    }),
  ),
];
