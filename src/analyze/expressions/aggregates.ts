import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, nodesAs } from '../../syntax/nodes.js';
import type { GroupingFunc, SortBy } from '../../syntax/parse-tree.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { resolveUnknown } from '../coerce.js';
import { unify } from '../common-type.js';
import { requireComparable } from '../operators.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { sortKeyOf } from '../sort-keys.js';
import {
  levelOf,
  placeAggregate,
  refuseInArguments,
  refuseNesting,
  registerAggregate,
  type AggregateParts,
} from './aggregate-rules.js';
import { callText, type CallSite } from './call-binding.js';
import { analyze } from './expression.js';

const MAX_GROUPING_ARGUMENTS = 31;

export function buildAggregate(
  scope: Scope,
  site: CallSite,
  call: FunctionCall,
  filter: Expression | undefined,
): Expression {
  const parts = site.node?.agg_within_group
    ? orderedSetParts(scope, site, call, nodesAs(site.node.agg_order, 'SortBy'))
    : plainParts(scope, site, call);
  return placeAggregate(scope, call, parts, filter);
}

function plainParts(scope: Scope, { node }: CallSite, call: FunctionCall): AggregateParts {
  const { cx } = scope;
  const distinct = node?.agg_distinct ?? false;
  const args = distinct ? call.args.map((arg) => resolveUnknown(cx, arg)) : call.args;
  const orderBy = nodesAs(node?.agg_order, 'SortBy').map((key): SortKey => {
    const written = resolveUnknown(cx, analyze(scope, key.node));
    const arg = args.find((each) => sameTree(asWritten(each), written));
    if (distinct && !arg) {
      throw sqlError(
        'invalid_column_reference',
        'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list',
        { location: startOf(written) },
      );
    }
    return sortKeyOf(cx, arg ?? written, key);
  });
  for (const arg of distinct ? args : []) {
    requireComparable(cx, arg, 'equality');
    if (cx.type(arg.type).compare) continue;
    throw sqlError(
      'undefined_function',
      `could not identify an ordering operator for type ${cx.typeName(arg.type)}`,
      {
        detail: 'Aggregates with DISTINCT must be able to sort their inputs.',
        location: startOf(arg),
      },
    );
  }
  return { args, orderBy, distinct };
}

/** An argument without the conversions that fitted it to its parameter. */
function asWritten(arg: Expression): Expression {
  if (arg.kind === 'cast' && !arg.explicit) return asWritten(arg.arg);
  return arg.kind === 'call' && arg.form === 'implicitCast' ? asWritten(arg.args[0]) : arg;
}

function orderedSetParts(
  scope: Scope,
  site: CallSite,
  call: FunctionCall,
  keys: readonly SortBy[],
): AggregateParts {
  const { cx } = scope;
  const { parameters, directParameters } = cx.catalog.get('routine', call.routine);

  const directArgs = call.args.slice(0, -keys.length);
  const args = call.args.slice(-keys.length);
  const name = site.names.join('.');
  const mismatch = (hint: string): SqlError =>
    sqlError('undefined_function', `function ${callText(scope, site)} does not exist`, {
      hint,
      location: site.location,
    });
  if (
    parameters.at(-1)?.mode === 'variadic' &&
    parameters[directParameters! - 1]?.mode === 'variadic'
  ) {
    if (directArgs.length !== args.length) {
      throw mismatch(
        `To use the hypothetical-set aggregate ${name}, the number of hypothetical direct arguments (here ${directArgs.length}) must match the number of ordering columns (here ${args.length}).`,
      );
    }
    for (const [i, arg] of args.entries())
      [args[i], directArgs[i]] = unify(cx, [arg, directArgs[i]], 'WITHIN GROUP').args;
  } else if (directArgs.length !== directParameters) {
    throw mismatch(
      `There is an ordered-set aggregate ${name}, but it requires ${directParameters} direct argument${directParameters === 1 ? '' : 's'}, not ${directArgs.length}.`,
    );
  }
  const orderBy = args.map((arg, i) => sortKeyOf(cx, resolveUnknown(cx, arg), keys[i]));
  return {
    directArgs,
    args: orderBy.map(({ expression }) => expression),
    orderBy,
    distinct: false,
  };
}

export function analyzeGrouping(scope: Scope, node: GroupingFunc): Expression {
  const location = locationOf(node);
  if (node.args.length > MAX_GROUPING_ARGUMENTS)
    throw sqlError('too_many_arguments', 'GROUPING must have fewer than 32 arguments', {
      location,
    });
  const args = node.args.map((arg) => analyze(scope, arg));
  const level = levelOf(scope, args);
  refuseNesting(level, args);
  refuseInArguments(args, 'aggregate');
  return registerAggregate(
    level,
    { kind: 'grouping', query: level.id, args, type: TYPE.int4, typmod: NO_TYPMOD, location },
    'grouping operations',
  );
}
