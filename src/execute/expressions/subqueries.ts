import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import type { HashKey, Subplan } from '../../plan/plan.js';
import type { Subquery } from '../../tree/expression.js';
import { stackArrays } from '../../types/array/subscripts.js';
import { ArrayValue } from '../../types/value.js';
import { nonNull, nullable, type Emitted, type Emitter } from '../emitter.js';
import { produce } from '../operators/produce.js';
import { hasherFor, HashTable } from '../operators/tuples.js';
import { MISSING_ROW } from '../runtime/rows.js';
import { emit } from './emit.js';

function refuseSecondRow(): never {
  throw sqlError(
    'cardinality_violation',
    'more than one row returned by a subquery used as an expression',
  );
}

/** ARRAY(SELECT ...) of arrays. */
function stackRows(arrays: readonly (ArrayValue | null)[]): ArrayValue {
  let firstBounds: string | undefined;
  for (const array of arrays) {
    if (array === null) throw sqlError('null_value_not_allowed', 'cannot accumulate null arrays');
    if (array === arrays[0] && array.lengths.length === 0)
      throw sqlError('array_subscript_error', 'cannot accumulate empty arrays');
    const bounds = `${array.lengths};${array.lowerBounds}`;
    firstBounds ??= bounds;
    if (bounds !== firstBounds) {
      throw sqlError(
        'array_subscript_error',
        'cannot accumulate arrays of different dimensionality',
      );
    }
  }
  return stackArrays(arrays);
}

export function subplanOf(e: Emitter, { subplan }: Subquery): Subplan {
  if (subplan === undefined) throw new Error('planning left a subquery without a plan');
  return e.subplans[subplan];
}

/** A subquery is a function called in place. */
export function emitSubquery(e: Emitter, node: Subquery): Emitted {
  const { mode, query, output, test } = node;
  const subplan = subplanOf(e, node);
  const row = e.row(output);
  const run: Runner = (start, each, result) => {
    const body = e.nested(
      () => js`${start}; ${produce(e, subplan.plan, each())} return ${result};`,
    );
    return keptIfAllowed(e, subplan, js`(function () { ${body} })()`);
  };
  const found = name('found');
  const collect = (item: Code): Code =>
    run(js`const ${found} = []`, () => js`${found}.push(${item});`, found);
  const onlyRow = (): Code =>
    run(
      js`let ${found} = null`,
      () => js`if (${found} !== null) ${refuseSecondRow}(); ${found} = ${row};`,
      found,
    );
  switch (mode) {
    case 'exists':
      return nonNull(run(js``, () => js`return true;`, js`false`));
    case 'scalar':
      return nullable(js`(${onlyRow()}?.[0] ?? null)`);
    case 'record':
      return nonNull(js`(${onlyRow()} ?? ${constant(MISSING_ROW)})`);
    case 'array':
      return nonNull(
        js`${node.type === query.targets[0].expression.type ? stackRows : ArrayValue.of}(${collect(js`${row}[0]`)})`,
      );
  }
  // The modes that remain compare something with the query's rows.
  if (!test) throw new Error(`a subquery of mode ${mode} has no test`);
  if (mode === 'row') {
    const compared = e.nested(() => js`return ${row} && ${emit(e, test).code};`);
    return nullable(js`((${row}) => { ${compared} })(${onlyRow()})`);
  }
  const quantified = { mode, test, output };
  const { keptWhile, keys } = subplan;
  if (!keptWhile) return emitQuantifiedRows(e, quantified, undefined, run);
  if (!keys) return emitQuantifiedRows(e, quantified, collect(row), run);
  if (keys.length === 1) return emitMembership(e, mode === 'any', keys[0], run);
  return emitRowMembership(e, quantified, keys, run);
}

/**
 * Reuses the result of `call` for as long as the plan allows. A subquery that is emitted twice, for
 * an index search and for its filter, has one variable and so runs once.
 */
function keptIfAllowed(e: Emitter, subplan: Subplan, call: Code): Code {
  const { keptWhile } = subplan;
  if (!keptWhile) return call;
  const kept = e.statementVariable(keptWhile.length === 0 ? subplan : undefined);
  const seen = keptWhile.map((source) => ({ row: e.row(source), last: e.statementVariable() }));
  const isCurrent = join(
    [js`${kept} !== undefined`, ...seen.map(({ row, last }) => js`${row} === ${last}`)],
    js` && `,
  );
  return js`(${isCurrent} ? ${kept} : (${kept} = ${call}, ${seen.map(({ row, last }) => js`${last} = ${row}, `)}${kept}))`;
}

/** Emits a run of the subquery: `start`, then `each` for every row, then the value `result`. */
type Runner = (start: Code, each: () => Code, result: Code) => Code;

/** `x op ANY (SELECT ...)` or `x op ALL (SELECT ...)`. */
type QuantifiedSubquery = Required<Pick<Subquery, 'mode' | 'test' | 'output'>>;

/** `x IN (SELECT ...)` with a result that can be kept is a lookup in a set. */
function emitMembership(
  e: Emitter,
  isAny: boolean,
  { left, right }: HashKey,
  run: Runner,
): Emitted {
  const keys = name('keys');
  const set = e.locals.add('set');
  const key = e.locals.add('key');
  const hash = hasherFor(e, [left, right]);
  const built = run(
    js`const ${keys} = new Set()`,
    () => js`${keys}.add(${hash(emit(e, right))});`,
    keys,
  );
  const present = constant(isAny);
  const absent = constant(!isAny);
  return nullable(js`((${set} = ${built}).size === 0 ? ${absent} : (${key} = ${hash(emit(e, left))}) === null ? null
    : ${set}.has(${key}) ? ${present} : ${set}.has(null) ? null : ${absent})`);
}

/**
 * `(x, y) IN (SELECT ...)`. Whole keys are hashed. Only a comparison with a null in it can be
 * unknown, so those are made row by row.
 */
function emitRowMembership(
  e: Emitter,
  quantified: QuantifiedSubquery,
  keys: readonly HashKey[],
  run: Runner,
): Emitted {
  const table = new HashTable(
    e,
    keys.map(({ left, right }) => [left, right]),
  );
  const keyOf = (side: keyof HashKey): Code => table.key(keys.map((each) => emit(e, each[side])));
  const row = e.row(quantified.output);
  const found = name('found');
  const key = name('key');
  const candidates = name('candidates');
  const add = (): Code => js`const ${key} = ${keyOf('right')}; ${found}.all.push(${row});
    if (${table.hasNoNull(key)}) ${found}.whole.set(${key}, true); else ${found}.partial.push(${row});`;
  const search = (): Code => {
    const start = js`const ${found} = { all: [], partial: [], whole: ${table.create()} }`;
    return js`const ${found} = ${run(start, add, found)};
      if (${found}.all.length === 0) return ${constant(quantified.mode === 'all')};
      const ${key} = ${keyOf('left')};
      if (${found}.whole.get(${key}) !== undefined) return ${constant(quantified.mode === 'any')};
      const ${candidates} = ${table.hasNoNull(key)} ? ${found}.partial : ${found}.all;
      return ${emitQuantifiedRows(e, quantified, candidates, run).code};`;
  };
  return nullable(js`(function () { ${e.nested(search)} })()`);
}

/** ANY or ALL by testing each row: those of `keptRows`, or else of a new run of the query. */
function emitQuantifiedRows(
  e: Emitter,
  { mode, test, output }: QuantifiedSubquery,
  keptRows: Code | undefined,
  run: Runner,
): Emitted {
  const result = name('result');
  const outcome = name('outcome');
  const start = js`let ${result} = ${constant(mode === 'all')}`;
  const each = (): Code => js`const ${outcome} = ${emit(e, test).code};
    if (${outcome} === ${constant(mode === 'any')}) return ${outcome};
    if (${outcome} === null) ${result} = null;`;
  if (!keptRows) return nullable(run(start, each, result));
  return nullable(
    js`(function () { ${e.nested(() => js`${start}; for (const ${e.row(output)} of ${keptRows}) { ${each()} } return ${result};`)} })()`,
  );
}
