import { displayName, fullName } from '../../catalog/namespace.js';
import type { Trigger, TriggerEvent } from '../../catalog/relations.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { expressionText } from '../index.js';
import { quoteString, type DeparseContext } from '../printer.js';
import { columnList } from './indexes.js';

const EVENT_ORDER: readonly TriggerEvent[] = ['INSERT', 'DELETE', 'UPDATE', 'TRUNCATE'];

export function triggerCondition(
  cx: DeparseContext,
  { on, when }: Trigger,
  pretty = false,
): string | undefined {
  return (
    when &&
    expressionText(cx, when, { relation: cx.catalog.get('relation', on), trigger: true, pretty })
  );
}

export function triggerAction(cx: DeparseContext, { routine, args }: Trigger): string {
  return `EXECUTE FUNCTION ${displayName(cx, cx.catalog.get('routine', routine))}(${args.map(quoteString).join(', ')})`;
}

export function triggerDefinition(cx: DeparseContext, trigger: Trigger, pretty = false): string {
  const { columns, oldTable, newTable, referencedTable } = trigger;
  const table = cx.catalog.get('relation', trigger.on);
  const constraint =
    trigger.internal ??
    (trigger.constraint === undefined
      ? undefined
      : cx.catalog.get('constraint', trigger.constraint));
  const events = EVENT_ORDER.filter((event) => trigger.events.includes(event)).map((event) =>
    event === 'UPDATE' && columns.length > 0 ? `UPDATE OF ${columnList(table, columns)}` : event,
  );
  return [
    `CREATE ${constraint ? 'CONSTRAINT ' : ''}TRIGGER ${quoteIdentifier(trigger.name)}`,
    `${trigger.timing} ${events.join(' OR ')} ON ${pretty ? displayName(cx, table) : fullName(cx, table)}`,
    referencedTable && `FROM ${displayName(cx, cx.catalog.get('relation', referencedTable))}`,
    constraint &&
      `${constraint.deferrable ? '' : 'NOT '}DEFERRABLE INITIALLY ${constraint.initiallyDeferred ? 'DEFERRED' : 'IMMEDIATE'}`,
    (oldTable || newTable) && 'REFERENCING',
    oldTable && `OLD TABLE AS ${quoteIdentifier(oldTable)}`,
    newTable && `NEW TABLE AS ${quoteIdentifier(newTable)}`,
    `FOR EACH ${trigger.level}`,
    trigger.when && `WHEN (${triggerCondition(cx, trigger, pretty)})`,
    triggerAction(cx, trigger),
  ]
    .filter(Boolean)
    .join(' ');
}
