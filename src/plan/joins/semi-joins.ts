import type { Catalog } from '../../catalog/catalog.js';
import { allOf } from '../../tree/build.js';
import type { Expression, Logic } from '../../tree/expression.js';
import type { SubquerySource } from '../../tree/query.js';
import { findExpression, freeSources } from '../../tree/walk.js';
import { blockOf, isPlainSelect, sourcesIn, type Block, type Member } from '../blocks.js';
import { substituteColumns } from '../columns.js';
import { isVolatile, readsOuterRow } from '../dependence.js';
import { isOn } from '../rules.js';

/**
 * Turns conditions of the forms EXISTS, NOT EXISTS and IN into members, so that they can be hashed,
 * use indexes or come first.
 */
export function withSemiJoins(catalog: Catalog, block: Block): Block {
  if (!block.conditions.some(isSubqueryTest) || !isOn('semiJoins')) return block;
  const own = block.members.flatMap(sourcesIn);
  const members = [...block.members];
  const conditions: Expression[] = [];
  for (const condition of block.conditions) {
    const sources = isSubqueryTest(condition) ? freeSources(condition) : undefined;
    const isAboutRows = own.some((source) => sources?.has(source));
    const member = isAboutRows ? semiJoinFor(catalog, condition) : undefined;
    if (member) members.push(member);
    else conditions.push(condition);
  }
  return { members, conditions };
}

function isNegation(condition: Expression): condition is Logic {
  return condition.kind === 'logic' && condition.operator === 'not';
}

function isSubqueryTest(condition: Expression): boolean {
  return (isNegation(condition) ? condition.args[0] : condition).kind === 'subquery';
}

function semiJoinFor(catalog: Catalog, condition: Expression): Member | undefined {
  const isNegated = isNegation(condition);
  const subquery = isNegated ? condition.args[0] : condition;
  if (subquery.kind !== 'subquery') return undefined;
  const { mode, query, test, output } = subquery;
  const isPlain = isPlainSelect(query) && query.from.length > 0 && !isVolatile(catalog, query);
  if (mode === 'exists' && isPlain)
    return { role: isNegated ? 'anti' : 'semi', block: blockOf(query.from, query.where) };
  // NOT IN is no anti-join: one null among the subquery's rows makes it unknown.
  if (mode !== 'any' || isNegated || !test || isVolatile(catalog, test)) return undefined;
  const columns = query.targets.map(({ expression }) => expression);
  if (isPlain && !findExpression(columns, ({ kind }) => kind === 'subquery')) {
    const matches = substituteColumns(test, output, columns);
    return { role: 'semi', block: blockOf(query.from, allOf([query.where, matches])) };
  }
  if (readsOuterRow(query)) return undefined;
  const rows: SubquerySource = { kind: 'subquery', id: output, query, lateral: false };
  return { role: 'semi', block: blockOf([rows], test) };
}
