import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { Operation, WriteScope } from './scope.js';
import { fireStatementTriggers } from './triggers.js';
import type { WritePlan } from './write-plan.js';

export type Operations = Readonly<Record<WriteEvent, Operation | undefined>>;

/** For writes that no statement-level trigger or transition table will see. */
export const UNOBSERVED: Operations = { INSERT: undefined, UPDATE: undefined, DELETE: undefined };

/** Fires the BEFORE STATEMENT triggers, unless an earlier part of the statement has. */
export function beginOperations(
  scope: WriteScope,
  { events, rules, updated }: WritePlan,
): Operations {
  const operations = { ...UNOBSERVED };
  for (const event of events) {
    operations[event] = scope.operation(rules.relation.oid, event, () =>
      fireStatementTriggers(scope.cx, rules.triggers[event].beforeStatement, event, updated),
    );
  }
  return operations;
}

/** Puts the AFTER STATEMENT triggers at the end of the queue. */
export function endOperations(
  scope: WriteScope,
  { events, rules, updated }: WritePlan,
  operations: Operations,
): void {
  for (const event of events.toReversed()) {
    const operation = operations[event]!;
    for (const earlier of operation.afterEvents) scope.cancel(earlier);
    const triggers = rules.triggers[event].afterStatement.filter((trigger) =>
      trigger.applies(scope.cx, event, updated, null, null),
    );
    operation.afterEvents = triggers.map((trigger) =>
      trigger.event({ event, old: null, row: null }, operation),
    );
    for (const queued of operation.afterEvents) scope.queue(queued);
  }
}
