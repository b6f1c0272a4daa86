import {
  liveColumns,
  type Relation,
  type Trigger,
  type TriggerEvent,
} from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { isIdentical } from '../../types/text-io.js';
import type { Row } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

/** The argument of a built-in trigger function, which returns the row to go on with, or null. */
export interface NativeTriggerCall {
  readonly trigger: Trigger;
  readonly relation: Relation;
  readonly event: TriggerEvent;
  readonly old: Row | null;
  readonly new: Row | null;
}

function misused(requirement: string): SqlError {
  return sqlError(
    'trigger_protocol_violated',
    `suppress_redundant_updates_trigger: must be called ${requirement}`,
  );
}

function suppressRedundantUpdates(cx: Context, call?: NativeTriggerCall): Row | null {
  if (!call) throw misused('as trigger');
  const { trigger, event, relation, old, new: row } = call;
  if (event !== 'UPDATE') throw misused('on update');
  if (trigger.timing !== 'BEFORE') throw misused('before update');
  if (trigger.level !== 'ROW' || !old || !row) throw misused('for each row');
  const isSame = (i: number): boolean =>
    isIdentical(cx.type(relation.columns[i].type), old[i], row[i], cx);
  return liveColumns(relation).every(isSame) ? null : row;
}

export const triggerFunctions: Family = () => [
  fn('suppress_redundant_updates_trigger() trigger volatile', contextual(suppressRedundantUpdates)),
];
