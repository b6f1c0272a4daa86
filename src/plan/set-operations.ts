import { columnOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { Query, SetOperationSource } from '../tree/query.js';
import { isPlainSelect } from './blocks.js';
import { isVolatile } from './dependence.js';
import { blocking, COST, restricted, streaming, type Demand, type Path } from './estimates.js';
import type { Estimate, Plan } from './plan.js';
import type { Planner } from './planner.js';
import { canPushInto, demandWithin, pushInto } from './push-down.js';
import { planQuery } from './query.js';

export function planSetOperation(
  planner: Planner,
  source: SetOperationSource,
  conditions: readonly Expression[],
  demand: Demand | undefined,
): Path {
  const { catalog } = planner.cx;
  const { id, operator, all, columns } = source;
  const arms = operator === 'union' ? armsOf(source) : [source.left, source.right];
  const canPush = (arm: Query, condition: Expression): boolean =>
    operator !== 'except' &&
    canPushInto(catalog, arm, id, condition) &&
    !isVolatile(catalog, condition);
  // A condition that one arm refuses is tested again above them all.
  const outside = conditions.filter((condition) => !arms.every((arm) => canPush(arm, condition)));
  const paths = arms.map((arm) => {
    const inside = conditions.filter((condition) => canPush(arm, condition));
    const own = operator === 'union' && demand ? demandWithin(catalog, arm, id, demand) : undefined;
    return planQuery(planner, pushInto(planner, arm, id, inside), undefined, own);
  });
  const inputs = paths.map(({ plan, output }) => ({ plan, output }));
  const total = (measure: keyof Estimate): number =>
    inputs.reduce((sum, { plan }) => sum + plan[measure], 0);
  const whole = { rows: total('rows'), startup: total('startup'), cost: total('cost') };
  if (operator !== 'union') {
    const [left, right] = inputs;
    const estimate = blocking(whole, COST.store, left.plan.rows);
    const plan: Plan = { kind: 'setPlan', id, operator, all, left, right, columns, ...estimate };
    return { plan: restricted(planner, plan, outside), sortedBy: 0 };
  }
  const sortedBy = Math.min(...paths.map((path) => path.sortedBy));
  const order = sortedBy > 0 ? demand?.order.slice(0, sortedBy) : undefined;
  const startup = order ? whole.startup : inputs[0].plan.startup;
  const input: Plan = { kind: 'append', id, inputs, order, ...whole, startup };
  const keys = columns.map((column, index) => columnOf(id, index, column));
  const plan: Plan = all ? input : { kind: 'unique', input, keys, ...streaming(input) };
  return { plan: restricted(planner, plan, outside), sortedBy };
}

/** The queries that a chain of UNION ALL strings together. */
function armsOf({ left, right }: SetOperationSource): Query[] {
  return [left, right].flatMap((arm) => {
    const [inner] = arm.from;
    const isChain =
      arm.bare &&
      inner.kind === 'setOperation' &&
      inner.operator === 'union' &&
      inner.all &&
      !arm.where &&
      arm.orderBy.length === 0 &&
      isPlainSelect(arm) &&
      arm.targets.every(({ expression }, i) => isColumnAt(expression, i));
    return isChain ? armsOf(inner) : [arm];
  });
}

function isColumnAt(expression: Expression, position: number): boolean {
  return expression.kind === 'column' && expression.index === position;
}
