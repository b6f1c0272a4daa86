import { sqlError } from '../../errors/sql-error.js';
import { stringsOf, type JoinExpr } from '../../syntax/nodes.js';
import { allOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Join } from '../../tree/query.js';
import { coerceToBoolean } from '../coerce.js';
import { unify } from '../common-type.js';
import { analyzeCondition } from '../expressions/expression.js';
import { applyOperator } from '../operators.js';
import { aliasFields, renameColumns, rowOf } from '../scope-items.js';
import type { NamedColumn, Scope, ScopeItem, Visible } from '../scope.js';
import { analyzeFromItem, type AnalysedItem } from './from.js';
import { checkNameClashes } from './table-names.js';

const JOIN_TYPES: Readonly<Record<string, Join['type']>> = {
  JOIN_INNER: 'inner',
  JOIN_LEFT: 'left',
  JOIN_RIGHT: 'right',
  JOIN_FULL: 'full',
};

export function analyzeJoin(scope: Scope, node: JoinExpr): AnalysedItem {
  const type = JOIN_TYPES[node.jointype];
  const keepsRight = type === 'right' || type === 'full';
  const barrierIf = (isNullable: boolean): Scope['barrier'] =>
    isNullable ? 'an outer join' : scope.barrier;
  const left = scope.with({ barrier: barrierIf(keepsRight) }, () =>
    analyzeFromItem(scope, node.larg),
  );
  const beside = left.visible.map((visible): Visible => ({
    ...visible,
    lateral: keepsRight ? 'forbidden' : 'allowed',
  }));
  const right = scope.with(
    {
      visible: [...scope.visible, ...beside],
      barrier: barrierIf(type === 'left' || type === 'full'),
    },
    () => analyzeFromItem(scope, node.rarg),
  );
  checkNameClashes(left.visible, right.visible);
  const inner = [...left.visible, ...right.visible];

  const sides = [left.item.columns, right.item.columns].map((columns) =>
    columns.filter(({ hidden }) => !hidden),
  );
  const shared = (): string[] =>
    sides[0]
      .map(({ name }) => name)
      .filter((name) => sides[1].some((column) => column.name === name));
  const using = node.isNatural ? shared() : node.usingClause && stringsOf(node.usingClause);
  const pairs = (using ?? []).map((name, i, names) => {
    if (names.indexOf(name) < i)
      throw sqlError(
        'duplicate_column',
        `column name "${name}" appears more than once in USING clause`,
      );
    return [usingColumn(sides[0], name, 'left'), usingColumn(sides[1], name, 'right')] as const;
  });
  const merged = pairs.map(([a, b]) => ({
    name: a.name,
    expression: mergeColumns(scope, type, a.expression, b.expression),
  }));
  const equate = ([a, b]: readonly NamedColumn[]): Expression => {
    const equality = applyOperator(scope.cx, ['='], a.expression, b.expression);
    return coerceToBoolean(scope.cx, equality, 'JOIN/USING');
  };
  const condition = using
    ? allOf(pairs.map(equate))
    : scope.with({ visible: inner }, () => analyzeCondition(scope, 'JOIN/ON', node.quals));

  const { alias, columnAliases } = aliasFields(node.alias);
  const rest = [...left.item.columns, ...right.item.columns].filter(
    (column) => !pairs.some((pair) => pair.includes(column)),
  );
  const item = joinItem(
    alias ?? 'unnamed_join',
    renameColumns([...merged, ...rest], columnAliases, `join expression "${alias}"`),
  );
  const visible = alias ? [] : inner.map((each) => ({ ...each, byColumn: false }));
  if (node.join_using_alias) {
    const named = {
      item: joinItem(node.join_using_alias.aliasname, merged),
      byName: true,
      byColumn: false,
    };
    checkNameClashes(inner, [named]);
    if (!alias) visible.push(named);
  }
  visible.push({ ...scope.add(item), byName: alias !== undefined });
  return {
    from: { kind: 'join', type, left: left.from, right: right.from, condition, using, alias },
    item,
    visible,
  };
}

function joinItem(name: string, columns: readonly NamedColumn[]): ScopeItem {
  return { name, columns, wholeRow: rowOf(columns), aliased: true };
}

function usingColumn(columns: readonly NamedColumn[], name: string, side: string): NamedColumn {
  const matches = columns.filter((column) => column.name === name);
  if (matches.length > 1)
    throw sqlError(
      'ambiguous_column',
      `common column name "${name}" appears more than once in ${side} table`,
    );
  if (matches.length === 0)
    throw sqlError(
      'undefined_column',
      `column "${name}" specified in USING clause does not exist in ${side} table`,
    );
  return matches[0];
}

/** The one column that USING makes of a pair. */
function mergeColumns(
  scope: Scope,
  join: Join['type'],
  left: Expression,
  right: Expression,
): Expression {
  const { args: converted, type, typmod } = unify(scope.cx, [left, right], 'JOIN/USING');
  // Modifiers that the two sides disagree on are dropped.
  const args = converted.map((arg): Expression =>
    arg.typmod === typmod
      ? arg
      : { kind: 'cast', method: 'relabel', arg, type, typmod, explicit: false },
  );
  if (join === 'full') return { kind: 'choice', operator: 'coalesce', args, type, typmod };
  return join === 'right' || (join === 'inner' && args[0] !== left && args[1] === right)
    ? args[1]
    : args[0];
}
