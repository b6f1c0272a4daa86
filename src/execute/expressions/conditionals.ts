import { collationOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { valueOrder } from '../../catalog/expression-collations.js';
import type { Implementation } from '../../catalog/native.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import { sqlError } from '../../errors/sql-error.js';
import { plainComparisonsIn } from '../../plan/access/comparisons.js';
import { LONGEST_SEARCHED_LIST } from '../../plan/evaluation-order.js';
import { placeholderOf } from '../../tree/build.js';
import type {
  Case,
  Choice,
  DistinctTest,
  Expression,
  FunctionCall,
  Logic,
  NullIf,
  NullTest,
  Quantified,
  RowComparison,
} from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import type { ArrayValue, Datum, Oid, RecordValue, Shape } from '../../types/value.js';
import { hashKeyOf } from '../comparing.js';
import { nonNull, nullable, variable, type Emitted, type Emitter } from '../emitter.js';
import { shapeFor } from '../routines/binding.js';
import { ListLookup } from '../runtime/list-lookup.js';
import { MISSING_ROW } from '../runtime/rows.js';
import { callerFor, emitCall } from './calls.js';
import { emit, emitAll } from './emit.js';
import { subplanOf } from './subqueries.js';

export function emitLogic(e: Emitter, { operator, args }: Logic): Emitted {
  const operands = emitAll(e, args);
  if (operator === 'not') return e.strictly(operands, ([value]) => js`!${value}`);
  if (operands.every((operand) => !operand.nullable)) {
    const codes = operands.map(({ code }) => code);
    return nonNull(js`(${join(codes, operator === 'and' ? js` && ` : js` || `)})`);
  }
  const decisive = constant(operator === 'or');
  const results = operands.map(() => e.locals.add());
  const decided = operands.map(({ code }, i) => js`(${results[i]} = ${code}) === ${decisive}`);
  const unknown = results
    .filter((_, i) => operands[i].nullable)
    .map((result) => js`${result} === null`);
  return nullable(
    js`(${join(decided, js` || `)} ? ${decisive} : ${join(unknown, js` || `)} ? null : !${decisive})`,
  );
}

/**
 * IS NULL on a record if `nulls` is true, and IS NOT NULL if it is false: every field must agree.
 */
function hasOnly(record: RecordValue | null, nulls: boolean, shape: Shape | undefined): boolean {
  if (record === null) return nulls;
  return (shape ?? record.shape).fields.every(
    ({ dropped }, i) => dropped || ((record.values[i] ?? null) === null) === nulls,
  );
}

export function emitNullTest(e: Emitter, { arg, negated, rowwise }: NullTest): Emitted {
  const test = negated ? js`!==` : js`===`;
  if (arg.kind === 'wholeRow' && !rowwise && arg.fields?.length === 0)
    return nonNull(js`(${e.row(arg.source)} ${test} ${constant(MISSING_ROW)})`);
  const { code } = emit(e, arg);
  if (!rowwise) return nonNull(js`(${code} ${test} null)`);
  return nonNull(
    js`${hasOnly}(${code}, ${constant(!negated)}, ${constant(shapeFor(e.catalog, arg.type, undefined))})`,
  );
}

export function emitCase(e: Emitter, { subject, branches, otherwise }: Case): Emitted {
  const bound = subject && e.bind(emit(e, subject));
  const conditions = branches.map(({ condition }) =>
    bound ? e.withPlaceholder(bound.value, () => emit(e, condition)) : emit(e, condition),
  );
  const results = emitAll(e, [...branches.map(({ result }) => result), otherwise]);
  const arms = conditions.map(({ code }, i) => js`${code} ? ${results[i].code} : `);
  return {
    code: js`(${bound?.setup}${arms}${results[branches.length].code})`,
    nullable: results.some((result) => result.nullable),
  };
}

export function emitChoice(e: Emitter, node: Choice): Emitted {
  const operands = emitAll(e, node.args);
  const mayBeNull = operands.every((operand) => operand.nullable);
  if (node.operator === 'coalesce') {
    const codes = operands.map(({ code }) => code);
    return { code: js`(${join(codes, js` ?? `)})`, nullable: mayBeNull };
  }
  const type = e.catalog.type(node.type);
  if (!type.compare)
    throw sqlError(
      'undefined_function',
      `could not identify a comparison function for type ${e.cx.typeName(node.type)}`,
    );
  const compare = valueOrder(e.catalog, node);
  const best = e.locals.add('best');
  const next = e.locals.add('next');
  const beats = node.operator === 'greatest' ? js`>` : js`<`;
  const isInteger = node.type === TYPE.int2 || node.type === TYPE.int4;
  const isBetter = isInteger
    ? js`${next} ${beats} ${best}`
    : js`${compare}(${next}, ${best}) ${beats} 0`;
  const steps = operands
    .slice(1)
    .map(
      ({ code }) =>
        js`${next} = ${code}, ${best} = ${next} !== null && (${best} === null || ${isBetter}) ? ${next} : ${best}`,
    );
  return {
    code: js`(${join([js`${best} = ${operands[0].code}`, ...steps])})`,
    nullable: mayBeNull,
  };
}

/** IS DISTINCT FROM and NULLIF, which call `=` only when neither operand is null. */
export function emitNullSafeEquality(
  e: Emitter,
  { kind, equality }: DistinctTest | NullIf,
): Emitted {
  const [left, right] = emitAll(e, equality.args).map((operand) => e.bind(operand));
  const a = left.value.code;
  const b = right.value.code;
  const equal = callerFor(e, equality)([a, b]);
  if (kind === 'nullIf')
    return nullable(
      js`(${left.setup}${right.setup}${a} !== null && ${b} !== null && ${equal} ? null : ${a})`,
    );
  return nonNull(
    js`(${left.setup}${right.setup}${a} === null || ${b} === null ? ${a} !== ${b} : !${equal})`,
  );
}

/** `(a, b) < (c, d)`: the first pair that is not equal decides. */
export function emitRowComparison(e: Emitter, { pairs, equalities }: RowComparison): Emitted {
  const from = (i: number): Emitted => {
    if (i === pairs.length - 1) return emitCall(e, pairs[i]);
    const equal = callerFor(e, { ...pairs[i], routine: equalities[i] });
    const ordered = callerFor(e, pairs[i]);
    return e.strictly(
      emitAll(e, pairs[i].args),
      (args) => js`${equal(args)} ? ${from(i + 1).code} : ${ordered(args)}`,
      true,
    );
  };
  return from(0);
}

const ownKey = (datum: Datum): Datum => datum;

/** `x op ANY (array)` and `x op ALL (array)`. IN and NOT IN with constants need no loop. */
export function emitQuantified(e: Emitter, { quantifier, comparison }: Quantified): Emitted {
  const [value, array] = comparison.args;
  const elementType = baseOf(e.catalog.type(array.type)).element!.oid;
  const call = { ...comparison, args: [value, elementOf(e.catalog, array, elementType)] };
  const isAny = quantifier === 'any';
  const isMembership = plainComparisonsIn(e.catalog, call)[0]?.operator === (isAny ? '=' : '<>');
  const elements =
    array.kind === 'constant' ? (array.value as ArrayValue | null)?.elements : undefined;
  if (isMembership && elements && elements.length > LONGEST_SEARCHED_LIST) {
    const keyOf = hashKeyOf(e.catalog, [value, array]) ?? ownKey;
    const keys = new Set(elements.map((element) => (element === null ? null : keyOf(element))));
    return e.strictly(
      [emit(e, value)],
      ([tested]) =>
        js`${constant(keys)}.has(${keyOf}(${tested})) ? ${constant(isAny)} : ${constant(keys.has(null) ? null : !isAny)}`,
      true,
    );
  }
  const isBuiltin = call.routine < FIRST_USER_OID;
  if (isMembership && isBuiltin && elements?.length && !elements.includes(null)) {
    const compare = callerFor(e, call);
    const tests = (tested: Code): Code[] =>
      elements.map((element) => compare([tested, constant(element)]));
    return e.strictly([emit(e, value)], ([tested]) =>
      join(tests(tested), isAny ? js` || ` : js` && `),
    );
  }
  const search = compileArraySearch(e, call, isAny);
  if (isMembership && isFixedList(e, array)) return emitListLookup(e, comparison, isAny, search);
  return nullable(js`${search}(${e.context}, ${emit(e, value).code}, ${emit(e, array).code})`);
}

/** Whether an array stays the same throughout a statement that reads rows. */
function isFixedList(e: Emitter, array: Expression): boolean {
  if (array.kind === 'subquery') return subplanOf(e, array).keptWhile?.length === 0;
  return array.kind === 'parameter' && e.isStatement;
}

/** A long list that is searched for many rows is put in a set, once that has paid. */
function emitListLookup(
  e: Emitter,
  { args: [value, array] }: FunctionCall,
  isAny: boolean,
  search: Implementation,
): Emitted {
  const keyOf = hashKeyOf(e.catalog, [value, array]) ?? ownKey;
  const create = js`new ${constant(ListLookup)}(${constant(isAny)}, ${keyOf}, ${search})`;
  const lookup = js`(${e.statementVariable()} ??= ${create})`;
  return nullable(js`${lookup}.test(${e.context}, ${emit(e, value).code}, ${emit(e, array).code})`);
}

/** Stands for each element of an array, and brings the array's collation to the comparison. */
function elementOf(catalog: Catalog, array: Expression, type: Oid): Expression {
  return { ...placeholderOf(type), collation: collationOf(catalog, array) };
}

/** A function that applies `call` to a value and each element of an array, until one decides. */
function compileArraySearch(e: Emitter, call: FunctionCall, isAny: boolean): Implementation {
  const { context } = e;
  const left = name('left');
  const list = name('list');
  const element = name('element');
  const result = name('result');
  const test = e.nested(
    () => js`let ${result} = ${constant(!isAny)};
    for (const ${element} of ${list}.elements) {
      const outcome = ${emitCall(e, call, [variable(left), variable(element)]).code};
      if (outcome === ${constant(isAny)}) return outcome;
      if (outcome === null) ${result} = null;
    }
    return ${result};`,
  );
  return compile<Implementation>(
    js`(${context}, ${left}, ${list}) => { if (${list} === null) return null; ${test} }`,
  );
}
