import { isBinaryCoercible } from '../../analyze/coerce.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachIn, forEachOf } from '../../codegen/loops.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Expansion, FunctionScan } from '../../plan/plan.js';
import type { Expression } from '../../tree/expression.js';
import type { TableFunction } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import type { Field } from '../../types/type.js';
import type { RecordValue, Row, Shape, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Emitter } from '../emitter.js';
import { bareRowShape, emitRawCall, recordOf } from '../expressions/calls.js';
import { emit } from '../expressions/emit.js';
import { shapeFor } from '../routines/binding.js';
import { zip } from '../runtime/rows.js';
import { produce } from './produce.js';

/** An expression's results as an iterable, whether or not it returns a set. */
function resultsOf(e: Emitter, { expression, columns, result }: TableFunction): Code {
  // A SQL function gives a void value, rather than null, only if it is inlined.
  if (expression.kind !== 'call' || (expression.type === TYPE.void && !expression.returnsSet))
    return js`[${emit(e, expression).code}]`;
  const definedColumns = result === 'defined record' ? columns : undefined;
  const { code } = emitRawCall(e, expression, undefined, definedColumns);
  return expression.returnsSet ? code : js`[${code}]`;
}

function asArray(results: Iterable<Value>): readonly Value[] {
  return Array.isArray(results) ? results : [...results];
}

/**
 * Chooses the loop. Built-ins, host functions and `zip` may give any iterable; the rest give
 * arrays.
 */
function loopOver(e: Emitter, [first, second]: readonly Expression[]): typeof forEachIn {
  const isLazy =
    first.kind === 'call' &&
    first.returnsSet &&
    ['internal', 'host'].includes(e.catalog.get('routine', first.routine).language);
  return isLazy || second ? forEachOf : forEachIn;
}

/** Makes a row of exactly the function's columns from one of its results. */
function rowMaker(
  e: Emitter,
  { expression, columns, result }: TableFunction,
): (value: Code) => Code {
  if (result === 'scalar') return (value) => js`[${value}]`;
  const nulls = columns.map(() => null);
  if (expression.kind === 'call' && bareRowShape(e.catalog, expression))
    return (value) => js`(${value} ?? ${constant(nulls)})`;
  const expected = shapeFor(e.catalog, TYPE.record, columns)!;
  const reader = expression.type === TYPE.record ? recordReader(expected) : compositeReader(nulls);
  return (value) =>
    js`(${value} === null ? ${constant(nulls)} : ${reader}(${e.context}, ${value}))`;
}

type Reader = (cx: ExecutionContext, record: RecordValue) => Row;

function compositeReader(nulls: Row): Reader {
  return (_, { values }) =>
    values.length === nulls.length ? values : nulls.map((_null, i) => values[i] ?? null);
}

/** Checks that each anonymous record has the fields that the query's column list declares. */
function recordReader(expected: Shape): Reader {
  let checked: Shape | undefined;
  let positions: number[] | undefined;
  return (cx, { shape, values }) => {
    if (shape !== checked) {
      const live = shape.fields.flatMap(({ dropped }, i) => (dropped ? [] : [i]));
      const fields = live.map((i) => shape.fields[i]);
      checkShape(cx, fields, expected.fields);
      positions =
        live.length === values.length && live.length === shape.fields.length ? undefined : live;
      checked = shape;
    }
    return positions ? positions.map((i) => values[i] ?? null) : values;
  };
}

function checkShape(
  cx: ExecutionContext,
  actual: readonly Field[],
  expected: readonly Field[],
): void {
  const mismatch = (detail: string): SqlError =>
    sqlError(
      'datatype_mismatch',
      'function return row and query-specified return row do not match',
      { detail },
    );
  if (actual.length !== expected.length) {
    throw mismatch(
      `Returned row contains ${actual.length} attribute${actual.length === 1 ? '' : 's'}, but query expects ${expected.length}.`,
    );
  }
  const position = actual.findIndex(
    ({ type }, i) => !isBinaryCoercible(cx, type.oid, expected[i].type.oid),
  );
  if (position < 0) return;
  const returned = cx.typeName(actual[position].type.oid);
  const wanted = cx.typeName(expected[position].type.oid);
  throw mismatch(
    `Returned type ${returned} at ordinal position ${position + 1}, but query expects ${wanted}.`,
  );
}

export function produceFunctionRows(
  e: Emitter,
  { source: { id, functions, ordinality }, kept }: FunctionScan,
  body: Code,
): Code {
  const value = name('value');
  const count = name('count');
  const expressions = functions.map(({ expression }) => expression);
  const loop = loopOver(e, expressions);
  const sets = functions.map((each, i) =>
    kept[i]
      ? js`(${e.statementVariable()} ??= ${asArray}(${resultsOf(e, each)}))`
      : resultsOf(e, each),
  );
  const parts = functions.map((each, i) =>
    rowMaker(e, each)(functions.length === 1 ? value : js`${value}[${i}]`),
  );
  if (ordinality) parts.push(js`[++${count}]`);
  const row = parts.length === 1 ? parts[0] : js`[${join(parts.map((part) => js`...${part}`))}]`;
  return js`{ let ${count} = 0;
    ${loop(value, sets.length === 1 ? sets[0] : js`${zip}([${join(sets)}])`, js`${e.tick()} const ${e.row(id)} = ${row}; ${body}`)} }`;
}

/** Set-returning calls in a select list, which run in step for each input tuple. */
export function produceExpansion(
  e: Emitter,
  { id, input, calls, atEnd }: Expansion,
  body: Code,
): Code {
  const value = name('value');
  const loop = loopOver(e, calls);
  const sets = calls.map((call) => emitRawCall(e, call).code);
  const values = calls.map((call, i) => {
    const result = calls.length === 1 ? value : js`${value}[${i}]`;
    const shape = bareRowShape(e.catalog, call);
    return shape ? js`${recordOf}(${constant(shape)}, ${result})` : result;
  });
  const results = sets.length === 1 ? sets[0] : js`${zip}([${join(sets)}])`;
  const rows = loop(
    value,
    results,
    js`${e.tick()} const ${e.row(id)} = [${join(values)}]; ${body}`,
  );
  return produce(e, input, js`${rows} ${atEnd.map((each) => js`(${emit(e, each).code});`)}`);
}
