import { constant, join, js, type Code, type Splice } from '../../../codegen/code.js';
import { hasElement } from '../../../execute/expressions/containers.js';
import type { Expression } from '../../../tree/expression.js';
import { arrayUpdateOf, makesNewArray, type ArrayUpdate } from '../array-ownership.js';
import type { Assignment, Sql, Target, Variable } from '../ast.js';
import { isWholeRecord } from '../parse/sql-text.js';
import {
  appendElement,
  appendElements,
  refuseNullSubscript,
  setElement,
  setElementAt,
} from '../runtime/arrays.js';
import { UNKNOWN } from '../runtime/conversion.js';
import { fail } from '../runtime/messages.js';
import { FieldAssignment, RecordAssignment, reportWidthMismatch } from '../runtime/records.js';
import { compute, computeAs, converted, siteValue, type Computed } from './expressions.js';
import { tryReading } from './failures.js';
import { assignFieldInline } from './fields.js';
import type { Generator } from './generator.js';
import { emitExpression, mayGoStale, tryInlining } from './inlining.js';

/** `value` already has the variable's type. */
function setVariable(g: Generator, variable: Variable, value: Code): Code {
  if (!variable.notNull) return js`${g.slot(variable)} = ${value};`;
  const message = `null value cannot be assigned to variable "${variable.name}" declared NOT NULL`;
  return js`${g.slot(variable)} = (${value}) ?? ${fail}('null_value_not_allowed', ${constant(message)});`;
}

export function store(
  g: Generator,
  { variable, field }: Pick<Target, 'variable' | 'field'>,
  computed: Computed,
): Code {
  const { value, type, fixedType } = computed;
  if (field !== undefined) {
    const fixed = g.surroundings.fixedTypeOf(variable);
    const assignment = new FieldAssignment(
      variable,
      field,
      fixed?.type ?? g.surroundings.typeWhenNull(variable),
      fixed !== undefined,
    );
    return js`${g.slot(variable)} = ${constant(assignment)}.assign(${g.connection}, ${g.slot(variable)}, ${value}, ${type});`;
  }
  if (!variable.isRecord) return setVariable(g, variable, converted(g, computed, variable));
  if (fixedType?.type === variable.type) return setVariable(g, variable, value);
  return setVariable(
    g,
    variable,
    js`${constant(new RecordAssignment(variable.type))}.convert(${g.connection}, ${value}, ${type})`,
  );
}

/**
 * Stores a row in the targets. `row` is a local that holds undefined if there was no row. Missing
 * values become nulls, and extra ones are dropped.
 */
export function storeRow(g: Generator, targets: readonly Target[], row: Code, columns: Code): Code {
  const [{ variable }] = targets;
  if (isWholeRecord(targets[0])) {
    return setVariable(
      g,
      variable,
      js`${constant(new RecordAssignment(variable.type))}.fromRow(${g.connection}, ${columns}, ${row})`,
    );
  }
  const width = g.locals.add('width');
  const stores = targets.map((target, i) => {
    const computed = {
      value: js`(${i} < ${width} ? ${row}[${i}] : null)`,
      type: js`(${i} < ${width} ? ${columns}[${i}] : ${constant(UNKNOWN)})`,
    };
    return js`if (${i} >= ${width} && ${row} !== undefined) ${reportWidthMismatch}(${g.connection}); ${store(g, target, computed)}`;
  });
  return js`
    ${width} = ${row} === undefined ? 0 : ${columns}.length;
    ${stores}
    if (${width} > ${targets.length}) ${reportWidthMismatch}(${g.connection});`;
}

function assignFrom(g: Generator, target: Pick<Target, 'variable' | 'field'>, sql: Sql): Code {
  const { variable, field } = target;
  const storeInTarget = (computed: Computed): Code => store(g, target, computed);
  if (!variable.isRecord)
    return (
      tryReading(g, sql, storeInTarget) ?? setVariable(g, variable, computeAs(g, sql, variable))
    );
  const inlined =
    field === undefined ? undefined : assignFieldInline(g, variable, field, sql, storeInTarget);
  return inlined ?? storeInTarget(compute(g, sql));
}

export function compileAssignment(g: Generator, { target, sql }: Assignment): Code {
  const owner = g.owner(target.variable);
  return owner ? assignArray(g, target.variable, owner, sql) : assignFrom(g, target, sql);
}

function assignArray(g: Generator, variable: Variable, owner: Code, sql: Sql): Code {
  const isOwned = js`${g.slot(variable)} === ${owner} && ${owner} !== null`;
  const bySite = (): Code =>
    js`${store(g, { variable }, siteValue(g, sql, isOwned))} ${owner} = ${g.frame}.owned;`;
  const inlined = tryInlining(g, sql, (expression) => {
    const update = arrayUpdateOf(g.cx.catalog, expression, 0);
    const code = update
      ? updateArray(g, sql, update, g.slot(variable), owner, isOwned)
      : replaceArray(g, variable, owner, sql, expression);
    return mayGoStale(g, sql, expression)
      ? js`if (${g.isFresh}) { ${code} } else { ${bySite()} }`
      : code;
  });
  return js`${g.at(sql, sql)}; ${inlined ?? bySite()}`;
}

function replaceArray(
  g: Generator,
  variable: Variable,
  owner: Code,
  sql: Sql,
  expression: Expression,
): Code {
  const assignment = setVariable(g, variable, emitExpression(g, sql, expression).code);
  return js`${assignment} ${makesNewArray(g.cx, expression) && js`${owner} = ${g.slot(variable)};`}`;
}

/** A declaration's default. */
export function assignInitial(g: Generator, variable: Variable, sql: Sql): Code {
  const owner = g.owner(variable);
  const isNew =
    owner &&
    tryInlining(
      g,
      sql,
      (expression) => !mayGoStale(g, sql, expression) && makesNewArray(g.cx, expression),
    );
  return js`${assignFrom(g, { variable }, sql)} ${isNew && js`${owner} = ${g.slot(variable)};`}`;
}

function updateArray(
  g: Generator,
  sql: Sql,
  { operation, operands }: ArrayUpdate,
  array: Code,
  owner: Code,
  isOwned: Code,
): Code {
  // The operands come first, because evaluating them may end the ownership.
  const locals = operands.map(() => g.locals.add());
  const steps = operands.map(
    (operand, i) => js`${locals[i]} = ${emitExpression(g, sql, operand).code};`,
  );
  const indexes = locals.slice(0, -1);
  const value = locals[indexes.length];
  const evaluation = steps.toSpliced(
    -1,
    0,
    ...indexes.map((index) => js`if (${index} === null) ${refuseNullSubscript}();`),
  );
  const by = (update: Splice, args: Code): Code =>
    js`${owner} = ${array} = ${update}(${array}, ${isOwned}, ${args});`;
  if (operation !== 'set')
    return js`${evaluation} ${by(operation === 'append' ? appendElement : appendElements, value)}`;
  if (indexes.length > 1)
    return js`${evaluation} ${by(setElementAt, js`[${join(indexes)}], ${value}`)}`;
  // The commonest case is written out, so that V8 sees one kind of element at each place.
  const offset = g.locals.add('offset');
  return js`
    ${evaluation}
    if (${isOwned} && ${hasElement(array, indexes[0], offset)}) {
      ${array}.elements[${offset}] = ${value};
    } else ${by(setElement, js`${indexes}, ${value}`)}`;
}
