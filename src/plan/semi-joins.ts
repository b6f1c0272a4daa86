import { collationOf, inputCollation } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { allOf, simpleQuery } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import { newSourceId, type SourceId, type SubquerySource } from '../tree/query.js';
import { freeSources, walk } from '../tree/walk.js';
import { comparisonsIn } from './access/comparisons.js';
import { keyColumn } from './access/view-keys.js';
import { blockOf, isPlainSelect, sourcesIn, type Block, type Member } from './blocks.js';
import { isVolatile, resultColumn, substituteColumns } from './planner.js';

/** Whether it is a subquery or the negation of one. No other condition becomes a join. */
export function isSubqueryTest(condition: Expression): boolean {
  const isNegated = condition.kind === 'logic' && condition.operator === 'not';
  return (isNegated ? condition.args[0] : condition).kind === 'subquery';
}

/**
 * Turns conditions of the forms EXISTS, NOT EXISTS and IN into members, so that they can be hashed
 * or use indexes.
 */
export function withSemiJoins(catalog: Catalog, block: Block): Block {
  const own = block.members.flatMap(sourcesIn);
  const members = [...block.members];
  const conditions = block.conditions.filter((condition) => {
    const member = semiJoinFor(condition);
    const isWorthwhile =
      member &&
      own.some((source) => freeSources(condition).has(source)) &&
      !isVolatile(catalog, condition);
    if (isWorthwhile) members.push(member);
    return !isWorthwhile;
  });
  return { members, conditions };
}

function semiJoinFor(condition: Expression): Member | undefined {
  const isNegated = condition.kind === 'logic' && condition.operator === 'not';
  const subquery = isNegated ? condition.args[0] : condition;
  if (subquery.kind !== 'subquery') return undefined;
  const { mode, query, test, output } = subquery;
  if (!isPlainSelect(query) || query.from.length === 0 || query.bare) return undefined;
  if (mode === 'exists')
    return { role: isNegated ? 'anti' : 'semi', block: blockOf(query.from, query.where) };
  if (mode !== 'any' || isNegated) return undefined;
  const matches = substituteColumns(
    test,
    output,
    query.targets.map(({ expression }) => expression),
  );
  return { role: 'semi', block: blockOf(query.from, allOf([query.where, matches])) };
}

/**
 * Turns `key IN (SELECT ...)` into a join with the subquery's distinct values, which may then come
 * first and be looked up in the key's index. Nothing if there is no such condition. With `plain`,
 * for subqueries that could be semi-joins instead; without it, for the others.
 */
export function withListJoins(catalog: Catalog, block: Block, plain: boolean): Block | undefined {
  const members = [...block.members];
  const conditions = block.conditions.map((condition) => {
    if (condition.kind !== 'subquery' || condition.mode !== 'any') return condition;
    const { query, test, output } = condition;
    const [comparison] = comparisonsIn(catalog, test!);
    if (comparison?.operator !== '=' || test!.kind !== 'call' || isPlainSelect(query) !== plain)
      return condition;
    const { left, right } = comparison;
    const isHashedAsCompared =
      catalog.type(right.type).primitive &&
      inputCollation(catalog, [left, right]) === collationOf(catalog, right);
    if (!isHashedAsCompared || !leadsAnIndex(catalog, block, left)) return condition;
    // A block that runs again for each outer row does better to keep the subquery's values in a
    // set.
    if (readsRows(query, []) || readsRows(block, block.members.flatMap(sourcesIn)))
      return condition;
    const rows: SubquerySource = { kind: 'subquery', id: output, query, lateral: false };
    const values = {
      ...simpleQuery([{ name: '', expression: right }], [rows]),
      distinct: true as const,
    };
    const id = newSourceId();
    members.push({
      role: 'source',
      source: { kind: 'subquery', id, query: values, lateral: false, barrier: true },
    });
    return { ...test, args: [left, resultColumn(catalog, id, 0, right)] };
  });
  return members.length > block.members.length ? { members, conditions } : undefined;
}

/** Whether a tree depends on the current row of any source but these. */
function readsRows(tree: unknown, own: readonly SourceId[]): boolean {
  const outer = freeSources(tree);
  walk(tree, (node) => {
    if (node.kind === 'cte' && !node.recursive) outer.delete(node.cte);
  });
  return [...outer].some((source) => !own.includes(source));
}

function leadsAnIndex(catalog: Catalog, { members }: Block, operand: Expression): boolean {
  const key = operand.kind === 'cast' && operand.method === 'relabel' ? operand.arg : operand;
  const isKey = (each: Expression): boolean =>
    each.kind === 'column' && key.kind === 'column' && each.index === key.index;
  return members.some((member) => {
    if (member.role !== 'source' || member.source.kind !== 'relation') return false;
    if (!freeSources(key).has(member.source.id)) return false;
    const relation = catalog.get('relation', member.source.relation);
    if (relation.variant === 'systemView')
      return keyColumn(catalog, member.source.id, relation, key) !== undefined;
    return catalog.indexesOn(relation.oid).some(({ keys }) => isKey(keys[0].expression));
  });
}
