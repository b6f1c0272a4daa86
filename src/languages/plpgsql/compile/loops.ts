import { constant, js, name, type Code } from '../../../codegen/code.js';
import type { Typed } from '../../../tree/expression.js';
import type { Exit, Loop, LoopControl, Sql, Target } from '../ast.js';
import { foreachItems, refuseNullArray } from '../runtime/arrays.js';
import { RowLoop } from '../runtime/cursors.js';
import { fail } from '../runtime/messages.js';
import { rowOfRecord } from '../runtime/records.js';
import { store, storeRow } from './assignments.js';
import { openInto } from './cursors.js';
import { compute, computeAs, condition, INTEGER, ofType, type Computed } from './expressions.js';
import type { Generator } from './generator.js';
import { prepareCursorQuery } from './queries.js';
import { compileStatements } from './statements.js';

type Control<Over> = Extract<LoopControl, { over: Over }>;

/** Makes the loop itself, given its JavaScript header and what starts each round. */
type Repeat = (header: Code, start?: Code) => Code;

/**
 * A loop charges the connection's `fuel` for several iterations at once, because a counter in a
 * local is cheaper to update than a field of the connection.
 */
const ROUNDS_PAID_AHEAD = 15;

export function compileLoop(g: Generator, loop: Loop): Code {
  const { control, label } = loop;
  const jump = name('jump');
  const setsFound = control.over !== 'nothing' && control.over !== 'condition';
  const repeat: Repeat = (header, start) => {
    const ran = setsFound && g.locals.add('hasRun');
    const leave = ran ? js`${g.found} = true;` : undefined;
    const body = g.inside({ jumps: { label, exit: jump, next: jump }, leave }, () =>
      compileStatements(g, loop.body),
    );
    const paid = g.locals.add('paid');
    const pay = js`${paid} = ${ROUNDS_PAID_AHEAD}; ${g.connection}.fuel -= ${ROUNDS_PAID_AHEAD}; ${g.tick(loop)}`;
    return js`
      ${ran && js`${ran} = false;`}
      ${paid} = 0;
      ${jump}: ${header} { if (--${paid} < 0) { ${pay} } ${ran && js`${ran} = true;`} ${start} ${body} }
      ${ran && js`${g.found} = ${ran};`}`;
  };
  switch (control.over) {
    case 'nothing':
      return repeat(js`for (;;)`);
    case 'condition':
      return repeat(js`while (${condition(g, control.condition)})`);
    case 'integers':
      return overIntegers(g, control, repeat);
    case 'query':
      return overQuery(g, loop, control, repeat);
    case 'cursor':
      return overCursor(g, loop, control, repeat);
    case 'array':
      return overArray(g, loop, control, repeat);
  }
}

function overIntegers(
  g: Generator,
  { variable, from, to, step, reverse }: Control<'integers'>,
  repeat: Repeat,
): Code {
  const counter = g.locals.add('counter');
  const last = g.locals.add('last');
  const stride = step ? g.locals.add('step') : js`1`;
  const refuseStride = js`${fail}('invalid_parameter_value', 'BY value of FOR loop must be greater than zero');`;
  const bound = (sql: Sql, noun: string): Code =>
    js`${computeAs(g, sql, INTEGER)} ?? ${fail}('null_value_not_allowed', ${constant(`${noun} of FOR loop cannot be null`)})`;
  const bounds = js`
    ${counter} = ${bound(from, 'lower bound')};
    ${last} = ${bound(to, 'upper bound')};
    ${step && js`${stride} = ${bound(step, 'BY value')}; if (${stride} <= 0) ${refuseStride}`}`;
  const header = reverse
    ? js`for (; ${counter} >= ${last}; ${counter} -= ${stride})`
    : js`for (; ${counter} <= ${last}; ${counter} += ${stride})`;
  return js`${bounds} ${repeat(header, js`${g.slot(variable)} = ${counter};`)}`;
}

/**
 * `cursor` is closed however the loop ends. With no rows, the targets still become nulls of the
 * query's shape.
 */
function overRows(
  g: Generator,
  loop: Loop,
  cursor: Code,
  readsAhead: Code,
  targets: readonly Target[],
  repeat: Repeat,
): Code {
  const rows = g.locals.add('rows');
  const row = g.locals.add('row');
  const columns = js`${rows}.columns`;
  const refill = js`${rows}.isSpent && (${row} = ${rows}.cursor.take(${rows}.batchSize), ${rows}.refill(${row}))`;
  const next = js`(${g.at(loop)}, ${refill}, ${row} = ${rows}.next())`;
  return js`
    ${rows} = new ${constant(RowLoop)}(${cursor}, ${readsAhead});
    try {
      if (${next} === undefined) { ${storeRow(g, targets, row, columns)} }
      ${repeat(js`for (; ${row} !== undefined; ${next})`, storeRow(g, targets, row, columns))}
    } finally {
      ${rows}.close(${g.connection});
    }`;
}

function overQuery(g: Generator, loop: Loop, control: Control<'query'>, repeat: Repeat): Code {
  const { setup, query, values } = prepareCursorQuery(g, control.query);
  const cursor = js`${query}.open(${g.connection}, ${g.frame}, ${values}, ${constant({ name: null, scroll: false })})`;
  return js`${setup} ${overRows(g, loop, cursor, g.atomic, control.targets, repeat)}`;
}

/** A loop over a cursor never reads ahead, so that WHERE CURRENT OF finds the current row. */
function overCursor(g: Generator, loop: Loop, control: Control<'cursor'>, repeat: Repeat): Code {
  const { variable, cursor } = control;
  const opened = g.locals.add('opened');
  const nameBefore = g.locals.add('nameBefore');
  const restoreName = js`${g.slot(cursor)} = ${nameBefore};`;
  const targets = [{ variable, start: variable.start, end: variable.end }];
  return js`
    ${nameBefore} = ${g.slot(cursor)};
    ${openInto(g, opened, control, loop)}
    ${g.inside({ leave: restoreName }, () => overRows(g, loop, opened, js`false`, targets, repeat))}
    ${restoreName}`;
}

function overArray(
  g: Generator,
  loop: Loop,
  { targets, slice, array }: Control<'array'>,
  repeat: Repeat,
): Code {
  const items = g.locals.add('items');
  const type = g.locals.add('type');
  const index = g.locals.add('index');
  const row = g.locals.add('row');
  const computed = compute(g, array);
  const item = js`${items}[${index}]`;
  const elementType = slice === 0 ? elementTypeOf(g, computed) : undefined;
  const assignment =
    targets.length === 1
      ? store(g, targets[0], elementType ? ofType(item, elementType) : { value: item, type })
      : js`${row} = ${rowOfRecord}(${g.connection}, ${g.frame}, ${item}, ${type}); ${storeRow(g, targets, row, js`${g.frame}.columns`)}`;
  const takesArrays = targets.length === 1 && isArray(g, targets[0], slice);
  const start =
    elementType && targets.length === 1 && !takesArrays
      ? js`${items} = (${computed.value} ?? ${refuseNullArray}()).elements;`
      : js`${items} = ${foreachItems}(${g.connection}, ${g.frame}, ${computed.value}, ${computed.type}, ${slice}, ${constant(takesArrays)});
          ${type} = ${g.frame}.type;`;
  return js`
    ${start}
    ${repeat(js`for (${index} = 0; ${index} < ${items}.length; ${index}++)`, js`${g.at(loop)}; ${assignment}`)}`;
}

/** Undefined unless the value is known at compile time to be an array. */
function elementTypeOf({ cx }: Generator, { fixedType }: Computed): Typed | undefined {
  const element = fixedType && cx.type(fixedType.type).element;
  return element && { type: element.oid, typmod: fixedType.typmod };
}

/**
 * Whether a FOREACH target holds arrays. A record's field is assumed to suit the loop, and the
 * value is converted on assignment if it does not.
 */
function isArray({ cx }: Generator, { variable, field }: Target, slice: number): boolean {
  return field === undefined ? cx.type(variable.type).element !== undefined : slice > 0;
}

export function compileExit(g: Generator, statement: Exit): Code {
  const depth = g.enclosures.findLastIndex(({ jumps }) => jumps?.label === statement.label);
  // The only label that no statement carries is the routine's own name.
  const { exit, next } = g.enclosures[depth]?.jumps ?? { exit: g.leavingBody, next: undefined };
  const jump = js`${g.leaving(depth + 1)} ${statement.kind === 'exit' ? js`break ${exit};` : js`continue ${next};`}`;
  return statement.condition ? js`if (${condition(g, statement.condition)}) { ${jump} }` : jump;
}
