import type { Call, Native } from '../../catalog/native.js';
import { unsupported } from '../../errors/sql-error.js';
import type { Row, Value } from '../../types/value.js';
import { contextual, fn, generic, type Family } from '../declare.js';

/**
 * The support functions that CREATE AGGREGATE can name with a state of type `internal`. The state
 * is simply the rows so far, and a final function runs the built-in aggregate that it belongs to
 * over them.
 */
interface Collected {
  readonly call: Call;
  readonly rows: Row[];
}

const COLLECT = generic((call) => (state: Collected | null, ...args: Value[]): Collected => {
  const collected = state ?? { call, rows: [] };
  collected.rows.push(args);
  return collected;
});

/**
 * A final function that runs a built-in aggregate, given by its name and its first parameter's
 * type. `directCount` says how many of the final function's arguments are direct arguments.
 */
function finishAs(aggregate: string, directCount: (state: Collected) => number = () => 0): Native {
  return generic((call) =>
    contextual((cx, state: Collected | null, ...rest: never[]) => {
      if (state === null) return null;
      const [name, firstType] = aggregate.split(' ');
      const routine = cx.catalog.builtins
        .named('routine', name)
        .find(
          ({ variant, parameters }) =>
            variant === 'aggregate' && cx.type(parameters[0].type).name === firstType,
        );
      if (!routine?.accumulator) throw new Error(`no built-in aggregate is ${aggregate}`);
      const direct = rest.slice(0, directCount(state));
      const argumentTypes = [
        ...call.argumentTypes.slice(1, 1 + direct.length),
        ...state.call.argumentTypes.slice(1),
      ];
      const accumulator = routine.accumulator({
        ...state.call,
        argumentTypes,
        constantAt: () => undefined,
        resultType: call.resultType,
      });
      const context = (accumulator.contextual ? [cx] : []) as never[];
      const rows = state.rows.filter((row) => !routine.strict || !row.includes(null));
      const finished = rows.reduce(
        (current, row) => accumulator.step(current, ...context, ...(row as never[])),
        accumulator.start(),
      );
      return accumulator.finish(finished, ...context, ...direct);
    }),
  );
}

function combine(a: Collected | null, b: Collected | null): Collected | null {
  return a && b ? { call: a.call, rows: [...a.rows, ...b.rows] } : (a ?? b);
}

function refuseParallel(): never {
  throw unsupported('parallel aggregation');
}

export const internalStates: Family = () => [
  [
    'array_agg_transfn(internal, anynonarray)',
    'array_agg_array_transfn(internal, anyarray)',
    'string_agg_transfn(internal, text, text)',
    'numeric_avg_accum(internal, numeric)',
    'numeric_accum(internal, numeric)',
    'ordered_set_transition(internal, any)',
    'ordered_set_transition_multi(internal, variadic any)',
  ].map((head) => fn(`${head} internal nonstrict`, COLLECT)),
  fn(
    'array_agg_finalfn(internal, anynonarray) anyarray nonstrict',
    finishAs('array_agg anynonarray'),
  ),
  fn(
    'array_agg_array_finalfn(internal, anyarray) anyarray nonstrict',
    finishAs('array_agg anyarray'),
  ),
  fn('string_agg_finalfn(internal) text nonstrict', finishAs('string_agg text')),
  ['avg', 'sum', 'var_pop', 'var_samp', 'stddev_pop', 'stddev_samp'].map((name) =>
    fn(`numeric_${name}(internal) numeric nonstrict`, finishAs(`${name} numeric`)),
  ),
  fn(
    'percentile_disc_final(internal, float8, anyelement) anyelement nonstrict',
    finishAs('percentile_disc float8', () => 1),
  ),
  fn(
    'percentile_cont_float8_final(internal, float8) float8 nonstrict',
    finishAs('percentile_cont float8', () => 1),
  ),
  fn('mode_final(internal, anyelement) anyelement nonstrict', finishAs('mode anyelement')),
  Object.entries({
    rank: 'int8',
    dense_rank: 'int8',
    percent_rank: 'float8',
    cume_dist: 'float8',
  }).map(([name, result]) =>
    fn(
      `${name}_final(internal, variadic any) ${result} nonstrict`,
      finishAs(`${name} any`, ({ call }) => call.argumentTypes.length - 1),
    ),
  ),
  ['numeric', 'numeric_avg', 'array_agg', 'string_agg'].map((prefix) => [
    fn(`${prefix}_combine(internal, internal) internal nonstrict`, combine),
    fn(`${prefix}_serialize(internal) bytea`, refuseParallel),
    fn(`${prefix}_deserialize(bytea, internal) internal`, refuseParallel),
  ]),
];
