/*
 * Whether conditions that hold are enough to prove another, such as a partial index's predicate. A
 * proof may be missed. ON CONFLICT depends on it too, so it proves no more than PostgreSQL does.
 * Constants must have been folded on both sides.
 */
import { inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import { NEGATORS, type ComparisonOperator } from '../../catalog/routines.js';
import { conjunctsOf, not } from '../../tree/build.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { isNullConstant } from '../../tree/open-literals.js';
import { sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { equalityOf } from '../../types/ordering.js';
import type { ArrayValue, Datum, Value } from '../../types/value.js';
import { plainComparisonsIn } from './comparisons.js';
import { bare, equateAlike, isDeterministic, isSameOperand, type Ordering } from './keys.js';

/** An operand stands in a relation to any, or to all, of some constants. */
interface Claim {
  readonly operand: Expression;
  readonly ordering: Ordering;
  readonly operator: ComparisonOperator;
  readonly quantifier: 'any' | 'all';
  /** A function, since reading an open literal pins it. */
  readonly constants: () => readonly Value[];
}

export function implies(
  catalog: Catalog,
  given: readonly Expression[],
  needed: Expression,
): boolean {
  const goal = withoutNot(needed);
  if (goal.kind === 'logic' && goal.operator === 'and')
    return goal.args.every((part) => implies(catalog, given, part));
  const isChoice = goal.kind === 'logic' && goal.operator === 'or';
  if (isChoice && goal.args.some((part) => implies(catalog, given, part))) return true;
  return given.some((condition) => {
    const fact = withoutNot(condition);
    if (fact.kind === 'logic' && fact.operator === 'and')
      return implies(catalog, conjunctsOf(fact), goal);
    if (fact.kind === 'logic' && fact.operator === 'or')
      return fact.args.every((arm) => implies(catalog, [arm], goal));
    return proves(catalog, fact, isChoice ? goal.args : [goal]);
  });
}

/** Moves a NOT inwards, past logic and tests for null. */
function withoutNot(condition: Expression): Expression {
  if (condition.kind !== 'logic' || condition.operator !== 'not') return condition;
  const [arg] = condition.args;
  if (arg.kind === 'booleanTest' || (arg.kind === 'nullTest' && !arg.rowwise))
    return { ...arg, negated: !arg.negated };
  if (arg.kind !== 'logic') return condition;
  if (arg.operator === 'not') return withoutNot(arg.args[0]);
  return { ...arg, operator: arg.operator === 'and' ? 'or' : 'and', args: arg.args.map(not) };
}

/** Whether one simple condition proves that at least one of some others holds. */
function proves(catalog: Catalog, fact: Expression, goals: readonly Expression[]): boolean {
  const isPlain = (goal: Expression): boolean => {
    if (
      goal.kind === 'nullTest' &&
      goal.negated &&
      !goal.rowwise &&
      isStrictIn(catalog, fact, goal.arg)
    )
      return true;
    return sameTree(fact, goal) || isTurnedRound(catalog, fact, goal);
  };
  if (goals.some(isPlain)) return true;
  const narrow = claimOf(catalog, fact);
  const wide = goals
    .map((goal) => claimOf(catalog, goal))
    .filter(
      (claim) =>
        isSameOperand(claim.operand, narrow.operand) &&
        equateAlike(catalog, claim.ordering, narrow.ordering),
    );
  if (wide.length === 0) return false;
  const isEnough = (value: Value): boolean =>
    value === null ||
    wide.some((claim) => {
      const holds = (other: Value): boolean =>
        other !== null && isWithin(catalog, narrow, value, claim, other);
      return claim.quantifier === 'any'
        ? claim.constants().some(holds)
        : claim.constants().every(holds);
    });
  return narrow.quantifier === 'any'
    ? narrow.constants().every(isEnough)
    : provesByAll(catalog, narrow, wide, isEnough);
}

/** Each constant of a NOT IN may serve for another constant of the goal. */
function provesByAll(
  catalog: Catalog,
  narrow: Claim,
  wide: readonly Claim[],
  isEnough: (value: Value) => boolean,
): boolean {
  const values = narrow.constants();
  if (values.some(isEnough)) return true;
  return wide.some(
    (claim) =>
      claim.quantifier === 'all' &&
      claim
        .constants()
        .every((other) =>
          values.some(
            (value) =>
              value !== null && other !== null && isWithin(catalog, narrow, value, claim, other),
          ),
        ),
  );
}

/** `a < b` and `b > a`. */
function isTurnedRound(catalog: Catalog, fact: Expression, goal: Expression): boolean {
  const turned = plainComparisonsIn(catalog, fact).at(1);
  const wanted = plainComparisonsIn(catalog, goal).at(0);
  return turned !== undefined && turned.operator === wanted?.operator && sameTree(turned, wanted);
}

/** Whether an expression is null, or at least not true, whenever `operand` is null. */
function isStrictIn(
  catalog: Catalog,
  expression: Expression,
  operand: Expression,
  isTop = true,
): boolean {
  const node = bare(expression);
  const through = (arg: Expression): boolean => isStrictIn(catalog, arg, operand, false);
  if (isSameOperand(node, operand)) return true;
  if (node.kind === 'logic' && node.operator === 'not') return through(node.args[0]);
  if (node.kind === 'quantified' && node.quantifier === 'any' && isTop)
    return through(node.comparison);
  return (
    node.kind === 'call' && catalog.get('routine', node.routine).strict && node.args.some(through)
  );
}

/** Any condition that is no comparison with constants claims that it is itself true. */
function claimOf(catalog: Catalog, condition: Expression): Claim {
  if (condition.kind === 'logic' && condition.operator === 'not') {
    const claim = claimOf(catalog, condition.args[0]);
    const quantifier = claim.quantifier === 'any' ? 'all' : 'any';
    return withTruthEquated({ ...claim, operator: NEGATORS[claim.operator], quantifier });
  }
  const call = condition.kind === 'quantified' ? condition.comparison : condition;
  const comparisons = plainComparisonsIn(catalog, call).slice(0, call === condition ? 2 : 1);
  for (const { operator, left: operand, right: written } of comparisons) {
    const right = unlabelled(written);
    if (right.kind !== 'constant' || isNullConstant(right)) continue;
    const ordering = {
      type: operand.type,
      collation: inputCollation(catalog, (call as FunctionCall).args),
    };
    if (condition.kind !== 'quantified')
      return withTruthEquated({
        operand,
        ordering,
        operator,
        quantifier: 'any',
        constants: () => [right.value],
      });
    const constants = (): readonly Value[] => (right.value as ArrayValue).elements;
    return { operand, ordering, operator, quantifier: condition.quantifier, constants };
  }
  const ordering = { type: TYPE.bool, collation: undefined };
  return {
    operand: condition,
    ordering,
    operator: '=',
    quantifier: 'any',
    constants: () => [true],
  };
}

/** As `bare`, and also without a cast that only relabels the elements of an array. */
function unlabelled(expression: Expression): Expression {
  const node = bare(expression);
  const isLabel = node.kind === 'cast' && node.element && bare(node.element).kind === 'placeholder';
  return isLabel ? unlabelled(node.arg) : node;
}

/** `flag <> true` is `flag = false`. */
function withTruthEquated(claim: Claim): Claim {
  if (claim.ordering.type !== TYPE.bool || claim.operator !== '<>') return claim;
  const constants = (): Value[] =>
    claim.constants().map((value) => (value === null ? null : !value));
  return { ...claim, operator: '=', constants };
}

/** Whether every value that stands in one relation to `a` stands in the other to `b`. */
function isWithin(catalog: Catalog, narrow: Claim, a: Datum, wide: Claim, b: Datum): boolean {
  const [given, needed] = [narrow.operator, wide.operator];
  const isEquality = (operator: ComparisonOperator): boolean =>
    operator === '=' || operator === '<>';
  if (!isDeterministic(catalog, narrow.ordering) || !isDeterministic(catalog, wide.ordering))
    return false;
  // Deterministic collations agree on what is equal, so only those of inequalities matter.
  const collators = [narrow, wide]
    .filter(({ operator }) => !isEquality(operator))
    .map(({ ordering }) => collatorFor(catalog, ordering.collation));
  if (collators.at(0) !== collators.at(-1)) return false;
  const order = equalityOf(catalog.type(narrow.ordering.type), collators.at(0))(a, b);
  if (order === 0) return given === needed || (given !== '<>' && needed.includes(given));
  const side = order < 0 ? '<' : '>';
  return needed.includes(side) && (given === '=' || (given !== '<>' && given.startsWith(side)));
}
