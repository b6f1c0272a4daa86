import { objectArray } from '../../../codegen/arrays.js';
import { constant, js, type Code } from '../../../codegen/code.js';
import { flatten } from '../../../types/characters.js';
import { TYPE } from '../../../types/oids.js';
import { NO_TYPMOD } from '../../../types/type.js';
import { RecordValue, type Shape } from '../../../types/value.js';
import { isRowType, namedShape, shapeOfColumns } from '../../shapes.js';
import type { Return, ReturnQuery, Variable } from '../ast.js';
import { RECORD } from '../runtime/conversion.js';
import { fail } from '../runtime/messages.js';
import { nullRecord } from '../runtime/records.js';
import { Conformance, requireRecord, startReturnQuery } from '../runtime/results.js';
import { notAssignedYet } from '../variable-resolver.js';
import { compute, computeAs, converted, ofType, type Computed } from './expressions.js';
import { tryReading } from './failures.js';
import type { Generator } from './generator.js';
import { prepareQuery } from './queries.js';

const WRONG_RECORD = 'returned record type does not match expected record type';

function returnsRows(g: Generator): boolean {
  const { kind, returns } = g.body.header;
  return kind === 'trigger' || isRowType(g.cx.type(returns));
}

/**
 * Whether the output parameters are the fields of the result, rather than one of them being the
 * result.
 */
function joinsOutputs({ body }: Generator): boolean {
  return body.outputs.length > (body.header.kind === 'procedure' ? 0 : 1);
}

/**
 * The fields that a result must have. Undefined for a scalar, or for a record whose shape the
 * caller does not specify.
 */
function expectedShape(g: Generator): Shape | undefined {
  const { cx, unit, body } = g;
  if (!joinsOutputs(g))
    return (
      namedShape(cx, unit.rowType ?? body.header.returns) ??
      (returnsRows(g) ? unit.resultShape : undefined)
    );
  const names = body.header.parameters
    .filter(({ isOutput }) => isOutput)
    .map(({ name }, i) => name ?? `column${i + 1}`);
  return shapeOfColumns(
    cx,
    body.outputs.map(({ type }, i) => ({ name: names[i], type, typmod: NO_TYPMOD })),
  );
}

function outputRecord(g: Generator): Code {
  const { outputs } = g.body;
  const values = objectArray(
    g.locals,
    outputs.map((variable) => g.slot(variable)),
  );
  return js`(${g.disown(outputs)}new ${constant(RecordValue)}(${constant(expectedShape(g))}, ${values}))`;
}

function valueOf(g: Generator, variable: Variable): Computed {
  return ofType(js`(${g.disown([variable])}${g.slot(variable)})`, variable);
}

/**
 * RETURN only stores its value. `finishResult` converts it after every block has been left, so that
 * no handler can catch an error in the conversion.
 */
export function compileReturn(g: Generator, statement: Return): Code {
  const { value: sql, variable } = statement;
  const leave = js`${g.leaving(0)} break ${g.returning};`;
  if (!sql) return leave;
  const give = ({ value, type }: Computed): Code =>
    js`${g.result} = ${returnsRows(g) ? js`${requireRecord}(${value})` : value}; ${g.resultType} = ${type}; ${leave}`;
  if (variable?.isRecord) return give(valueOf(g, variable));
  return tryReading(g, sql, give) ?? give(compute(g, sql));
}

/** The code that runs when control reaches the end of the body without a RETURN. */
export function fallOffTheEnd(g: Generator): Code {
  const { header, outputs, block } = g.body;
  if (header.returnsSet || header.returns === TYPE.void || outputs.length > 0) return js``;
  const message = `control reached end of ${header.kind === 'trigger' ? 'trigger procedure' : 'function'} without RETURN`;
  const place = g.during({ text: '' }, () =>
    g.at({ start: block.end - 'end'.length, end: block.end }),
  );
  return js`${place}; ${fail}('function_executed_no_return_statement', ${constant(message)});`;
}

/** Leaves in `g.result` what the caller is to get. */
export function finishResult(g: Generator): Code {
  const { header, outputs, block } = g.body;
  const { result, connection } = g;
  if (header.returnsSet) return js``;
  if (joinsOutputs(g)) return js`${result} = ${outputRecord(g)};`;
  if (header.returns === TYPE.void) return js`${result} = '';`;
  const phase =
    header.kind === 'trigger'
      ? ' during function exit'
      : " while casting return value to function's return type";
  const place = g.during({ text: phase }, () => g.at(block));
  const output =
    outputs.length > 0 &&
    js`${result} = ${g.slot(outputs[0])}; ${g.resultType} = ${constant(outputs[0])};`;
  if (header.kind === 'trigger')
    return js`${place}; ${result} = ${result} && ${conformed(g, 'returned row structure does not match the structure of the triggering table')}.values;`;
  const isDomain = g.cx.type(header.returns).kind === 'domain';
  const conversion = returnsRows(g)
    ? js`${result} = ${result} && ${conformed(g, WRONG_RECORD)}; ${isDomain && js`${connection}.checkDomain(${header.returns}, ${result});`}`
    : js`${result} = ${converted(g, { value: result, type: g.resultType }, { type: header.returns, typmod: NO_TYPMOD })};`;
  const needsLook =
    header.returns === TYPE.record ? js`true` : js`${g.resultType}.type !== ${header.returns}`;
  const tidying = header.returns === TYPE.text && js`${flatten}(${result});`;
  return js`${output} if (${needsLook}) { ${place}; ${conversion} } ${tidying}`;
}

function conformed(g: Generator, message: string, record: Code = g.result): Code {
  const shape = expectedShape(g);
  return shape
    ? js`${constant(new Conformance(shape, message))}.record(${g.connection}, ${record})`
    : record;
}

/** A set of records is collected in the caller's shape, so the caller must have one. */
function refuseShapelessSet(g: Generator, statement: Return | ReturnQuery): Code | undefined {
  if (!returnsRows(g) || expectedShape(g)) return undefined;
  return js`${g.at(statement)}; ${fail}('feature_not_supported', 'materialize mode required, but it is not allowed in this context');`;
}

export function compileReturnNext(g: Generator, statement: Return): Code {
  return refuseShapelessSet(g, statement) ?? js`${g.result}.push(${nextResult(g, statement)});`;
}

function nextResult(g: Generator, statement: Return): Code {
  if (joinsOutputs(g)) return outputRecord(g);
  const { value: sql, variable = g.body.outputs.at(0) } = statement;
  const returns = { type: g.body.header.returns, typmod: NO_TYPMOD };
  if (!returnsRows(g)) {
    if (variable?.isRecord)
      return js`(${g.at(statement)}, ${fail}('datatype_mismatch', 'wrong record type supplied in RETURN NEXT'))`;
    return sql ? computeAs(g, sql, returns) : valueOf(g, variable!).value;
  }
  const nulls = constant(nullRecord(expectedShape(g)!));
  if (!variable)
    return conformed(g, WRONG_RECORD, js`${requireRecord}(${compute(g, sql!).value}) ?? ${nulls}`);
  if (!variable.isRecord)
    return js`(${g.at(statement)}, ${fail}('datatype_mismatch', 'wrong result type supplied in RETURN NEXT'))`;
  const unassigned = (): never => {
    throw notAssignedYet(variable);
  };
  const whenNull =
    variable.type === RECORD.type
      ? js`${unassigned}()`
      : constant(nullRecord(namedShape(g.cx, variable.type)!));
  return js`(${g.at(statement)}, ${conformed(g, 'wrong record type supplied in RETURN NEXT', js`${g.slot(variable)} ?? ${whenNull}`)})`;
}

export function compileReturnQuery(g: Generator, statement: ReturnQuery): Code {
  const refusal = refuseShapelessSet(g, statement);
  if (refusal) return refusal;
  const column = { name: '', type: g.body.header.returns, typmod: NO_TYPMOD };
  const conformance = new Conformance(
    expectedShape(g) ?? shapeOfColumns(g.cx, [column]),
    'structure of query does not match function result type',
  );
  const { setup, query, values, running } = prepareQuery(g, statement.query);
  const call = js`${startReturnQuery}(${g.connection}, ${g.frame}, ${query}, ${values}, ${g.result}, ${constant(conformance)}, ${constant(returnsRows(g))}).run()`;
  return js`${setup} ${running(call)}; ${g.found} = ${g.frame}.rowCount > 0;`;
}
