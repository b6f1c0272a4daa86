/*
 * An outer join fixes part of the order of joining, so it pays to be rid of those that make no
 * difference.
 */

import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { freeSources } from '../../tree/walk.js';
import { sourcesIn, type Block, type Member } from '../blocks.js';
import { columnsRead } from '../columns.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { hasOneRowAtMost } from './uniqueness.js';

/** Drops each left join that matches at most one row, and that nothing reads. */
export function withoutUnreadJoins(planner: Planner, block: Block, outputs: unknown): Block {
  if (!block.members.some(({ role }) => role === 'left') || !isOn('removeLeftJoins')) return block;
  const read = new Set(columnsRead([outputs, block.conditions]).keys());
  const kept: Member[] = [];
  // A member can be mentioned only by those after it.
  for (const member of block.members.toReversed()) {
    const isUnread = (source: SourceId): boolean =>
      !read.has(source) && !planner.located.has(source);
    const isIdle =
      member.role === 'left' &&
      sourcesIn(member).every(isUnread) &&
      hasOneRowAtMost(planner.cx.catalog, member.block);
    if (isIdle) continue;
    kept.push(member);
    for (const source of freeSources(member)) read.add(source);
  }
  return { ...block, members: kept.reverse() };
}

/** Where the conditions reject the nulls that an outer join would add, an inner join will do. */
export function withOuterJoinsReduced(catalog: Catalog, block: Block): Block {
  const isOuter = ({ role }: Member): boolean => role === 'left' || role === 'full';
  if (!block.members.some(isOuter) || !isOn('reduceOuterJoins')) return block;
  const members = [...block.members];
  const conditions = [...block.conditions];
  const semiJoined = members.flatMap((each) => (each.role === 'semi' ? each.block.conditions : []));
  const required = new Set([...conditions, ...semiJoined].flatMap((each) => needs(catalog, each)));
  const isRequired = (side: Block): boolean =>
    side.members.flatMap(sourcesIn).some((source) => required.has(source));
  // A reduced join's conditions can reject the nulls of the members before it, and of its own.
  for (let i = members.length - 1; i >= 0; i--) {
    const reduced = reducedForm(members[i], isRequired);
    if (!reduced) continue;
    members.splice(i, 1, ...reduced.members);
    conditions.unshift(...reduced.conditions);
    for (const source of reduced.conditions.flatMap((each) => needs(catalog, each)))
      required.add(source);
    i += reduced.members.length;
  }
  return { members, conditions };
}

function reducedForm(member: Member, isRequired: (side: Block) => boolean): Block | undefined {
  if (member.role === 'left') return isRequired(member.block) ? member.block : undefined;
  if (member.role !== 'full') return undefined;
  const { left, right, conditions } = member;
  const [kept, other] = isRequired(left) ? [left, right] : [right, left];
  if (!isRequired(kept)) return undefined;
  const block = { members: other.members, conditions: [...other.conditions, ...conditions] };
  return { members: [...kept.members, { role: 'left', block }], conditions: kept.conditions };
}

/** The sources that must have a row for a condition to be true. */
function needs(catalog: Catalog, condition: Expression): SourceId[] {
  switch (condition.kind) {
    case 'logic': {
      if (condition.operator === 'not') return nulledBy(catalog, condition);
      const lists = condition.args.map((arg) => needs(catalog, arg));
      return condition.operator === 'and' ? lists.flat() : inAll(lists);
    }
    case 'nullTest':
      return condition.negated && !condition.rowwise ? nulledBy(catalog, condition.arg) : [];
    case 'booleanTest': {
      const acceptsNull = (condition.expected === null) !== condition.negated;
      return acceptsNull ? [] : nulledBy(catalog, condition.arg);
    }
    case 'quantified':
      return condition.quantifier === 'any' ? nulledBy(catalog, condition.comparison) : [];
    case 'subquery':
      return condition.mode === 'any' && condition.test ? needs(catalog, condition.test) : [];
    default:
      return nulledBy(catalog, condition);
  }
}

/** The sources whose missing row makes an expression null. */
function nulledBy(catalog: Catalog, node: Expression): SourceId[] {
  switch (node.kind) {
    case 'column':
      return [node.source];
    case 'call':
      if (!catalog.get('routine', node.routine).strict) return [];
      return node.args.flatMap((arg) => nulledBy(catalog, arg));
    case 'cast':
    case 'collate':
      return nulledBy(catalog, node.arg);
    case 'logic':
      return inAll(node.args.map((arg) => nulledBy(catalog, arg)));
    default:
      return [];
  }
}

function inAll([first, ...others]: readonly SourceId[][]): SourceId[] {
  return first.filter((source) => others.every((list) => list.includes(source)));
}
