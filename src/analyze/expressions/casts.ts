import { sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  nodeAs,
  stringsOf,
  type CollateClause,
  type TypeCast,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import { castExplicitly, resolveUnknown } from '../coerce.js';
import type { Scope } from '../scope.js';
import { resolveCollation, resolveTypeName } from '../type-name.js';
import { analyzeArray } from './constructors.js';
import { analyze } from './expression.js';

export function analyzeTypeCast(scope: Scope, node: TypeCast): Expression {
  const { cx } = scope;
  const { type, typmod } = resolveTypeName(cx, node.typeName);
  const target = cx.type(type);
  const array = nodeAs(node.arg, 'A_ArrayExpr');
  // ARRAY[...] takes its type from the cast, so that its elements need no common type of their own.
  const arg =
    array && baseOf(target).element
      ? analyzeArray(scope, array, {
          type: baseOf(target).oid,
          typmod: target.baseTypmod ?? typmod,
        })
      : analyze(scope, node.arg);
  const location = locationOf(node) ?? locationOf(node.typeName);
  const result = castExplicitly(cx, arg, type, typmod, location);
  const dropsModifiers = result === arg && arg.typmod !== typmod && arg.type === type;
  return dropsModifiers
    ? { kind: 'cast', method: 'relabel', arg, type, typmod, explicit: true, location }
    : result;
}

export function analyzeCollate(scope: Scope, node: CollateClause): Expression {
  const { cx } = scope;
  const location = locationOf(node);
  const operand = analyze(scope, node.arg!);
  if (operand.type !== TYPE.unknown && !cx.type(operand.type).collation) {
    throw sqlError(
      'datatype_mismatch',
      `collations are not supported by type ${cx.typeName(operand.type)}`,
      { location },
    );
  }
  // A literal still takes its type from where it is used.
  const arg = operand.kind === 'constant' ? operand : resolveUnknown(cx, operand);
  return {
    kind: 'collate',
    arg,
    collation: resolveCollation(cx, stringsOf(node.collname), location),
    type: arg.type,
    typmod: arg.typmod,
    location,
  };
}
