import { findAll, qualifiedName, requireSchema } from '../catalog/namespace.js';
import type { Operator } from '../catalog/routines.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { Expression, FunctionCall } from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import { baseOf, NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { refuseAbsentOperator } from './absent-built-ins.js';
import type { AnalysisContext } from './analysis.js';
import { bestMatches } from './best-match.js';
import { coerceImplicitly } from './coerce.js';
import { resolvePolymorphism } from './polymorphism.js';
import { inputCollation, startOf } from './properties.js';

/** The operator for these operand types. `left` is `undefined` for a prefix operator. */
export function findOperator(
  cx: AnalysisContext,
  names: readonly string[],
  left: Oid | undefined,
  right: Oid,
  location?: number,
): Operator {
  return cx.remembered(`${left} ${right} ${names.join('\0')}`, () =>
    chooseOperator(cx, names, left, right, location),
  );
}

function chooseOperator(
  cx: AnalysisContext,
  names: readonly string[],
  left: Oid | undefined,
  right: Oid,
  location: number | undefined,
): Operator {
  const name = qualifiedName(cx, names, location);
  if (name.schema !== undefined) requireSchema(cx, name.schema, location);
  const operators = findAll(cx, 'operator', name, location).filter(
    (each) => (each.left === undefined) === (left === undefined),
  );
  const exactly = (a: Oid | undefined, b: Oid): Operator | undefined =>
    operators.find((each) => each.left === a && each.right === b);
  let exact = exactly(left, right);
  if (!exact && left !== undefined && (left === TYPE.unknown) !== (right === TYPE.unknown)) {
    // A literal is first taken to be of the other operand's type.
    const known = cx.type(left === TYPE.unknown ? right : left);
    exact = exactly(known.oid, known.oid) ?? exactly(baseOf(known).oid, baseOf(known).oid);
  }
  if (exact) return exact;
  const actual = left === undefined ? [right] : [left, right];
  const visible = operators.filter(
    (each) => each.schema === operators[0].schema || exactly(each.left, each.right) === each,
  );
  const matches = bestMatches(
    cx.catalog,
    visible.map((operator) => ({ operator, types: operandTypes(operator) })),
    actual,
  );
  if (matches.length === 1) return matches[0].operator;
  if (matches.length === 0) refuseAbsentOperator(cx, names, actual, location);
  const leftText = left === undefined ? '' : `${cx.typeName(left)} `;
  const text = `${leftText}${names.join('.')} ${cx.typeName(right)}`;
  throw noOperator(text, matches.length > 1, left === undefined, location);
}

function noOperator(
  text: string,
  ambiguous: boolean,
  prefix: boolean,
  location: number | undefined,
): SqlError {
  if (ambiguous) {
    const hint =
      'Could not choose a best candidate operator. You might need to add explicit type casts.';
    return sqlError('ambiguous_function', `operator is not unique: ${text}`, { hint, location });
  }
  const hint = prefix
    ? 'No operator matches the given name and argument type. You might need to add an explicit type cast.'
    : 'No operator matches the given name and argument types. You might need to add explicit type casts.';
  return sqlError('undefined_function', `operator does not exist: ${text}`, { hint, location });
}

function operandTypes({ left, right }: Operator): Oid[] {
  return left === undefined ? [right] : [left, right];
}

export function applyOperator(
  cx: AnalysisContext,
  names: readonly string[],
  left: Expression | undefined,
  right: Expression,
  location?: number,
): FunctionCall {
  const operator = findOperator(cx, names, left?.type, right.type, location);
  const routine = cx.catalog.get('routine', operator.routine);
  const operands = left ? [left, right] : [right];
  // Explicit collations that clash are an error here, where there is still a position to give.
  if (right.kind === 'collate') inputCollation(cx.catalog, operands);
  const declared = operandTypes(operator);
  const resolve = resolvePolymorphism(
    cx,
    declared,
    operands.map(({ type }) => type),
  );
  return {
    kind: 'call',
    form: 'operator',
    operator: operator.oid,
    routine: routine.oid,
    args: operands.map((operand, i) => coerceImplicitly(cx, operand, resolve(declared[i]))),
    type: resolve(routine.returns),
    typmod: NO_TYPMOD,
    returnsSet: routine.returnsSet || undefined,
    location,
  };
}

/** Refuses a value that is to be sorted, grouped or made distinct if its type cannot be. */
export function requireComparable(
  cx: AnalysisContext,
  expression: Expression,
  need: 'ordering' | 'equality',
): void {
  const { compare, key } = cx.type(expression.type);
  if (compare || (key && need === 'equality')) return;
  throw sqlError(
    'undefined_function',
    `could not identify an ${need} operator for type ${cx.typeName(expression.type)}`,
    {
      hint:
        need === 'ordering' ? 'Use an explicit ordering operator or modify the query.' : undefined,
      location: startOf(expression),
    },
  );
}
