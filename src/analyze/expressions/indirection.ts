import { FIRST_USER_OID } from '../../catalog/objects.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { nodeAs, stringOf, type Node } from '../../syntax/nodes.js';
import type { A_Indices, A_Indirection } from '../../syntax/parse-tree.js';
import { constantOf } from '../../tree/build.js';
import type { Expression, Subscript } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { AnalysisContext } from '../analysis.js';
import { canCoerce, coerce, coerceImplicitly } from '../coerce.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { callOnRecord } from './columns.js';
import { analyze } from './expression.js';
import { fieldNamed, noSuchField } from './fields.js';

const MAX_DIMENSIONS = 6;

/** The steps of an indirection: field names, and runs of subscripts taken together. */
export function groupSteps(
  indirection: readonly Node[],
  location: number | undefined,
): (string | A_Indices[])[] {
  const steps: (string | A_Indices[])[] = [];
  for (const step of indirection) {
    if ('A_Star' in step)
      throw sqlError('feature_not_supported', 'row expansion via "*" is not supported here', {
        location,
      });
    const indices = nodeAs(step, 'A_Indices');
    const last = steps.at(-1);
    if (!indices) steps.push(stringOf(step));
    else if (Array.isArray(last)) last.push(indices);
    else steps.push([indices]);
  }
  return steps;
}

export function analyzeIndirection(scope: Scope, node: A_Indirection): Expression {
  let result = analyze(scope, node.arg);
  const location = startOf(result);
  for (const step of groupSteps(node.indirection, location)) {
    if (typeof step !== 'string') result = subscript(scope, result, step);
    else
      result =
        fieldNamed(scope, result, step) ??
        callOnRecord(scope, step, result, location) ??
        noSuchField(scope, result, step, location);
  }
  return result;
}

export function subscript(
  scope: Scope,
  operand: Expression,
  indices: readonly A_Indices[],
  location = startOf(operand),
): Subscript {
  const { cx } = scope;
  const declared = cx.type(operand.type);
  const type = baseOf(declared);
  const typmod = declared.baseTypmod ?? operand.typmod;
  const container: Expression = declared.base
    ? { kind: 'cast', method: 'relabel', arg: operand, type: type.oid, typmod, explicit: false }
    : operand;
  const slice = indices.some((each) => each.is_slice);
  const { subscripting } = type;
  if (!type.element && type.oid !== TYPE.jsonb && !subscripting) {
    if (['point', 'lseg', 'box', 'line', 'name'].includes(type.name) && type.oid < FIRST_USER_OID)
      throw unsupported(`subscripting type ${type.name}`, location);
    throw sqlError(
      'datatype_mismatch',
      `cannot subscript type ${cx.typeName(type.oid)} because it does not support subscripting`,
      { location },
    );
  }
  const bound = (node: Node | undefined): Expression | undefined => {
    if (!node) return undefined;
    const value = analyze(scope, node);
    if (type.oid === TYPE.jsonb) return jsonbSubscript(cx, value, slice);
    if (subscripting && (slice || indices.length > 1))
      throw sqlError('feature_not_supported', `${type.name} allows only one subscript`, {
        location: startOf(value),
      });
    const keyType = subscripting?.keyType ?? TYPE.int4;
    const converted = coerce(cx, value, keyType, NO_TYPMOD, 'assignment');
    if (converted) return converted;
    throw sqlError(
      'datatype_mismatch',
      `${subscripting ? type.name : 'array'} subscript must have type ${cx.typeName(keyType)}`,
      { location: startOf(value) },
    );
  };
  // jsonb refuses a slice at the position of its first upper bound, if that is written.
  if (slice && type.oid === TYPE.jsonb) bound(indices[0].uidx);
  const subscripts = indices.map((each) => ({
    lower: slice && !each.is_slice ? constantOf(TYPE.int4, 1) : bound(each.lidx),
    upper: bound(each.uidx),
  }));
  if (slice && !type.element)
    throw sqlError('datatype_mismatch', `${type.name} subscript does not support slices`);
  if (type.element && indices.length > MAX_DIMENSIONS) {
    throw sqlError(
      'program_limit_exceeded',
      `number of array dimensions (${indices.length}) exceeds the maximum allowed (${MAX_DIMENSIONS})`,
    );
  }
  const whole = type.kind === 'array' || !type.element ? type.oid : type.element.array!;
  const resultType: Oid =
    subscripting?.valueType ?? (slice ? whole : (type.element?.oid ?? type.oid));
  return { kind: 'subscript', container, subscripts, slice, type: resultType, typmod };
}

function jsonbSubscript(cx: AnalysisContext, value: Expression, slice: boolean): Expression {
  const location = startOf(value);
  if (slice)
    throw sqlError('datatype_mismatch', 'jsonb subscript does not support slices', { location });
  const targets =
    value.type === TYPE.unknown
      ? [TYPE.text]
      : [TYPE.int4, TYPE.text].filter((type) => canCoerce(cx, value.type, type, 'implicit'));
  if (targets.length === 1) return coerceImplicitly(cx, value, targets[0]);
  const hint =
    targets.length === 0
      ? 'jsonb subscript must be coercible to either integer or text.'
      : 'jsonb subscript must be coercible to only one type, integer or text.';
  throw sqlError(
    'datatype_mismatch',
    `subscript type ${cx.typeName(value.type)} is not supported`,
    { hint, location },
  );
}
