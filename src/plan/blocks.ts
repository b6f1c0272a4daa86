import { containsSetCall } from '../analyze/properties.js';
import { conjunctsOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import {
  newSourceId,
  type FromItem,
  type Query,
  type Source,
  type SourceId,
} from '../tree/query.js';

/**
 * A FROM clause as an inner join that may run in any order. The optional side of an outer join and
 * the subquery of an EXISTS are members that must come after whatever they mention.
 */
export interface Block {
  readonly members: readonly Member[];
  readonly conditions: readonly Expression[];
}

export type Member = SourceMember | BlockMember | FullMember;

export interface SourceMember {
  readonly role: 'source';
  readonly source: Source;
}

/** The conditions of its block are those of the join. */
export interface BlockMember {
  readonly role: 'left' | 'semi' | 'anti';
  readonly block: Block;
}

export interface FullMember {
  readonly role: 'full';
  readonly left: Block;
  readonly right: Block;
  readonly conditions: readonly Expression[];
}

export function blockOf(from: readonly FromItem[], where: Expression | undefined): Block {
  return merge([...from.map(itemBlock), { members: [], conditions: conjunctsOf(where) }]);
}

function merge(blocks: readonly Block[]): Block {
  return {
    members: blocks.flatMap(({ members }) => members),
    conditions: blocks.flatMap(({ conditions }) => conditions),
  };
}

function itemBlock(item: FromItem): Block {
  if (isFiller(item)) return { members: [], conditions: [] };
  if (item.kind !== 'join') return { members: [{ role: 'source', source: item }], conditions: [] };
  const { type, left, right, condition } = item;
  if (type === 'inner') return blockOf([left, right], condition);
  if (type === 'full') {
    return {
      members: [
        {
          role: 'full',
          left: itemBlock(left),
          right: itemBlock(right),
          conditions: conjunctsOf(condition),
        },
      ],
      conditions: [],
    };
  }
  const [kept, optional] = type === 'left' ? [left, right] : [right, left];
  return merge([
    itemBlock(kept),
    { members: [{ role: 'left', block: blockOf([optional], condition) }], conditions: [] },
  ]);
}

export function sourcesIn(member: Member): SourceId[] {
  if (member.role === 'source') return [member.source.id];
  return (
    member.role === 'full'
      ? [...member.left.members, ...member.right.members]
      : member.block.members
  ).flatMap(sourcesIn);
}

export function isOneTable(member: Member): boolean {
  if (member.role === 'source') return member.source.kind === 'relation';
  if (member.role === 'full') return false;
  const { members } = member.block;
  return members.length === 1 && isOneTable(members[0]);
}

/** Whether a query only joins, filters and computes columns, one output row for each joined row. */
export function isPlainSelect(query: Query): boolean {
  const { grouping, distinct, limit, offset, windows, ctes, locks, targets } = query;
  return (
    !grouping &&
    !distinct &&
    !limit &&
    !offset &&
    windows.length + ctes.length + locks.length === 0 &&
    !containsSetCall(targets)
  );
}

/** Only a join can carry a condition, so a lone table that needs one is joined with one empty row. */
export function newFiller(): FromItem {
  return { kind: 'values', id: FILLER, rows: [[]] };
}

const FILLER = newSourceId();

function isFiller(item: FromItem): boolean {
  return item.kind === 'values' && item.id === FILLER;
}
