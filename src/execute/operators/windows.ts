import type { WindowFunction } from '../../builtins/system/window-functions.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { AggregateDefinition } from '../../catalog/routines.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { tupleOf, type WindowPlan } from '../../plan/plan.js';
import { isVolatile } from '../../plan/planner.js';
import { isOn } from '../../plan/rules.js';
import { placeholderOf } from '../../tree/build.js';
import type { Expression, WindowCall } from '../../tree/expression.js';
import type { FrameBound, WindowFrame } from '../../tree/query.js';
import { findExpression, freeSources } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { ascending, compileRowOrder } from '../comparing.js';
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
  computeWindow,
  windowFunction,
  type WindowComputation,
  type WindowDefinition,
} from '../runtime/windows/compute.js';
import { consumeAll } from './produce.js';
import { unpackFrom } from './tuples.js';

/**
 * Stores each input tuple as one array: slots for the results, the partition keys, the order keys,
 * each call's inputs and then the tuple's rows. `computeWindow` sorts those and fills in the
 * results.
 */
export function produceWindow(
  e: Emitter,
  { id, input, window, calls }: WindowPlan,
  body: Code,
): Code {
  const { cx, catalog } = e;
  const { partitionBy, orderBy, frame = DEFAULT_FRAME } = window;
  const partitionKeys = partitionBy.map(ascending);
  const stored: Expression[] = [...partitionBy, ...orderBy.map(({ expression }) => expression)];
  const guards = new Map<number, number>();
  const slotFor: SlotFinder = (expression, filterSlot) => {
    if (filterSlot !== undefined) guards.set(stored.length, filterSlot - calls.length);
    stored.push(expression);
    return calls.length + stored.length - 1;
  };
  const functions = calls.map((call): WindowComputation => {
    const routine = catalog.get('routine', call.routine);
    if (routine.variant === 'window')
      return windowFunction(
        routine.native!.run as WindowFunction,
        call.args.map((arg) => slotFor(arg)),
      );
    return windowAggregate(cx, call, frame, slotFor);
  });
  const [key] = orderBy;
  const inRange = ({ inRange: routine, offset }: FrameBound): Invoker | undefined => {
    if (routine === undefined || offset === undefined) return undefined;
    const flag = placeholderOf(TYPE.bool);
    return invokerFor(cx, routine, [key.expression, key.expression, offset, flag, flag], TYPE.bool);
  };
  const slotOf = (position: number): number => calls.length + position;
  const keySlot = slotOf(partitionBy.length);
  const definition: WindowDefinition = {
    frame,
    functions,
    order: compileRowOrder(catalog, [...partitionKeys, ...orderBy], slotOf),
    rankers: rankersFor(catalog, [...partitionKeys, ...orderBy], slotOf),
    partitionOrder: compileRowOrder(catalog, partitionKeys, slotOf),
    range:
      frame.unit === 'range' && key
        ? { key, slot: keySlot, tests: [inRange(frame.start), inRange(frame.end)] }
        : undefined,
  };
  const sources = tupleOf(input);
  const items = name('items');
  const item = e.row(id);
  const store = (): Code => {
    const values = stored.map(() => name('value'));
    const steps = stored.map((expression, i) => {
      const guard = guards.get(i);
      const { code } = emit(e, expression);
      return js`const ${values[i]} = ${guard === undefined ? code : js`${values[guard]} ? (${code}) : null`};`;
    });
    const cells = [...calls.map(() => js`null`), ...values, ...sources.map((id) => e.row(id))];
    return js`${steps} ${items}.push([${join(cells)}]);`;
  };
  const offsets = [frame.start, frame.end].map(({ offset }) =>
    offset ? emit(e, offset).code : js`undefined`,
  );
  return js`{ const ${items} = new ${constant(RowList)}();
    ${consumeAll(e, input, store)}
    ${forEachIn(item, js`${computeWindow}(${e.context}, ${constant(definition)}, ${items}.toArray(), [${join(offsets)}])`, js`${unpackFrom(e, sources, item, calls.length + stored.length)} ${body}`)} }`;
}

/** Stores an expression in each item, though only where the FILTER in `filterSlot` is true. */
type SlotFinder = (expression: Expression, filterSlot?: number) => number;

function windowAggregate(
  cx: ExecutionContext,
  call: WindowCall,
  frame: WindowFrame,
  slotFor: SlotFinder,
): WindowComputation {
  const { aggregate } = cx.catalog.get('routine', call.routine);
  const isMoving = aggregate !== undefined && usesMovingSteps(cx.catalog, aggregate, call, frame);
  const { accumulator, strict } = bindAggregate(cx, call, isMoving);
  const filterSlot = call.filter && slotFor(call.filter);
  const slots = call.args.map((arg) => slotFor(arg, filterSlot));
  const stepper = new Stepper(accumulator, strict, slots, filterSlot);
  return accumulator.merge && isOn('slidingFrames')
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
