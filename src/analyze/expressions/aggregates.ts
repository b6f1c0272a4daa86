import type { Routine } from '../../catalog/routines.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, nodesAs, type GroupingFunc, type WindowDef } from '../../syntax/nodes.js';
import type { AggregateCall, Expression, FunctionCall } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { findExpression, freeSources, sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { rulesOf } from '../clauses.js';
import { resolveUnknown, unify } from '../coerce.js';
import { requireComparable } from '../operators.js';
import { startOf } from '../properties.js';
import { sortKeyOf } from '../queries/ordering.js';
import type { Scope } from '../scope.js';
import { callText, type CallSite } from './calls.js';
import { LATERAL_HINT } from './conditionals.js';
import { analyze } from './expression.js';

const MAX_GROUPING_ARGUMENTS = 31;

function misuse({ location }: CallSite, message: string, hint?: string): SqlError {
  return sqlError('wrong_object_type', message, { hint, location });
}

export function refuseAggregateSyntax(site: CallSite): void {
  const { node } = site;
  if (!node) return;
  const name = site.names.join('.');
  const syntax =
    (node.agg_star && `${name}(*)`) ||
    (node.agg_distinct && 'DISTINCT') ||
    (node.agg_within_group && 'WITHIN GROUP') ||
    (node.agg_order && 'ORDER BY') ||
    (node.agg_filter && 'FILTER');
  if (syntax) throw misuse(site, `${syntax} specified, but ${name} is not an aggregate function`);
  if (node.over)
    throw misuse(
      site,
      `OVER specified, but ${name} is not a window function nor an aggregate function`,
    );
}

export function checkAggregateSyntax(site: CallSite, routine: Routine): void {
  const { node, names, args, argumentNames, location } = site;
  const name = names.join('.');
  const isOrderedSet = routine.directParameters !== undefined;
  if (isOrderedSet && !node?.agg_within_group)
    throw misuse(site, `WITHIN GROUP is required for ordered-set aggregate ${name}`);
  if (isOrderedSet && node?.over)
    throw sqlError(
      'feature_not_supported',
      `OVER is not supported for ordered-set aggregate ${name}`,
      { location },
    );
  if (!isOrderedSet && node?.agg_within_group)
    throw misuse(site, `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
  if (args.length === 0 && !node?.agg_star)
    throw misuse(site, `${name}(*) must be used to call a parameterless aggregate function`);
  if (argumentNames?.length && !node?.over)
    throw sqlError('feature_not_supported', 'aggregates cannot use named arguments', { location });
}

export function buildAggregate(
  scope: Scope,
  site: CallSite,
  call: FunctionCall,
  filter: Expression | undefined,
): Expression {
  const parts = site.node?.agg_within_group
    ? orderedSetParts(scope, site, call)
    : plainParts(scope, site, call);
  const { routine, type, typmod, location, variadic } = call;
  const inputs = [parts.args, parts.orderBy, filter];
  const level = levelOf(scope, inputs);
  refuseNesting(level, [inputs, parts.directArgs]);
  const inner = [...scope.levels()].slice(0, [...scope.levels()].indexOf(level));
  const stray = findExpression(
    parts.directArgs,
    (node) => node.kind === 'column' && inner.some((each) => each.owns(node.source)),
    true,
  );
  if (stray)
    throw sqlError(
      'grouping_error',
      'outer-level aggregate cannot contain a lower-level variable in its direct arguments',
      { location: stray.location },
    );
  refuseInArguments([inputs, parts.directArgs], 'aggregate');
  return register(
    level,
    {
      kind: 'aggregate',
      routine,
      query: level.id,
      ...parts,
      filter,
      variadic,
      type,
      typmod,
      location,
    },
    'aggregate functions',
  );
}

type AggregateParts = Pick<AggregateCall, 'args' | 'directArgs' | 'orderBy' | 'distinct'>;

function plainParts(scope: Scope, { node }: CallSite, call: FunctionCall): AggregateParts {
  const { cx } = scope;
  const distinct = node?.agg_distinct ?? false;
  const args = distinct ? call.args.map((arg) => resolveUnknown(cx, arg)) : call.args;
  const orderBy = nodesAs(node?.agg_order, 'SortBy').map((key): SortKey => {
    const written = resolveUnknown(cx, analyze(scope, key.node!));
    const arg = args.find(
      (each) =>
        sameTree(each, written) ||
        (each.kind === 'cast' && !each.explicit && sameTree(each.arg, written)),
    );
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

function orderedSetParts(scope: Scope, site: CallSite, call: FunctionCall): AggregateParts {
  const { cx } = scope;
  const { parameters, directParameters } = cx.catalog.get('routine', call.routine);
  const keys = nodesAs(site.node!.agg_order, 'SortBy');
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
    args.forEach(
      (arg, i) => ([args[i], directArgs[i]] = unify(cx, [arg, directArgs[i]], 'WITHIN GROUP').args),
    );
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

function refuseNesting(level: Scope, inputs: unknown): void {
  const isOwn = (node: Expression): boolean =>
    (node.kind === 'aggregate' || node.kind === 'grouping') && node.query === level.id;
  const nested = findExpression(inputs, isOwn, true);
  if (nested)
    throw sqlError('grouping_error', 'aggregate function calls cannot be nested', {
      location: nested.location,
    });
}

/** An aggregate belongs to the innermost query whose columns it reads. */
function levelOf(scope: Scope, inputs: unknown): Scope {
  const sources = [...freeSources(inputs)];
  return [...scope.levels()].find((level) => sources.some((source) => level.owns(source))) ?? scope;
}

function register(level: Scope, call: Expression, noun: string): Expression {
  const { aggregates, name } = rulesOf(level.clause);
  if (!aggregates)
    throw sqlError('grouping_error', `${noun} are not allowed in ${name}`, {
      location: call.location,
    });
  level.firstAggregate ??= call;
  return call;
}

function refuseInArguments(inputs: unknown, owner: 'aggregate' | 'window'): void {
  const set = findExpression(inputs, (node) => node.kind === 'call' && node.returnsSet === true);
  if (set) {
    throw sqlError(
      'feature_not_supported',
      `${owner} function calls cannot contain set-returning function calls`,
      {
        hint: LATERAL_HINT,
        location: startOf(set),
      },
    );
  }
  const { location } = findExpression(inputs, (node) => node.kind === 'window') ?? {};
  if (location === undefined) return;
  if (owner === 'window')
    throw sqlError('windowing_error', 'window function calls cannot be nested', { location });
  throw sqlError(
    'grouping_error',
    'aggregate function calls cannot contain window function calls',
    { location },
  );
}

export function analyzeGrouping(scope: Scope, node: GroupingFunc): Expression {
  const location = locationOf(node);
  if (node.args!.length > MAX_GROUPING_ARGUMENTS)
    throw sqlError('too_many_arguments', 'GROUPING must have fewer than 32 arguments', {
      location,
    });
  const args = node.args!.map((arg) => analyze(scope, arg));
  const level = levelOf(scope, args);
  refuseNesting(level, args);
  refuseInArguments(args, 'aggregate');
  return register(
    level,
    { kind: 'grouping', query: level.id, args, type: TYPE.int4, typmod: NO_TYPMOD, location },
    'grouping operations',
  );
}

export function buildWindowCall(
  scope: Scope,
  site: CallSite,
  call: FunctionCall,
  filter: Expression | undefined,
): Expression {
  const { routine, args, type, typmod, location } = call;
  const node = site.node!;
  const name = site.names.join('.');
  const isAggregate = scope.cx.catalog.get('routine', routine).variant === 'aggregate';
  const unimplemented = (message: string): SqlError =>
    sqlError('feature_not_supported', message, { location });
  if (!node.over) throw misuse(site, `window function ${name} requires an OVER clause`);
  if (node.agg_within_group) throw misuse(site, `window function ${name} cannot have WITHIN GROUP`);
  if (node.agg_distinct) throw unimplemented('DISTINCT is not implemented for window functions');
  if (node.agg_order)
    throw unimplemented('aggregate ORDER BY is not implemented for window functions');
  if (filter && !isAggregate)
    throw unimplemented('FILTER is not implemented for non-aggregate window functions');
  refuseInArguments([args, filter], 'window');
  const { windows, name: clauseName } = rulesOf(scope.clause);
  if (windows !== true)
    throw sqlError(
      'windowing_error',
      `window functions are not allowed in ${windows ?? clauseName}`,
      { location },
    );
  scope.hasWindowCalls = true;
  return {
    kind: 'window',
    routine,
    args,
    filter,
    window: windowPosition(scope, node.over),
    type,
    typmod,
    location,
  };
}

function windowPosition({ windowDefinitions }: Scope, over: WindowDef): number {
  const isIt = (other: WindowDef): boolean =>
    over.name ? other.name === over.name : sameTree({ ...other, name: undefined }, over);
  const position = windowDefinitions.findIndex(isIt);
  if (position >= 0) return position;
  if (over.name)
    throw sqlError('undefined_object', `window "${over.name}" does not exist`, {
      location: locationOf(over),
    });
  return windowDefinitions.push(over) - 1;
}
