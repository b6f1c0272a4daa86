import {
  liveColumns,
  type Relation,
  type Trigger,
  type TriggerEvent,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { isIdentical } from '../../types/text-io.js';
import type { Row } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

/** What a built-in trigger function is given. It returns the row to go on with, or null. */
export interface NativeTriggerCall {
  readonly trigger: Trigger;
  readonly relation: Relation;
  readonly event: TriggerEvent;
  readonly old: Row | null;
  readonly new: Row | null;
}

function suppressRedundantUpdates(cx: Context, call?: NativeTriggerCall): Row | null {
  const misuse = !call
    ? 'as trigger'
    : call.event !== 'UPDATE'
      ? 'on update'
      : call.trigger.timing !== 'BEFORE'
        ? 'before update'
        : call.trigger.level !== 'ROW' && 'for each row';
  if (misuse)
    throw sqlError(
      'trigger_protocol_violated',
      `suppress_redundant_updates_trigger: must be called ${misuse}`,
    );
  const { relation, old, new: row } = call!;
  const isSame = (i: number): boolean =>
    isIdentical(cx.type(relation.columns[i].type), old![i], row![i], cx);
  return liveColumns(relation).every(isSame) ? null : row;
}

export const triggerFunctions: Family = () => [
  fn('suppress_redundant_updates_trigger() trigger volatile', contextual(suppressRedundantUpdates)),
];
