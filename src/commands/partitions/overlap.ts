import type { PartitionBound, PartitionKey, RangeBound, Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { quoteLiteral } from '../../syntax/identifiers.js';
import { locationOf, type PartitionBoundSpec } from '../../syntax/nodes.js';
import { TYPE } from '../../types/oids.js';
import { writeValue } from '../../types/text-io.js';
import type { Oid, Value } from '../../types/value.js';
import {
  boundOf,
  compareKeyValues,
  compareRangeBounds,
  partitionsInOrder,
} from '../relations/partition-tree.js';
import { writtenAt } from './bounds.js';

type BoundOf<Strategy> = Extract<PartitionBound, { strategy: Strategy }>;
type Sibling<Strategy> = { readonly name: string; readonly bound: BoundOf<Strategy> };

interface Overlap {
  readonly name: string;
  readonly location: number | undefined;
}

/** Checks that no row could belong both to a new partition and to one that `parent` already has. */
export function requireNoOverlap(
  cx: ExecutionContext,
  parent: Table,
  name: string,
  bound: PartitionBound,
  node: PartitionBoundSpec,
): void {
  const key = parent.partitionKey!;
  const siblings = <Strategy>(strategy: Strategy): Sibling<Strategy>[] =>
    partitionsInOrder(cx, parent)
      .filter((partition) => boundOf(partition).strategy === strategy)
      .map((partition) => ({
        name: partition.name,
        bound: boundOf(partition) as BoundOf<Strategy>,
      }));
  let overlap: Overlap | undefined;
  if (bound.strategy === 'default') {
    const [other] = siblings(bound.strategy);
    if (!other) return;
    const message = `partition "${name}" conflicts with existing default partition "${other.name}"`;
    throw sqlError('invalid_object_definition', message, { location: locationOf(node) });
  }
  if (bound.strategy === 'list')
    overlap = listOverlap(cx, key, bound, node, siblings(bound.strategy));
  if (bound.strategy === 'hash') overlap = hashOverlap(bound, node, siblings(bound.strategy));
  if (bound.strategy === 'range') {
    requireNonEmpty(cx, key, name, bound, node);
    overlap = rangeOverlap(cx, key, bound, node, siblings(bound.strategy));
  }
  if (overlap) {
    throw sqlError(
      'invalid_object_definition',
      `partition "${name}" would overlap partition "${overlap.name}"`,
      {
        location: overlap.location,
      },
    );
  }
}

function listOverlap(
  cx: ExecutionContext,
  key: PartitionKey,
  bound: BoundOf<'list'>,
  node: PartitionBoundSpec,
  siblings: Sibling<'list'>[],
): Overlap | undefined {
  for (const [at, value] of bound.values.entries()) {
    const other = siblings.find((each) =>
      each.bound.values.some((taken) => compareKeyValues(cx, key.keys[0], taken, value) === 0),
    );
    if (other) return { name: other.name, location: writtenAt(node.listdatums![at]) };
  }
  return undefined;
}

function hashOverlap(
  { modulus, remainder }: BoundOf<'hash'>,
  node: PartitionBoundSpec,
  siblings: Sibling<'hash'>[],
): Overlap | undefined {
  const isBefore = ({ bound }: Sibling<'hash'>): boolean =>
    (bound.modulus - modulus || bound.remainder - remainder) <= 0;
  const smaller = siblings.findLast(isBefore);
  const larger = siblings.find((each) => !isBefore(each));
  const misfit = (relation: string, other: Sibling<'hash'>): SqlError =>
    sqlError(
      'invalid_object_definition',
      'every hash partition modulus must be a factor of the next larger modulus',
      {
        detail: `The new modulus ${modulus} is not ${relation} ${other.bound.modulus}, the modulus of existing partition "${other.name}".`,
      },
    );
  if (smaller && modulus % smaller.bound.modulus !== 0) throw misfit('divisible by', smaller);
  if (larger && larger.bound.modulus % modulus !== 0) throw misfit('a factor of', larger);
  const [other] = siblings
    .filter(({ bound }) => (bound.remainder - remainder) % Math.min(bound.modulus, modulus) === 0)
    .sort((a, b) => a.bound.remainder - b.bound.remainder);
  return other && { name: other.name, location: locationOf(node) };
}

function requireNonEmpty(
  cx: ExecutionContext,
  key: PartitionKey,
  name: string,
  { from, to }: BoundOf<'range'>,
  node: PartitionBoundSpec,
): void {
  const order = compareRangeBounds(cx, key, from, to);
  if (order < 0) return;
  const text = (bound: RangeBound): string =>
    bound
      .map((part, at) =>
        typeof part === 'string'
          ? part.toUpperCase()
          : boundLiteral(cx, key.keys[at].type, part.value),
      )
      .join(', ');
  throw sqlError(
    'invalid_object_definition',
    `empty range bound specified for partition "${name}"`,
    {
      detail: `Specified lower bound (${text(from)}) is greater than or equal to upper bound (${text(to)}).`,
      location: writtenAt(node.lowerdatums![(order || lastDecisiveColumn(from)) - 1]),
    },
  );
}

/**
 * The column, from 1, that an error blames when two bounds are equal. Columns after MINVALUE or
 * MAXVALUE do not count.
 */
function lastDecisiveColumn(bound: RangeBound): number {
  return bound.findIndex((part) => typeof part === 'string') + 1 || bound.length;
}

function boundLiteral(cx: ExecutionContext, type: Oid, value: Value): string {
  if (type === TYPE.bool) return String(value);
  const text = writeValue(cx.type(type), value, cx)!;
  const isBare =
    (type === TYPE.int4 && /^\d/.test(text)) || (type === TYPE.numeric && /^\d.*[.e]/.test(text));
  return isBare ? text : quoteLiteral(text);
}

function rangeOverlap(
  cx: ExecutionContext,
  key: PartitionKey,
  bound: BoundOf<'range'>,
  node: PartitionBoundSpec,
  siblings: Sibling<'range'>[],
): Overlap | undefined {
  const compare = (a: RangeBound, b: RangeBound): number => compareRangeBounds(cx, key, a, b);
  const other = siblings.find(
    (each) => compare(bound.from, each.bound.to) < 0 && compare(each.bound.from, bound.to) < 0,
  );
  if (!other) return undefined;
  const startOrder = compare(other.bound.from, bound.from);
  const culprit =
    startOrder <= 0
      ? node.lowerdatums![Math.max(-startOrder - 1, 0)]
      : node.upperdatums![-compare(other.bound.from, bound.to) - 1];
  return { name: other.name, location: writtenAt(culprit) };
}
