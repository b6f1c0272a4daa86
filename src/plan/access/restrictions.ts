/* What conditions say of the values in a scanned row, whichever way they are written. */
import { inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { constantOf } from '../../tree/build.js';
import type { Expression, FunctionCall, RowComparison } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import type { SpanUse } from '../../types/indexing.js';
import { TYPE } from '../../types/oids.js';
import { isFixedDuringScan } from '../dependence.js';
import { isOn } from '../rules.js';
import { indexUsesOf, plainComparisonsIn } from './comparisons.js';
import { isSameOperand, type Ordering } from './keys.js';
import type { Bound, Match, OperatorOperand } from './scan.js';

export type Restriction = Matching | Bounding | Spanning | (Subject & { readonly test: 'notNull' });

interface Subject {
  readonly operand: Expression;
  /** How the condition compares the operand. Absent if it only looks for nulls. */
  readonly ordering: Ordering | undefined;
  readonly condition: Expression;
}

export interface Matching extends Subject {
  readonly test: 'match';
  readonly match: Match;
}

export interface Bounding extends Subject {
  readonly test: 'bound';
  readonly ordering: Ordering;
  readonly bound: Bound;
  /** For a comparison of rows: the bounds that decide, in turn, when this one is met exactly. */
  readonly following: readonly Bounding[];
}

export interface Spanning extends Subject {
  readonly test: 'span';
  readonly ordering: Ordering;
  readonly use: SpanUse;
  readonly call: OperatorOperand;
}

const NONE: readonly never[] = [];
const ONLY_NULL: Match = { values: NONE, lists: NONE, orNull: true };

export function restrictionsOf(
  catalog: Catalog,
  id: SourceId,
  conditions: readonly Expression[],
): Restriction[] {
  const restrictions: Restriction[] = [];
  for (const condition of conditions) {
    const restriction = restrictionIn(catalog, id, condition);
    if (restriction) restrictions.push(restriction);
    if (restriction?.test !== 'match' && isOn('booleanSearch'))
      restrictions.push(truthOf(condition));
  }
  return restrictions;
}

/** Whether a match leaves the key only one value. */
export function isSingle({ values, lists, orNull }: Match): boolean {
  return lists.length === 0 && values.length + Number(orNull) === 1;
}

function restrictionIn(
  catalog: Catalog,
  id: SourceId,
  condition: Expression,
): Restriction | undefined {
  switch (condition.kind) {
    case 'call':
      return comparisonOf(catalog, id, condition) ?? spanOf(catalog, id, condition);
    case 'quantified':
      return condition.quantifier === 'any' && isOn('listSearch')
        ? listOf(catalog, id, condition.comparison, condition)
        : undefined;
    case 'rowComparison':
      return isOn('rowComparisonSearch') ? rowBoundOf(catalog, id, condition) : undefined;
    case 'nullTest': {
      if (condition.rowwise || !isOn('nullSearch')) return undefined;
      const subject = { operand: condition.arg, ordering: undefined, condition };
      return condition.negated
        ? { ...subject, test: 'notNull' }
        : { ...subject, test: 'match', match: ONLY_NULL };
    }
    case 'logic':
      return condition.operator === 'or' && isOn('listSearch')
        ? commonMatchOf(catalog, id, condition.args, condition)
        : undefined;
    default:
      return undefined;
  }
}

/** Any condition matches a boolean key: itself, or what it negates or tests. */
function truthOf(condition: Expression): Matching {
  const among = (operand: Expression, truths: readonly (boolean | null)[]): Matching => {
    const values = truths.map((truth) => TRUTHS.get(truth)).filter((each) => each !== undefined);
    const match = { values, lists: NONE, orNull: truths.includes(null) };
    return { test: 'match', operand, ordering: undefined, condition, match };
  };
  if (condition.kind === 'logic' && condition.operator === 'not')
    return among(condition.args[0], [false]);
  if (condition.kind !== 'booleanTest') return among(condition, [true]);
  const { arg, expected, negated } = condition;
  return among(
    arg,
    [false, true, null].filter((truth) => (truth === expected) !== negated),
  );
}

const TRUTHS = new Map<boolean | null, Expression>([
  [false, constantOf(TYPE.bool, false)],
  [true, constantOf(TYPE.bool, true)],
]);

function orderingIn(catalog: Catalog, call: FunctionCall, operand: Expression): Ordering {
  return { type: operand.type, collation: inputCollation(catalog, call.args) };
}

function comparisonOf(
  catalog: Catalog,
  id: SourceId,
  condition: FunctionCall,
): Matching | Bounding | undefined {
  const comparison = plainComparisonsIn(catalog, condition).find(
    ({ left, right }) => mayBeKey(id, left) && isFixedDuringScan(catalog, id, right),
  );
  if (!comparison || comparison.operator === '<>') return undefined;
  const { operator, left: operand, right } = comparison;
  const ordering = orderingIn(catalog, condition, operand);
  const values = [right];
  if (operator === '=')
    return {
      test: 'match',
      operand,
      ordering,
      condition,
      match: { values, lists: NONE, orNull: false },
    };
  const bound: Bound = {
    side: operator[0] === '>' ? 'low' : 'high',
    values,
    inclusive: operator.length > 1,
  };
  return { test: 'bound', operand, ordering, condition, bound, following: NONE };
}

function mayBeKey(id: SourceId, operand: Expression): boolean {
  if (operand.kind === 'column') return operand.source === id;
  return operand.kind !== 'constant' && operand.kind !== 'parameter';
}

function spanOf(catalog: Catalog, id: SourceId, condition: FunctionCall): Spanning | undefined {
  const { routine, args } = condition;
  for (const use of indexUsesOf(catalog, condition)) {
    const operand = args[use.operand];
    const value = args[1 - use.operand];
    if (use.finds !== 'span' || !mayBeKey(id, operand)) continue;
    if (!isOn(use.byCodePoint ? 'prefixSearch' : 'spanSearch')) continue;
    if (!isFixedDuringScan(catalog, id, value)) continue;
    const ordering = orderingIn(catalog, condition, operand);
    const call = { routine, indexed: use.operand, value };
    return { test: 'span', operand, ordering, condition, use, call };
  }
  return undefined;
}

function listOf(
  catalog: Catalog,
  id: SourceId,
  call: FunctionCall,
  condition: Expression,
): Matching | undefined {
  const [operand, list] = call.args;
  if (plainComparisonsIn(catalog, call).at(0)?.operator !== '=') return undefined;
  if (!mayBeKey(id, operand) || !isFixedDuringScan(catalog, id, list)) return undefined;
  const match = { values: NONE, lists: [list], orNull: false };
  return { test: 'match', operand, ordering: orderingIn(catalog, call, operand), condition, match };
}

function rowBoundOf(
  catalog: Catalog,
  id: SourceId,
  condition: RowComparison,
): Bounding | undefined {
  const bounds: Bounding[] = [];
  for (const pair of condition.pairs) {
    const each = comparisonOf(catalog, id, pair);
    if (each?.test !== 'bound' || each.bound.side !== (bounds.at(0) ?? each).bound.side) break;
    // Only the last pair can rule out equality.
    const inclusive = pair !== condition.pairs.at(-1) || condition.operator.length > 1;
    bounds.push({ ...each, bound: { ...each.bound, inclusive } });
  }
  return bounds.length > 0 ? { ...bounds[0], condition, following: bounds.slice(1) } : undefined;
}

/** An OR of matches on one operand is one match. */
function commonMatchOf(
  catalog: Catalog,
  id: SourceId,
  arms: readonly Expression[],
  condition: Expression,
): Matching | undefined {
  const matchings: Matching[] = [];
  let ordering: Ordering | undefined;
  for (const arm of arms) {
    const each = restrictionIn(catalog, id, arm);
    if (each?.test !== 'match') return undefined;
    if (matchings.length > 0 && !isSameOperand(each.operand, matchings[0].operand))
      return undefined;
    ordering ??= each.ordering;
    const own = each.ordering ?? ordering;
    if (own?.type !== ordering?.type || own?.collation !== ordering?.collation) return undefined;
    matchings.push(each);
  }
  const match = {
    values: matchings.flatMap((each) => each.match.values),
    lists: matchings.flatMap((each) => each.match.lists),
    orNull: matchings.some((each) => each.match.orNull),
  };
  return { test: 'match', operand: matchings[0].operand, ordering, condition, match };
}
