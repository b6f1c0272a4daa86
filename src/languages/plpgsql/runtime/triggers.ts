import type { ExecutionContext } from '../../../execute/context.js';
import type { TriggerCall } from '../../../execute/language.js';
import { ArrayValue, RecordValue, type Shape, type Value } from '../../../types/value.js';

type TriggerValue = (call: TriggerCall, rowShape: Shape, cx: ExecutionContext) => Value;

/** The initial values of a trigger function's special variables. */
export const TRIGGER_VALUES: ReadonlyMap<string, TriggerValue> = new Map<string, TriggerValue>([
  ['new', (call, shape) => call.new && new RecordValue(shape, call.new)],
  ['old', (call, shape) => call.old && new RecordValue(shape, call.old)],
  ['tg_name', ({ trigger }) => trigger.name],
  ['tg_when', ({ trigger }) => trigger.timing],
  ['tg_level', ({ trigger }) => trigger.level],
  ['tg_op', ({ event }) => event],
  ['tg_relid', ({ relation }) => relation.oid],
  ['tg_relname', ({ relation }) => relation.name],
  ['tg_table_name', ({ relation }) => relation.name],
  ['tg_table_schema', ({ relation }, _, cx) => cx.catalog.get('schema', relation.schema).name],
  ['tg_nargs', ({ trigger }) => trigger.args.length],
  [
    'tg_argv',
    ({ trigger: { args } }) => (args.length > 0 ? new ArrayValue(args, [args.length], [0]) : null),
  ],
]);
