import { sqlError } from '../../errors/sql-error.js';
import {
  contentOf,
  locationOf,
  nodesAs,
  type FuncCall,
  type JsonAggConstructor,
  type JsonArrayQueryConstructor,
  type JsonIsPredicate,
  type JsonKeyValue,
  type JsonOutput,
  type JsonParseExpr,
  type JsonSerializeExpr,
  type JsonValueExpr,
  type Node,
  type NodeHandlers,
} from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { castExplicitly, resolveUnknown } from '../coerce.js';
import { startOf } from '../properties.js';
import { analyzeSelect } from '../queries/select.js';
import type { Scope } from '../scope.js';
import { buildAggregate } from './aggregates.js';
import { callBuiltin } from './call-binding.js';
import { analyze, analyzeCondition } from './expression.js';
import {
  asJsonText,
  convertJsonResult,
  encodingIn,
  isJsonOid,
  resolveReturning,
  saysFormatJson,
} from './sql-json-formats.js';
import { buildWindowCall } from './window-calls.js';

/** SQL/JSON's constructors and predicate, each of which becomes a call of a built-in. */
export const SQL_JSON_HANDLERS: NodeHandlers<Scope, Expression> = {
  JsonObjectConstructor(scope, node) {
    const args = nodesAs(node.exprs, 'JsonKeyValue').flatMap((pair) => analyzePair(scope, pair));
    return returning(scope, node.output, args, (flavor) =>
      callSyntax(
        scope,
        `sql_${flavor}_object`,
        [flag(node.absent_on_null), flag(node.unique), ...args],
        node,
      ),
    );
  },
  JsonArrayConstructor(scope, node) {
    const args = nodesAs(node.exprs, 'JsonValueExpr').map((item) => analyzeJsonValue(scope, item));
    return returning(scope, node.output, args, (flavor) =>
      callSyntax(
        scope,
        `sql_${flavor}_array`,
        [flag(node.absent_on_null), flag(false), ...args],
        node,
      ),
    );
  },
  JsonObjectAgg(scope, node) {
    const name = `object_agg${node.unique ? '_unique' : ''}${node.absent_on_null ? '_strict' : ''}`;
    return analyzeJsonAggregate(scope, node.constructor, name, analyzePair(scope, node.arg));
  },
  JsonArrayAgg: (scope, node) =>
    analyzeJsonAggregate(scope, node.constructor, node.absent_on_null ? 'agg_strict' : 'agg', [
      analyzeJsonValue(scope, node.arg),
    ]),
  JsonScalarExpr: (scope, node) =>
    callSyntax(scope, 'to_json', [resolveUnknown(scope.cx, analyze(scope, node.expr))], node),
  JsonArrayQueryConstructor: analyzeArrayOfQuery,
  JsonIsPredicate: analyzeIsJson,
  JsonParseExpr: analyzeParse,
  JsonSerializeExpr: analyzeSerialize,
};

function flag(value: boolean | undefined): Expression {
  return constantOf(TYPE.bool, value ?? false);
}

function callSyntax(
  scope: Scope,
  name: string,
  args: readonly Expression[],
  node: { location?: number },
): FunctionCall {
  return callBuiltin(scope, name, args, locationOf(node));
}

function analyzePair(scope: Scope, { key, value }: JsonKeyValue): Expression[] {
  const name = analyze(scope, key);
  // Unlike the value, a key gives no type to a parameter.
  return [
    name.kind === 'parameter' ? name : resolveUnknown(scope.cx, name),
    analyzeJsonValue(scope, value),
  ];
}

/** Builds jsonb if RETURNING asks for it or, without RETURNING, if any argument is jsonb. */
function returning(
  scope: Scope,
  output: JsonOutput | undefined,
  args: readonly Expression[],
  build: (flavor: 'json' | 'jsonb') => Expression,
): Expression {
  if (!output) return build(args.some(({ type }) => type === TYPE.jsonb) ? 'jsonb' : 'json');
  const wanted = resolveReturning(scope, output);
  return convertJsonResult(scope, build(wanted.type === TYPE.jsonb ? 'jsonb' : 'json'), wanted);
}

function analyzeJsonAggregate(
  scope: Scope,
  clauses: JsonAggConstructor,
  name: string,
  args: readonly Expression[],
): Expression {
  const filter = analyzeCondition(scope, 'FILTER', clauses.agg_filter);
  const node: FuncCall = { agg_order: clauses.agg_order, over: clauses.over };
  return returning(scope, clauses.output, args, (flavor) => {
    const site = { names: [`${flavor}_${name}`], args, node, location: locationOf(clauses) };
    const call = callSyntax(scope, site.names[0], args, clauses);
    return node.over
      ? buildWindowCall(scope, site, call, filter)
      : buildAggregate(scope, site, call, filter);
  });
}

/** `JSON_ARRAY(query)` means `(SELECT JSON_ARRAYAGG(a) FROM (query) q(a))`. */
function analyzeArrayOfQuery(scope: Scope, node: JsonArrayQueryConstructor): Expression {
  const { query, output, format, absent_on_null, location } = node;
  if (analyzeSelect(scope.child(), contentOf(query, 'SelectStmt')).targets.length !== 1) {
    throw sqlError('syntax_error', 'subquery must return only one column', {
      location: locationOf(node),
    });
  }
  const column: Node = { String: { sval: 'a' } };
  const arg = { raw_expr: { ColumnRef: { fields: [column], location } }, format };
  const val: Node = { JsonArrayAgg: { constructor: { output, location }, arg, absent_on_null } };
  const fromClause: Node[] = [
    { RangeSubselect: { subquery: query, alias: { aliasname: 'q', colnames: [column] } } },
  ];
  const subselect: Node = {
    SelectStmt: { op: 'SETOP_NONE', targetList: [{ ResTarget: { val, location } }], fromClause },
  };
  return analyze(scope, { SubLink: { subLinkType: 'EXPR_SUBLINK', subselect, location } });
}

function analyzeIsJson(scope: Scope, node: JsonIsPredicate): Expression {
  const { cx } = scope;
  const value = asJsonText(scope, analyze(scope, node.expr));
  if (value.type !== TYPE.text && !isJsonOid(value.type)) {
    throw sqlError(
      'datatype_mismatch',
      `cannot use type ${cx.typeName(value.type)} in IS JSON predicate`,
    );
  }
  const options = [
    constantOf(TYPE.text, node.item_type.replace('JS_TYPE_', '').toLowerCase()),
    flag(node.unique_keys),
  ];
  if (value.type === TYPE.jsonb)
    return callSyntax(scope, 'sql_is_jsonb', [value, ...options], node);
  return callSyntax(
    scope,
    'sql_is_json',
    [castExplicitly(cx, value, TYPE.text, NO_TYPMOD), ...options],
    node,
  );
}

function analyzeParse(scope: Scope, node: JsonParseExpr): Expression {
  const text = asJsonText(scope, analyzeEncoded(scope, node.expr), node.expr.format);
  if (!node.unique_keys) return castExplicitly(scope.cx, text, TYPE.json, NO_TYPMOD);
  if (text.type === TYPE.text) return callSyntax(scope, 'sql_json_unique', [text], node);
  throw sqlError('datatype_mismatch', 'cannot use non-string types with WITH UNIQUE KEYS clause', {
    location: locationOf(node),
  });
}

function analyzeSerialize(scope: Scope, node: JsonSerializeExpr): Expression {
  const { cx } = scope;
  const json = analyzeJsonValue(scope, node.expr, true);
  const wanted = node.output
    ? resolveReturning(scope, node.output)
    : { type: TYPE.text, typmod: NO_TYPMOD };
  if (wanted.type === TYPE.bytea || cx.type(wanted.type).category === 'S')
    return convertJsonResult(scope, json, wanted);
  throw sqlError(
    'datatype_mismatch',
    `cannot use type ${cx.typeName(wanted.type)} in RETURNING clause of JSON_SERIALIZE()`,
    { hint: 'Try returning a string type or bytea.' },
  );
}

/**
 * A value with its FORMAT clause, if any. Text under FORMAT JSON is parsed; other text becomes a
 * JSON string.
 */
export function analyzeJsonValue(
  scope: Scope,
  { raw_expr, format }: JsonValueExpr,
  impliesFormat = false,
): Expression {
  const value = analyzeEncoded(scope, { raw_expr, format });
  if (isJsonOid(value.type) || !(impliesFormat || saysFormatJson(format))) return value;
  const text = asJsonText(scope, value, format);
  if (text.type === TYPE.text) return castExplicitly(scope.cx, text, TYPE.json, NO_TYPMOD);
  const message = `cannot use non-string types with ${saysFormatJson(format) ? 'explicit' : 'implicit'} FORMAT JSON clause`;
  throw sqlError('datatype_mismatch', message, { location: locationOf(format) ?? startOf(value) });
}

export function analyzeEncoded(scope: Scope, { raw_expr, format }: JsonValueExpr): Expression {
  const value = resolveUnknown(scope.cx, analyze(scope, raw_expr));
  if (!encodingIn(format) || value.type === TYPE.bytea) return value;
  throw sqlError('datatype_mismatch', 'JSON ENCODING clause is only allowed for bytea input type', {
    location: locationOf(format),
  });
}
