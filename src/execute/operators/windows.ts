import type { WindowFunction } from '../../builtins/system/window-functions.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import { tupleOf, type WindowPlan } from '../../plan/plan.js';
import { isVolatile } from '../../plan/planner.js';
import { placeholderOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { FrameBound, WindowFrame } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { ascending, compileRowOrder } from '../comparing.js';
import { Emitter } from '../emitter.js';
import { emit } from '../expressions/emit.js';
import { bindAggregate, stepperOf } from '../routines/aggregates.js';
import { invokerFor, type Invoker } from '../routines/binding.js';
import { rankersFor } from '../runtime/ranks.js';
import { RowList } from '../runtime/row-list.js';
import {
  computeWindow,
  windowAggregate,
  windowFunction,
  type WindowComputation,
  type WindowDefinition,
} from '../runtime/windows.js';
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
  const slotFor = (expression: Expression): number => {
    stored.push(expression);
    return calls.length + stored.length - 1;
  };
  const framesMove = frame.start.side !== 'unbounded preceding';
  const functions = calls.map((call): WindowComputation => {
    const slots = call.args.map(slotFor);
    const routine = catalog.get('routine', call.routine);
    if (routine.variant === 'window')
      return windowFunction(routine.native!.run as WindowFunction, slots);
    const moving = framesMove && !isVolatile(catalog, [call.args, call.filter]);
    return windowAggregate(
      stepperOf(bindAggregate(cx, call, moving)),
      slots,
      call.filter && slotFor(call.filter),
    );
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
  const cells = (): Code[] => [
    ...calls.map(() => js`null`),
    ...stored.map((expression) => emit(e, expression).code),
    ...sources.map((source) => e.row(source)),
  ];
  const offsets = [frame.start, frame.end].map(({ offset }) =>
    offset ? emit(e, offset).code : js`undefined`,
  );
  return js`{ const ${items} = new ${constant(RowList)}();
    ${consumeAll(e, input, () => js`${items}.push([${join(cells())}]);`)}
    ${forEachIn(item, js`${computeWindow}(${e.context}, ${constant(definition)}, ${items}.toArray(), [${join(offsets)}])`, js`${unpackFrom(e, sources, item, calls.length + stored.length)} ${body}`)} }`;
}

const DEFAULT_FRAME: WindowFrame = {
  unit: 'range',
  start: { side: 'unbounded preceding' },
  end: { side: 'current row' },
};
