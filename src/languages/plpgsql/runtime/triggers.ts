import type { ExecutionContext } from '../../../execute/context.js';
import type { TriggerCall } from '../../../execute/language.js';
import { triggerRowColumn } from '../../../execute/writes/trigger-columns.js';
import { SYSTEM_COLUMN } from '../../../tree/expression.js';
import { ArrayValue, RecordValue, type Shape, type Value } from '../../../types/value.js';

type TriggerValue = (call: TriggerCall, rowShape: Shape, cx: ExecutionContext) => Value;

function systemColumn(row: 'old' | 'new', index: number): TriggerValue {
  return (call, _, cx) => {
    if (call[row] === null) return null;
    const position = row === 'old' ? call.oldPosition : call.newPosition;
    return triggerRowColumn(cx, call.relation, row, position, index);
  };
}

/** The initial values of a trigger function's special variables. */
export const TRIGGER_VALUES: ReadonlyMap<string, TriggerValue> = new Map<string, TriggerValue>([
  ['new', (call, shape) => call.new && new RecordValue(shape, call.new)],
  ['old', (call, shape) => call.old && new RecordValue(shape, call.old)],
  ...Object.entries(SYSTEM_COLUMN).flatMap(([column, index]) =>
    (['old', 'new'] as const).map((row) => [`${row}.${column}`, systemColumn(row, index)] as const),
  ),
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
