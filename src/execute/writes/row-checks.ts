import { sqlError } from '../../errors/sql-error.js';
import type { RowCheck } from '../../plan/rewrite/policies.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { NO_ROWS } from '../runtime/rows.js';
import { failingRow } from './messages.js';
import type { WritePlan } from './write-plan.js';

/**
 * Tests a row against the CHECK OPTION of views if `ofViews`, or else against row-level security.
 */
export function runRowChecks(
  cx: ExecutionContext,
  plan: WritePlan,
  event: RowCheck['event'],
  row: Row,
  ofViews: boolean,
): void {
  const target = plan.rules.relation;
  for (const { view, policy, passes, event: checked } of plan.checks) {
    if (checked !== event || (view !== undefined) !== ofViews || passes(cx, NO_ROWS, row)) continue;
    if (view !== undefined) {
      const message = `new row violates check option for view "${view}"`;
      const detail = failingRow(cx, target, row, plan.supplied);
      throw sqlError('with_check_option_violation', message, { detail });
    }
    const subject = event.startsWith('merge') ? 'target' : 'new';
    const name = policy === undefined ? '' : ` "${policy}"`;
    const clause = event === 'INSERT' || event === 'UPDATE' ? '' : ' (USING expression)';
    throw sqlError(
      'insufficient_privilege',
      `${subject} row violates row-level security policy${name}${clause} for table "${target.name}"`,
    );
  }
}
