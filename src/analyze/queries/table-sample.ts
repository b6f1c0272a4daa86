import { sqlError, unsupported } from '../../errors/sql-error.js';
import { locationOf, nodeAs, stringsOf, type RangeTableSample } from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import type { Constant } from '../../tree/expression.js';
import type { TableSample } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { coerceArgument } from '../coerce.js';
import { callBuiltin } from '../expressions/call-binding.js';
import { analyzeIn } from '../expressions/expression.js';
import type { Scope } from '../scope.js';

/** There are no pages to pick, so both methods draw lots for each row. */
export function analyzeSample(scope: Scope, node: RangeTableSample): TableSample {
  const location = locationOf(node);
  const name = stringsOf(node.method).join('.');
  const method = name.replace(/^pg_catalog\./, '');
  if (method !== 'bernoulli' && method !== 'system')
    throw sqlError('undefined_object', `tablesample method ${name} does not exist`, { location });
  const args = node.args;
  if (args.length !== 1) {
    const message = `tablesample method ${name} requires 1 argument, not ${args.length}`;
    throw sqlError('invalid_tablesample_argument', message, { location });
  }
  const literal = nodeAs(args[0], 'A_Const');
  if (!literal) throw unsupported('TABLESAMPLE with a percentage that is not a literal', location);
  if (literal.isnull)
    throw sqlError('invalid_tablesample_argument', 'TABLESAMPLE parameter cannot be null');
  const argument = coerceArgument(
    scope.cx,
    analyzeIn(scope, 'FROM function', args[0]),
    TYPE.float4,
    'TABLESAMPLE',
  );
  const { value } = findExpression(argument, ({ kind }) => kind === 'constant') as Constant;
  const percentage = Number(typeof value === 'object' ? literal.fval?.fval : value);
  if (!(percentage >= 0 && percentage <= 100))
    throw sqlError('invalid_tablesample_argument', 'sample percentage must be between 0 and 100');
  // A seed promises particular rows, which in PostgreSQL follow from where they lie on disk.
  if (node.repeatable) throw unsupported('TABLESAMPLE with REPEATABLE', location);
  const lot = callBuiltin(scope, 'random', []);
  return {
    method,
    argument,
    condition: callBuiltin(scope, 'float8lt', [lot, constantOf(TYPE.float8, percentage / 100)]),
  };
}
