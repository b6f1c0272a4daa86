import type { Trigger } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../context.js';
import type { TriggerBody, TriggerLookup } from '../language.js';
import { Guarded } from '../sharing/guarded.js';
import { configured, languageOf } from './configuration.js';

const bodies = new WeakMap<Trigger, WeakMap<Routine, TriggerLookup>>();

function withConfiguration(routine: Routine, lookup: TriggerLookup): TriggerLookup {
  const plain: TriggerBody = (cx, call) => lookup(cx)(cx, call);
  const body = configured(routine, plain);
  return body === plain ? lookup : () => body;
}

function bodyOf(cx: ExecutionContext, trigger: Trigger): TriggerLookup {
  const routine = cx.catalog.get('routine', trigger.routine);
  let byRoutine = bodies.get(trigger);
  if (!byRoutine) {
    byRoutine = new WeakMap();
    bodies.set(trigger, byRoutine);
  }
  let body = byRoutine.get(routine);
  if (!body) {
    const language = languageOf(cx, routine);
    if (!language.compileTrigger)
      throw unsupported(`a trigger function in language "${routine.language}"`);
    body = withConfiguration(routine, language.compileTrigger(cx, routine, trigger));
    byRoutine.set(routine, body);
  }
  return body;
}

/** The trigger's function is compiled when it first fires. */
export function triggerLookup(trigger: Trigger): TriggerLookup {
  const lookup = new Guarded((cx) => bodyOf(cx, trigger));
  return (cx) => lookup.get(cx)(cx);
}
