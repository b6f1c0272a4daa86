import { sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  nodeAs,
  type A_ArrayExpr,
  type Node,
  type RowExpr,
} from '../../syntax/nodes.js';
import type { Expression, RowConstructor } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { castExplicitly } from '../coerce.js';
import { unify } from '../common-type.js';
import { expandStar } from '../queries/targets.js';
import type { Scope } from '../scope.js';
import { arrayTypeOf, type ResolvedType } from '../type-name.js';
import { analyze } from './expression.js';

const MAX_ROW_WIDTH = 1664;

export function analyzeArray(scope: Scope, node: A_ArrayExpr, target?: ResolvedType): Expression {
  const { cx } = scope;
  const location = locationOf(node);
  const items = (node.elements ?? []).map((element) => {
    const inner = nodeAs(element, 'A_ArrayExpr');
    return inner ? analyzeArray(scope, inner, target) : analyze(scope, element);
  });
  const nested = items.some(
    ({ type }) => cx.type(type).element && type !== TYPE.int2vector && type !== TYPE.oidvector,
  );
  if (target) {
    const itemType = nested ? target.type : cx.type(target.type).element!.oid;
    const elements = items.map((item) => castExplicitly(cx, item, itemType, target.typmod));
    return { kind: 'array', elements, nested, ...target, location };
  }
  if (items.length === 0) {
    const hint = 'Explicitly cast to the desired type, for example ARRAY[]::integer[].';
    throw sqlError('indeterminate_datatype', 'cannot determine type of empty array', {
      hint,
      location,
    });
  }
  const { type, typmod, args } = unify(cx, items, 'ARRAY');
  return {
    kind: 'array',
    elements: args,
    nested,
    type: nested ? type : arrayTypeOf(cx, type, location),
    typmod,
    location,
  };
}

/**
 * Analyses a list in which `t.*` stands for its columns. With `allowDefault`, DEFAULT may appear.
 */
export function analyzeList(
  scope: Scope,
  nodes: readonly Node[] = [],
  allowDefault = false,
): Expression[] {
  return nodes.flatMap((node): Expression[] => {
    scope.cx.tick();
    const marker = allowDefault ? nodeAs(node, 'SetToDefault') : undefined;
    if (marker)
      return [
        { kind: 'default', type: TYPE.unknown, typmod: NO_TYPMOD, location: locationOf(marker) },
      ];
    return expandStar(scope, node)?.map(({ expression }) => expression) ?? [analyze(scope, node)];
  });
}

export function analyzeRow(scope: Scope, node: RowExpr, allowDefault = false): RowConstructor {
  const location = locationOf(node);
  const args = analyzeList(scope, node.args, allowDefault);
  if (args.length > MAX_ROW_WIDTH)
    throw sqlError(
      'too_many_columns',
      `ROW expressions can have at most ${MAX_ROW_WIDTH} entries`,
      { location },
    );
  return {
    kind: 'row',
    args,
    names: args.map((_, i) => `f${i + 1}`),
    type: TYPE.record,
    typmod: NO_TYPMOD,
    location,
  };
}
