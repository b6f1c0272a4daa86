import {
  contentOf,
  dispatch,
  nodeAs,
  stringOf,
  type Node,
  type NodeHandlers,
  type SelectStmt,
} from '../syntax/nodes.js';

/** A weak name, such as a cast's type, gives way to any other. */
type Guess = { readonly name: string; readonly weak?: boolean } | undefined;

function lastName(parts: readonly Node[] | undefined): Guess {
  const last = parts?.findLast((part) => 'String' in part);
  return last && { name: stringOf(last) };
}

function firstOutputOf(select: SelectStmt): string {
  if (select.larg) return firstOutputOf(select.larg);
  const target = nodeAs(select.targetList?.[0], 'ResTarget');
  return target ? (target.name ?? outputName(target.val!)) : 'column1';
}

function unlessNamed(inner: Node | undefined, name: string): Guess {
  const own = guess(inner);
  return own && !own.weak ? own : { name, weak: true };
}

const named = (name: string) => (): Guess => ({ name });

const GUESSES: NodeHandlers<undefined, Guess> = {
  ColumnRef: (_, node) => lastName(node.fields),
  A_Indirection: (_, node) => lastName(node.indirection) ?? guess(node.arg),
  FuncCall: (_, node) => lastName(node.funcname),
  A_Expr: (_, node) => (node.kind === 'AEXPR_NULLIF' ? { name: 'nullif' } : undefined),
  TypeCast: (_, node) => unlessNamed(node.arg, stringOf(node.typeName.names.at(-1))),
  CollateClause: (_, node) => guess(node.arg),
  CaseExpr: (_, node) => unlessNamed(node.defresult, 'case'),
  SubLink: (_, { subLinkType, subselect }) => {
    if (subLinkType === 'EXPR_SUBLINK')
      return { name: firstOutputOf(contentOf(subselect, 'SelectStmt')) };
    if (subLinkType === 'EXISTS_SUBLINK') return { name: 'exists' };
    return subLinkType === 'ARRAY_SUBLINK' ? { name: 'array' } : undefined;
  },
  MinMaxExpr: (_, node) => ({ name: node.op === 'IS_GREATEST' ? 'greatest' : 'least' }),
  SQLValueFunction: (_, node) => ({ name: node.op.replace(/^SVFOP_|_N$/g, '').toLowerCase() }),
  JsonFuncExpr: (_, node) => ({ name: node.op.replace(/_OP$/, '').toLowerCase() }),
  A_ArrayExpr: named('array'),
  RowExpr: named('row'),
  CoalesceExpr: named('coalesce'),
  GroupingFunc: named('grouping'),
  MergeSupportFunc: named('merge_action'),
  JsonParseExpr: named('json'),
  JsonScalarExpr: named('json_scalar'),
  JsonSerializeExpr: named('json_serialize'),
  JsonObjectConstructor: named('json_object'),
  JsonArrayConstructor: named('json_array'),
  JsonArrayQueryConstructor: named('json_array'),
  JsonObjectAgg: named('json_objectagg'),
  JsonArrayAgg: named('json_arrayagg'),
};

function guess(node: Node | undefined): Guess {
  return node && dispatch(GUESSES, undefined, node, () => undefined);
}

/** What an output column is called when it has no alias. */
export function outputName(node: Node, fallback = '?column?'): string {
  return guess(node)?.name ?? fallback;
}
