import { containsSetCall } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Index, IndexKey } from '../../catalog/relations.js';
import type { Expression } from '../../tree/expression.js';
import type { Source, SourceId } from '../../tree/query.js';
import { freeSources, sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import { sourcesIn, type Block, type Member } from '../blocks.js';
import { isVolatile } from '../dependence.js';
import { equalityIn } from './equalities.js';

/** Whether a block gives at most one tuple for each row of the sources outside it. */
export function hasOneRowAtMost(catalog: Catalog, { members, conditions }: Block): boolean {
  const [first, ...others] = members;
  if (first?.role !== 'source') return false;
  const addsNoRows = (member: Member): boolean =>
    member.role === 'left' && hasOneRowAtMost(catalog, member.block);
  if (!others.every(addsNoRows)) return false;
  const own = [first, ...others].flatMap(sourcesIn);
  const isFixed = (value: Expression): boolean =>
    ![...freeSources(value)].some((source) => own.includes(source)) && !isVolatile(catalog, value);
  const equated = conditions
    .flatMap((condition) => equalityIn(catalog, condition) ?? [])
    .flatMap(({ args: [a, b] }) => [isFixed(b) ? a : [], isFixed(a) ? b : []].flat());
  const columns = equated.flatMap((operand) => columnIn(catalog, operand, first.source.id) ?? []);
  return isUniqueOn(catalog, first.source, columns);
}

/** The column that an operand is, if it is compared by that column's own notion of equality. */
function columnIn(catalog: Catalog, operand: Expression, source: SourceId): number | undefined {
  const isVarcharAsText =
    operand.kind === 'cast' &&
    operand.type === TYPE.text &&
    baseOf(catalog.type(operand.arg.type)).oid === TYPE.varchar;
  const bare = isVarcharAsText ? operand.arg : operand;
  return bare.kind === 'column' && bare.source === source ? bare.index : undefined;
}

function isUniqueOn(catalog: Catalog, source: Source, columns: readonly number[]): boolean {
  if (source.kind === 'subquery') {
    const { grouping, distinct, targets } = source.query;
    if (containsSetCall(targets) || grouping?.sets) return false;
    const all = targets.map(({ expression }) => expression);
    const isEquated = (key: Expression): boolean =>
      columns.some((column) => sameTree(all[column], key));
    const distinctOn = distinct === true ? all : distinct;
    return [grouping?.keys, distinctOn].some((keys) => keys?.every(isEquated));
  }
  if (source.kind !== 'relation') return false;
  const isEquated = ({ expression }: IndexKey): boolean =>
    expression.kind === 'column' && columns.includes(expression.index);
  return catalog
    .indexesOn(source.relation)
    .some((index) => isAlwaysUnique(catalog, index) && index.keys.every(isEquated));
}

function isAlwaysUnique(
  catalog: Catalog,
  { unique, predicate, invalid, constraint }: Index,
): boolean {
  if (!unique || predicate || invalid) return false;
  return constraint === undefined || !catalog.get('constraint', constraint).deferrable;
}
