import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import { comparisonsIn } from '../../plan/access/comparisons.js';
import { isPlainSelect } from '../../plan/blocks.js';
import { isVolatile } from '../../plan/planner.js';
import { planQuery } from '../../plan/query.js';
import type { Subquery } from '../../tree/expression.js';
import type { Query, SourceId } from '../../tree/query.js';
import { freeSources, walk } from '../../tree/walk.js';
import { stackArrays } from '../../types/array/subscripts.js';
import { ArrayValue } from '../../types/value.js';
import { nonNull, nullable, type Emitted, type Emitter } from '../emitter.js';
import { produce } from '../operators/produce.js';
import { hasherFor } from '../operators/tuples.js';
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

/**
 * A subquery is a function called in place. One that reads no outer row runs at most once in a
 * statement.
 */
export function emitSubquery(e: Emitter, node: Subquery): Emitted {
  const { mode, output, test } = node;
  const query =
    mode === 'exists' && isPlainSelect(node.query)
      ? { ...node.query, targets: [], orderBy: [] }
      : node.query;
  const row = e.row(output);
  const isFixed = e.isFixed(query);
  const run: Runner = (start, each, result) => {
    const body = e.nested(() => {
      const { plan } = planQuery(e.planner, query, output);
      return js`${start}; ${produce(e, plan, each())} return ${result};`;
    });
    const call = js`(function () { ${body} })()`;
    const mayKeep = isFixed || (!test && !isVolatile(e.catalog, query));
    if (!mayKeep) return call;
    return keptWhileSameRows(e, query, call, isFixed && !test ? node : undefined);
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
  if (!isFixed) return emitQuantifiedRows(e, quantified, undefined, run);
  return emitMembership(e, quantified, run) ?? emitQuantifiedRows(e, quantified, collect(row), run);
}

/**
 * Reuses the result of `call` for as long as the outer rows that the query reads are the same
 * objects. A subquery that is emitted twice, for an index search and for its filter, passes the
 * same `shared` node and so runs once.
 */
function keptWhileSameRows(
  e: Emitter,
  query: Query,
  call: Code,
  shared: Subquery | undefined,
): Code {
  const outer = [...freeSources(query)].filter((source) => !e.fixedCtes.has(source));
  if (readsMoreThanRows(query, outer)) return call;
  const kept = e.statementVariable(shared);
  const seen = outer.map((source) => ({ row: e.row(source), last: e.statementVariable() }));
  const isCurrent = join(
    [js`${kept} !== undefined`, ...seen.map(({ row, last }) => js`${row} === ${last}`)],
    js` && `,
  );
  return js`(${isCurrent} ? ${kept} : (${kept} = ${call}, ${seen.map(({ row, last }) => js`${last} = ${row}, `)}${kept}))`;
}

/**
 * Whether a query reads something that can change while the outer rows stay the same objects: a
 * system column, the action of MERGE, or the rows of an outer WITH query.
 */
function readsMoreThanRows(query: Query, outer: readonly SourceId[]): boolean {
  let isFound = false;
  walk(query, (node) => {
    if (node.kind === 'mergeAction') isFound = true;
    if (node.kind === 'column' && node.index < 0 && outer.includes(node.source)) isFound = true;
    if (node.kind === 'cte' && outer.includes(node.cte)) isFound = true;
  });
  return isFound;
}

/** Emits a run of the subquery: `start`, then `each` for every row, then the value `result`. */
type Runner = (start: Code, each: () => Code, result: Code) => Code;

/** `x op ANY (SELECT ...)` or `x op ALL (SELECT ...)`. */
type QuantifiedSubquery = Required<Pick<Subquery, 'mode' | 'test' | 'output'>>;

/** `x IN (SELECT ...)` with a result that can be kept is a lookup in a set. */
function emitMembership(
  e: Emitter,
  { mode, test, output }: QuantifiedSubquery,
  run: Runner,
): Emitted | undefined {
  const [comparison] = comparisonsIn(e.catalog, test);
  if (
    comparison?.operator !== (mode === 'any' ? '=' : '<>') ||
    freeSources(comparison.left).has(output)
  )
    return undefined;
  const { left, right } = comparison;
  const keys = name('keys');
  const set = e.locals.add('set');
  const key = e.locals.add('key');
  const hash = hasherFor(e, [left, right]);
  const built = run(
    js`const ${keys} = new Set()`,
    () => js`${keys}.add(${hash(emit(e, right))});`,
    keys,
  );
  const present = constant(mode === 'any');
  const absent = constant(mode !== 'any');
  return nullable(js`((${set} = ${built}).size === 0 ? ${absent} : (${key} = ${hash(emit(e, left))}) === null ? null
    : ${set}.has(${key}) ? ${present} : ${set}.has(null) ? null : ${absent})`);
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
