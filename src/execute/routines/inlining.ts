import { coerce } from '../../analyze/coerce.js';
import {
  collationOf,
  containsSetCall,
  inputCollation,
  volatilityOf,
} from '../../analyze/properties.js';
import { simpleExpressionOf } from '../../analyze/standalone.js';
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatedAs } from '../../catalog/expression-collations.js';
import { mayExecute } from '../../catalog/privileges.js';
import type { Routine } from '../../catalog/routines.js';
import { withContext } from '../../errors/frame.js';
import { isCheap } from '../../plan/evaluation-order.js';
import { withStandardStrings } from '../../syntax/backslash-strings.js';
import { parseStatements } from '../../syntax/parser.js';
import { placeError } from '../../syntax/positions.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import type { Statement } from '../../tree/query.js';
import { findExpression, instantiate, rewrite, walk } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { Guarded } from '../sharing/guarded.js';
import { isConfigured } from './configuration.js';
import { callsStableRoutine } from './snapshots.js';
import { sqlParameters } from './sql-parameters.js';

/** The kinds of node that give null for a null operand, or have no operands. */
const STRICT_KINDS: readonly Expression['kind'][] = [
  'constant',
  'parameter',
  'cast',
  'field',
  'collate',
];

/** The routines that are being inlined just now, which must not be inlined into themselves. */
const underWay = new Set<Oid>();

/**
 * If a call of a SQL function can be replaced by the function's one expression, passes that to
 * `use`. The conditions follow PostgreSQL's, because inlining is observable: an argument is then
 * evaluated only where the body needs it.
 */
export function withInlinedCall(
  cx: ExecutionContext,
  call: FunctionCall,
  use: (body: Expression) => Expression,
): Expression | undefined {
  const routine = cx.catalog.get('routine', call.routine);
  const isCandidate =
    routine.language === 'sql' &&
    !routine.returnsSet &&
    !isConfigured(routine) &&
    call.type !== TYPE.record;
  if (!isCandidate) return undefined;
  return whileInlining(cx, routine, () => {
    const guarded = inlinableBody(routine, call);
    guarded.renew(cx);
    const body = guarded.get(cx);
    if (!body || !maySubstitute(cx, routine, body, call.args)) return undefined;
    // What the call is compared with must not notice a collation that only the body has.
    return collatedAs(
      cx.catalog,
      collationOf(cx.catalog, call),
      use(withArguments(cx.catalog, body, call)),
    );
  });
}

/** Runs `work` in the routine's CONTEXT, unless the routine may not be inlined just now. */
export function whileInlining<T>(
  cx: ExecutionContext,
  routine: Routine,
  work: () => T | undefined,
): T | undefined {
  if (underWay.has(routine.oid) || !mayExecute(cx, routine)) return undefined;
  underWay.add(routine.oid);
  try {
    return withContext(cx, () => `SQL function "${routine.name}" during inlining`, work);
  } finally {
    underWay.delete(routine.oid);
  }
}

/**
 * Parameters all have the collation of the call, except in a body that was analysed when its routine
 * was created, where each has its type's.
 */
export function withArguments<T>(catalog: Catalog, body: T, call: FunctionCall): T {
  const { standardBody } = catalog.get('routine', call.routine);
  const shared = standardBody ? undefined : inputCollation(catalog, call.args);
  const args = call.args.map((arg) => {
    const own = catalog.type(arg.type).collation;
    if (own === undefined || shared === 'conflicting') return arg;
    return collatedAs(catalog, shared ?? own, arg);
  });
  return rewrite(body, (node) => (node.kind === 'parameter' ? args[node.index] : undefined));
}

/** The types of a call's result and arguments. */
type CallTypes = readonly [result: Oid, ...args: Oid[]];

const bodies = new WeakMap<Routine, Map<string, Guarded<Expression | undefined>>>();

/**
 * A body is analysed once for all calls with the same types. It has no subquery, so they can share
 * the tree.
 */
function inlinableBody(routine: Routine, call: FunctionCall): Guarded<Expression | undefined> {
  const types: CallTypes = [call.type, ...call.args.map(({ type }) => type)];
  const key = types.join();
  const byTypes = bodies.get(routine) ?? new Map<string, Guarded<Expression | undefined>>();
  const known = byTypes.get(key);
  if (known) return known;
  const body = new Guarded((cx) => {
    const expression = bodyExpression(cx, routine, types);
    return expression && keepsItsPromises(cx, routine, expression) ? expression : undefined;
  });
  bodies.set(routine, byTypes.set(key, body));
  return body;
}

function bodyExpression(
  cx: ExecutionContext,
  routine: Routine,
  [result, ...args]: CallTypes,
): Expression | undefined {
  try {
    const statement = onlyStatement(cx, routine, args);
    const expression = statement && simpleExpressionOf(statement);
    return expression && instantiate(coerce(cx, expression, result, NO_TYPMOD, 'assignment'));
  } catch (error) {
    throw placeError(error, routine.source, 'internal');
  }
}

function onlyStatement(
  cx: ExecutionContext,
  routine: Routine,
  argumentTypes: readonly Oid[],
): Statement | undefined {
  const { statements } = routine.standardBody ?? {};
  if (statements) return statements.length === 1 ? statements[0] : undefined;
  const parsed = parseStatements(withStandardStrings(cx, routine.source));
  if (parsed.length !== 1 || !isPlannable(parsed[0].node)) return undefined;
  const variables = sqlParameters(cx, routine, argumentTypes);
  return analyzeStatement(cx, parsed[0].node, { variables });
}

/** Whether the expression is as strict, and as far from volatile, as its routine says it is. */
function keepsItsPromises(
  { catalog }: ExecutionContext,
  routine: Routine,
  body: Expression,
): boolean {
  const isLax = (node: Expression): boolean =>
    node.kind === 'call'
      ? !catalog.get('routine', node.routine).strict
      : !STRICT_KINDS.includes(node.kind);
  if (routine.strict && findExpression(body, isLax)) return false;
  if (routine.volatility === 'volatile') return !callsStableRoutine(catalog, body);
  return ['immutable', routine.volatility].includes(volatilityOf(catalog, body));
}

/**
 * Whether the arguments may replace the parameters. One that is used twice must be cheap and not
 * volatile, and a STRICT routine must use them all.
 */
function maySubstitute(
  { catalog }: ExecutionContext,
  routine: Routine,
  body: Expression,
  args: readonly Expression[],
): boolean {
  const uses = args.map(() => 0);
  walk(body, (node) => {
    if (node.kind === 'parameter') uses[node.index]++;
  });
  const isSubquery = ({ kind }: Expression): boolean => kind === 'subquery';
  return args.every((arg, i) => {
    if (findExpression(arg, ({ kind }) => kind === 'placeholder')) return false;
    if (uses[i] !== 1 && containsSetCall(arg)) return false;
    if (uses[i] <= 1) return uses[i] === 1 || !routine.strict;
    return (
      !findExpression(arg, isSubquery) &&
      isCheap(catalog, arg) &&
      volatilityOf(catalog, arg) !== 'volatile'
    );
  });
}
