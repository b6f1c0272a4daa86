/*
 * Equality is transitive. `a.x = b.x AND b.x = 1` gives each table a test of its own, and
 * `a.x = b.x AND b.x = c.x` lets a join c before b.
 */

import { collationOf, inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { findExpression, freeSources, sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { sourcesIn, type Block, type Member } from '../blocks.js';
import { isVolatile, readsOuterRow } from '../dependence.js';
import { isOn } from '../rules.js';

/** Expressions over a block's rows that its conditions make equal. */
export interface EqualSet {
  readonly operands: Expression[];
  /** The conditions that link them. */
  readonly links: FunctionCall[];
}

/** The condition, if it is `=` by the natural equality of both its operands. */
export function equalityIn(catalog: Catalog, condition: Expression): FunctionCall | undefined {
  if (condition.kind !== 'call' || !condition.operator) return undefined;
  if (catalog.get('operator', condition.operator).comparison !== '=') return undefined;
  const [a, b] = condition.args;
  if (a.type !== b.type && !(isInteger(a) && isInteger(b))) return undefined;
  const collation = inputCollation(catalog, condition.args);
  const isNatural = (operand: Expression): boolean =>
    operand.kind === 'constant' || collationOf(catalog, operand) === collation;
  return isNatural(a) && isNatural(b) ? condition : undefined;
}

/** All integers have one representation, so any of their `=` serves for all. */
function isInteger({ type }: Expression): boolean {
  return type === TYPE.int2 || type === TYPE.int4 || type === TYPE.int8;
}

export function equalSetsOf(catalog: Catalog, { members, conditions }: Block): EqualSet[] {
  const own = new Set(members.flatMap(sourcesIn));
  let sets: EqualSet[] = [];
  for (const condition of conditions) {
    const link = equalityIn(catalog, condition);
    if (!link?.args.every((operand) => isOverRows(catalog, operand, own))) continue;
    const touched = sets.filter((set) => link.args.some((operand) => has(set, operand)));
    const added = link.args.filter((operand) => !touched.some((set) => has(set, operand)));
    const merged = {
      operands: [...touched.flatMap(({ operands }) => operands), ...added],
      links: [...touched.flatMap(({ links }) => links), link],
    };
    sets = [...sets.filter((set) => !touched.includes(set)), merged];
  }
  return sets;
}

export function has({ operands }: EqualSet, operand: Expression): boolean {
  return operands.some((each) => sameTree(each, operand));
}

function isOverRows(catalog: Catalog, operand: Expression, own: ReadonlySet<SourceId>): boolean {
  if (operand.kind === 'column') return own.has(operand.source);
  return (
    [...freeSources(operand)].some((source) => own.has(source)) &&
    !findExpression(operand, ({ kind }) => kind === 'subquery') &&
    !isVolatile(catalog, operand)
  );
}

/** An expression over the block's rows, and what a condition says that it equals throughout. */
interface KnownValue {
  readonly operand: Expression;
  readonly value: Expression;
}

function knownValuesOf(catalog: Catalog, { members, conditions }: Block): KnownValue[] {
  const own = new Set(members.flatMap(sourcesIn));
  const isFixed = (value: Expression): boolean =>
    ![...freeSources(value)].some((source) => own.has(source)) &&
    !isVolatile(catalog, value) &&
    !findExpression(value, (node) => node.kind === 'subquery' && readsOuterRow(node));
  return conditions.flatMap((condition) => {
    const args = equalityIn(catalog, condition)?.args ?? [];
    const position = args.findIndex(isFixed);
    if (position < 0 || !isOverRows(catalog, args[1 - position], own)) return [];
    return [{ operand: args[1 - position], value: args[position] }];
  });
}

/** Passes each value that an expression is known to have on to all that are equal to it. */
export function withDerivedEqualities(catalog: Catalog, block: Block): Block {
  const known = isOn('derivedEqualities') ? knownValuesOf(catalog, block) : [];
  if (known.length === 0) return block;
  let { conditions } = block;
  for (const set of equalSetsOf(catalog, block)) {
    const given = known.find(({ operand }) => has(set, operand));
    if (!given) continue;
    const { value } = given;
    const others = set.operands.filter((operand) => !sameTree(operand, given.operand));
    known.push(...others.map((operand) => ({ operand, value })));
    // What equals one value needs no comparing with the rest.
    const unlinked = conditions.filter((each) => !set.links.some((link) => link === each));
    conditions = [...unlinked, ...others.map((operand) => equated(set, operand, value))];
  }
  const members = block.members.map((member) => withValuesPassedIn(catalog, member, known));
  return { members, conditions };
}

/** `a = b`, by the operator that links the set. */
export function equated({ links }: EqualSet, a: Expression, b: Expression): Expression {
  return { ...links[0], args: [a, b] };
}

/** An outer join or an EXISTS need match only the rows that will be kept. */
function withValuesPassedIn(
  catalog: Catalog,
  member: Member,
  known: readonly KnownValue[],
): Member {
  if (member.role === 'source' || member.role === 'full') return member;
  const own = new Set(sourcesIn(member));
  const derived = member.block.conditions.flatMap((condition) => {
    const link = equalityIn(catalog, condition);
    const inner = link?.args.filter((operand) => isOverRows(catalog, operand, own)) ?? [];
    if (!link || inner.length !== 1) return [];
    const outer = link.args[link.args[0] === inner[0] ? 1 : 0];
    if ([...freeSources(outer)].some((source) => own.has(source))) return [];
    const given = known.find(({ operand }) => sameTree(operand, outer));
    return given ? [{ ...link, args: [inner[0], given.value] }] : [];
  });
  if (derived.length === 0) return member;
  return {
    ...member,
    block: { ...member.block, conditions: [...member.block.conditions, ...derived] },
  };
}
