import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn } from '../../codegen/loops.js';
import type { AggregatePlan } from '../../plan/plan.js';
import type { Expression } from '../../tree/expression.js';
import { variable, type Emitter } from '../emitter.js';
import { emit, emitConditions } from '../expressions/emit.js';
import { bindAggregate, type BoundAggregate } from '../routines/aggregates.js';
import { emptyList } from '../runtime/row-list.js';
import { consumeAll } from './produce.js';
import { HashTable } from './tuples.js';

/**
 * A group is one array, which becomes the output row: the number of its grouping set, its keys, its
 * aggregates and its carried columns. An aggregate's slot holds its state until the input ends.
 */
export function produceGroups(e: Emitter, plan: AggregatePlan, body: Code): Code {
  const { id, input, keys, sets, aggregates, carried } = plan;
  const accumulators = aggregates.map((call) => bindAggregate(e.cx, call));
  const slotOf = (i: number): number => 1 + keys.length + i;
  const all = name('all');
  const key = name('key');
  const group = e.row(id);
  const values = keys.map(() => name('key'));
  const lists = sets.map(() => name('groups'));
  const current = sets.map(() => name('group'));
  const tables = sets.map((set) => {
    const setKeys = set.map((position) => [keys[position]]);
    return { variable: name('state'), table: new HashTable(e, setKeys) };
  });

  const newGroup = (set: number, carriedValues: readonly Code[]): Code => {
    const keyValues = values.map((value, position) =>
      sets[set].includes(position) ? value : js`null`,
    );
    const states = accumulators.map(({ accumulator }) => js`${constant(accumulator)}.start()`);
    return js`[${join([js`${set}`, ...keyValues, ...states, ...carriedValues])}]`;
  };
  const declarations = sets.map((set, i) => {
    if (set.length > 0)
      return js`const ${tables[i].variable} = ${tables[i].table.create()}, ${lists[i]} = ${emptyList}();`;
    // An empty grouping set has its one group even if there is no input.
    const nulls = carried.map(() => js`null`);
    return js`const ${current[i]} = ${newGroup(i, nulls)}, ${lists[i]} = [${current[i]}];`;
  });
  const lookups = (): Code[] =>
    sets.map((set, i) => {
      if (set.length === 0) return js``;
      const { variable: map, table } = tables[i];
      const hashed = table.key(set.map((position) => variable(values[position])));
      const carriedValues = carried.map((column) => emit(e, column).code);
      return js`let ${current[i]}; { const ${key} = ${hashed};
      if ((${current[i]} = ${map}.get(${key})) === undefined) {
        ${lists[i]}.push(${current[i]} = ${newGroup(i, carriedValues)});
        ${map}.set(${key}, ${current[i]});
      } }`;
    });
  const steps = (): Code[] =>
    accumulators.map((bound, i) => {
      const states = current.map((each) => js`${each}[${slotOf(i)}]`);
      return emitStep(e, bound, aggregates[i].filter, states);
    });
  const finishes = accumulators.map(({ accumulator }, i) => {
    const state = js`${group}[${slotOf(i)}]`;
    const direct = (aggregates[i].directArgs ?? []).map((arg) => emit(e, arg).code);
    return js`${state} = ${constant(accumulator)}.finish(${join([state, ...(accumulator.contextual ? [e.context] : []), ...direct])});`;
  });
  const computeKeys = (): Code[] =>
    keys.map(
      (expression, position) => js`const ${values[position]} = ${emit(e, expression).code};`,
    );
  return js`{ ${declarations}
    ${consumeAll(e, input, () => js`${computeKeys()} ${lookups()} ${steps()}`)}
    const ${all} = ${lists.length === 1 ? lists[0] : js`[${join(lists)}].flat()`};
    ${forEachIn(group, all, js`${e.tick()} ${finishes} ${body}`)} }`;
}

/** Feeds the current row to one aggregate, which has a state in each grouping set. */
function emitStep(
  e: Emitter,
  { accumulator, inputs, strict, collects }: BoundAggregate,
  filter: Expression | undefined,
  states: readonly Code[],
): Code {
  const args = inputs.map(() => name('input'));
  const passed = accumulator.contextual ? [e.context, ...args] : args;
  const tests = args.map((arg) => js`${arg} !== null`);
  const hasNoNull = strict && args.length > 0 ? join(tests, js` && `) : js`true`;
  const step = (state: Code): Code =>
    collects
      ? js`${state}.push(${join(args)});`
      : js`${state} = ${constant(accumulator)}.step(${join([state, ...passed])});`;
  return js`if (${emitConditions(e, filter ? [filter] : [])}) {
    ${inputs.map((input, i) => js`const ${args[i]} = ${emit(e, input).code};`)}
    if (${hasNoNull}) { ${states.map(step)} }
  }`;
}
