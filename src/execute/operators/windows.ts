import type { WindowFunction } from '../../builtins/system/window-functions.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { AggregateDefinition } from '../../catalog/routines.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { isVolatile } from '../../plan/dependence.js';
import { tupleOf, type WindowPlan } from '../../plan/plan.js';
import { ascending, placeholderOf } from '../../tree/build.js';
import type { WindowCall } from '../../tree/expression.js';
import type { FrameBound, SortKey, WindowFrame } from '../../tree/query.js';
import { findExpression, freeSources } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { compileRowOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import type { Emitter } from '../emitter.js';
import { emit } from '../expressions/emit.js';
import { bindAggregate } from '../routines/aggregates.js';
import { invokerFor, type Invoker } from '../routines/binding.js';
import { Stepper } from '../routines/stepper.js';
import { rankersFor } from '../runtime/ranks.js';
import { RowList } from '../runtime/row-list.js';
import { slidingAggregate, steppedAggregate } from '../runtime/windows/aggregates.js';
import {
  windowFunction,
  WindowScan,
  type WindowComputation,
  type WindowDefinition,
} from '../runtime/windows/compute.js';
import { ItemLayout } from './item-layout.js';
import { consumeAll } from './produce.js';

/** Stores and sorts the input. The stage's own row has the result of each call. */
export function produceWindow(e: Emitter, plan: WindowPlan, body: Code): Code {
  const { id, input, window, calls } = plan;
  const { partitionBy, orderBy, frame = DEFAULT_FRAME } = window;
  const keys = [...partitionBy.map(ascending), ...orderBy];
  const layout = new ItemLayout(e, tupleOf(input), [
    ...keys.map(({ expression }) => expression),
    ...calls.flatMap(({ args, filter }) => (filter ? [filter, ...args] : args)),
  ]);
  const definition = defineWindow(e.cx, plan, frame, keys, layout);
  const items = name('items');
  const item = name('item');
  const scan = name('scan');
  const offsets = [frame.start, frame.end].map(({ offset }) =>
    offset ? emit(e, offset).code : js`undefined`,
  );
  const results = calls.map((_, i) => js`${scan}.computations[${i}]()`);
  return js`{ const ${items} = new ${constant(RowList)}();
    ${consumeAll(e, input, () => js`${layout.make(item, (node) => emit(e, node).code)} ${items}.push(${item});`)}
    const ${scan} = new ${constant(WindowScan)}(${e.context}, ${constant(definition)}, ${items}.toArray(), [${join(offsets)}]);
    for (;;) {
      const ${item} = ${scan}.next();
      if (${item} === undefined) break;
      ${e.tick()} const ${e.row(id)} = ${e.array(results)}; ${layout.unpack(item)} ${body}
    } }`;
}

function defineWindow(
  cx: ExecutionContext,
  { window: { partitionBy, orderBy }, calls, slides }: WindowPlan,
  frame: WindowFrame,
  keys: readonly SortKey[],
  layout: ItemLayout,
): WindowDefinition {
  const { catalog } = cx;
  const keySlots = keys.map(({ expression }) => layout.slotFor(expression));
  const slotOf = (position: number): number => keySlots[position];
  const functions = calls.map((call): WindowComputation => {
    const routine = catalog.get('routine', call.routine);
    if (routine.variant !== 'window') return windowAggregate(cx, call, frame, layout, slides);
    const slots = call.args.map((arg) => layout.slotFor(arg));
    return windowFunction(routine.native!.run as WindowFunction, slots);
  });
  const [key] = orderBy;
  const inRange = ({ inRange: routine, offset }: FrameBound): Invoker | undefined => {
    if (routine === undefined || offset === undefined) return undefined;
    const flag = placeholderOf(TYPE.bool);
    return invokerFor(cx, routine, [key.expression, key.expression, offset, flag, flag], TYPE.bool);
  };
  const tests = [inRange(frame.start), inRange(frame.end)];
  return {
    frame,
    functions,
    order: compileRowOrder(catalog, keys, slotOf),
    rankers: rankersFor(catalog, keys, slotOf),
    partitionOrder: compileRowOrder(catalog, keys.slice(0, partitionBy.length), slotOf),
    range:
      frame.unit === 'range' && key ? { key, slot: slotOf(partitionBy.length), tests } : undefined,
  };
}

function windowAggregate(
  cx: ExecutionContext,
  call: WindowCall,
  frame: WindowFrame,
  layout: ItemLayout,
  slides: boolean,
): WindowComputation {
  const { aggregate } = cx.catalog.get('routine', call.routine);
  const isMoving = aggregate !== undefined && usesMovingSteps(cx.catalog, aggregate, call, frame);
  const { accumulator, strict } = bindAggregate(cx, call, isMoving);
  const filterSlot = call.filter && layout.slotFor(call.filter);
  const slots = call.args.map((arg) => layout.slotFor(arg, filterSlot));
  const stepper = new Stepper(accumulator, strict, slots, filterSlot);
  return accumulator.merge && slides
    ? slidingAggregate(stepper, accumulator.merge, frame)
    : steppedAggregate(stepper, frame, aggregate === undefined);
}

/** Whether PostgreSQL would call a user's MSFUNC and MINVFUNC, rather than SFUNC. */
function usesMovingSteps(
  catalog: Catalog,
  { moving, finalModify = 'read_only' }: AggregateDefinition,
  { args, filter }: WindowCall,
  frame: WindowFrame,
): boolean {
  if (!moving) return false;
  if (finalModify !== 'read_only' && (moving.finalModify ?? 'read_only') === 'read_only')
    return true;
  return (
    frame.start.side !== 'unbounded preceding' &&
    !isVolatile(catalog, [args, filter]) &&
    !findExpression(
      [args, filter],
      (node) => node.kind === 'subquery' && freeSources(node).size > 0,
    )
  );
}

const DEFAULT_FRAME: WindowFrame = {
  unit: 'range',
  start: { side: 'unbounded preceding' },
  end: { side: 'current row' },
};
