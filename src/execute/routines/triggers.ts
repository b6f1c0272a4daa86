import type { Trigger } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { unsupported } from '../../errors/sql-error.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { guardedBy } from '../guard.js';
import type { TriggerBody, TriggerCall } from '../language.js';
import { configured, languageOf } from './configuration.js';

const bodies = new WeakMap<Trigger, WeakMap<Routine, TriggerBody>>();

const bodyOf = guardedBy((cx, trigger: Trigger): TriggerBody => {
  const routine = cx.catalog.get('routine', trigger.routine);
  let byRoutine = bodies.get(trigger);
  if (!byRoutine) bodies.set(trigger, (byRoutine = new WeakMap()));
  let body = byRoutine.get(routine);
  if (!body) {
    const language = languageOf(cx, routine);
    if (!language.compileTrigger) throw unsupported(`a trigger function in language "${routine.language}"`);
    byRoutine.set(routine, (body = configured(routine, language.compileTrigger(cx, routine, trigger))));
  }
  return body;
});

export function callTrigger(cx: ExecutionContext, call: TriggerCall): Row | null {
  const outer = cx.transitionRows;
  cx.transitionRows = call.transitionRows;
  try {
    return bodyOf(cx, call.trigger)(cx, call);
  } finally {
    cx.transitionRows = outer;
  }
}
