import { coerceToBoolean } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import {
  relationNoun,
  type Relation,
  type Trigger,
  type TriggerEvent,
} from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { sqlError, type ReportFields, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, type CreateTrigStmt, type Node } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { OLD_ROW } from '../../tree/query.js';
import { instantiate, walk } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { isPartition, isPartitioned, requireOpenable, wrongKindOfRelation } from '../kinds.js';
import { forbidSystemCatalog } from '../lookup.js';
import { requireRoutineTaking } from '../routines/lookup.js';

/** By the parse node's `timing`, which is 0 for AFTER. */
const TIMINGS: Partial<Record<number, Trigger['timing']>> = { 2: 'BEFORE', 64: 'INSTEAD OF' };
const EVENT_BITS: readonly (readonly [TriggerEvent, number])[] = [
  ['INSERT', 4],
  ['DELETE', 8],
  ['UPDATE', 16],
  ['TRUNCATE', 32],
];

export type TriggerKind = Pick<Trigger, 'timing' | 'level' | 'events'>;

function refused(message: string, fields?: ReportFields): SqlError {
  return sqlError('feature_not_supported', message, fields);
}

function invalidTrigger(message: string, fields?: ReportFields): SqlError {
  return sqlError('invalid_object_definition', message, fields);
}

export function triggerKind({ timing = 0, row, events = 0 }: CreateTrigStmt): TriggerKind {
  return {
    timing: TIMINGS[timing] ?? 'AFTER',
    level: row ? 'ROW' : 'STATEMENT',
    events: EVENT_BITS.filter(([, bit]) => events & bit).map(([event]) => event),
  };
}

export function requireSuitableRelation(
  cx: ExecutionContext,
  relation: Relation,
  { timing, level, events }: TriggerKind,
  node: CreateTrigStmt,
): void {
  const noun = relationNoun(relation);
  const unsuitable = (detail: string): SqlError =>
    sqlError('wrong_object_type', `"${relation.name}" is a ${noun}`, { detail });
  requireOpenable(cx, relation);
  if (noun === 'table') {
    if (timing === 'INSTEAD OF') throw unsuitable('Tables cannot have INSTEAD OF triggers.');
    if (isPartitioned(relation) && level === 'ROW' && node.transitionRels) {
      throw refused(`"${relation.name}" is a partitioned table`, {
        detail: 'ROW triggers with transition tables are not supported on partitioned tables.',
      });
    }
  } else if (noun === 'view') {
    if (timing !== 'INSTEAD OF' && level === 'ROW')
      throw unsuitable('Views cannot have row-level BEFORE or AFTER triggers.');
    if (events.includes('TRUNCATE')) throw unsuitable('Views cannot have TRUNCATE triggers.');
  } else {
    throw wrongKindOfRelation(cx, relation, `relation "${relation.name}" cannot have triggers`);
  }
  forbidSystemCatalog(cx, relation);
}

export function checkTriggerKind(
  { timing, level, events }: TriggerKind,
  node: CreateTrigStmt,
): void {
  if (level === 'ROW' && events.includes('TRUNCATE'))
    throw refused('TRUNCATE FOR EACH ROW triggers are not supported');
  if (timing !== 'INSTEAD OF') return;
  if (level !== 'ROW') throw refused('INSTEAD OF triggers must be FOR EACH ROW');
  if (node.whenClause) throw refused('INSTEAD OF triggers cannot have WHEN conditions');
  if (node.columns) throw refused('INSTEAD OF triggers cannot have column lists');
}

export function transitionNames(
  relation: Relation,
  { timing, level, events }: TriggerKind,
  node: CreateTrigStmt,
): Pick<Trigger, 'oldTable' | 'newTable'> {
  const names: { oldTable?: string; newTable?: string } = {};
  for (const { name, isNew, isTable } of nodesAs(node.transitionRels, 'TriggerTransition')) {
    if (!isTable) {
      throw refused('ROW variable naming in the REFERENCING clause is not supported', {
        hint: 'Use OLD TABLE or NEW TABLE for naming transition tables.',
      });
    }
    if (relation.variant === 'view') {
      throw sqlError('wrong_object_type', `"${relation.name}" is a view`, {
        detail: 'Triggers on views cannot have transition tables.',
      });
    }
    if (level === 'ROW' && isPartition(relation))
      throw refused('ROW triggers with transition tables are not supported on partitions');
    if (timing !== 'AFTER')
      throw invalidTrigger('transition table name can only be specified for an AFTER trigger');
    if (events.includes('TRUNCATE'))
      throw refused('TRUNCATE triggers with transition tables are not supported');
    if (events.length > 1)
      throw refused('transition tables cannot be specified for triggers with more than one event');
    if (node.columns)
      throw refused('transition tables cannot be specified for triggers with column lists');
    const [field, word, other] = isNew
      ? (['newTable', 'NEW', 'an INSERT'] as const)
      : (['oldTable', 'OLD', 'a DELETE'] as const);
    if (events[0] === (isNew ? 'DELETE' : 'INSERT'))
      throw invalidTrigger(`${word} TABLE can only be specified for ${other} or UPDATE trigger`);
    if (names[field] !== undefined)
      throw invalidTrigger(`${word} TABLE cannot be specified multiple times`);
    names[field] = name;
  }
  if (names.newTable !== undefined && names.newTable === names.oldTable)
    throw invalidTrigger('OLD TABLE name and NEW TABLE name cannot be the same');
  return names;
}

export function analyzeWhen(
  cx: ExecutionContext,
  relation: Relation,
  { timing, level, events }: TriggerKind,
  node: Node,
): Expression {
  const condition = coerceToBoolean(
    cx,
    analyzeExpression(cx, node, { clause: 'trigger WHEN', relation, trigger: true }),
    'WHEN',
  );
  walk(condition, (each) => {
    if (each.kind !== 'column' && each.kind !== 'wholeRow') return;
    const { location } = each;
    const cannot = (trigger: string, what: string): string =>
      `${trigger} trigger's WHEN condition cannot reference ${what}`;
    if (level !== 'ROW') throw invalidTrigger(cannot('statement', 'column values'), { location });
    const [record, absentFor] =
      each.source === OLD_ROW ? (['OLD', 'INSERT'] as const) : (['NEW', 'DELETE'] as const);
    if (events.includes(absentFor))
      throw invalidTrigger(cannot(absentFor, `${record} values`), { location });
    if (record === 'OLD' || timing !== 'BEFORE') return;
    if (each.kind === 'column' && each.index < 0)
      throw refused(cannot('BEFORE', 'NEW system columns'), { location });
    const generated = (
      each.kind === 'column' ? [relation.columns[each.index]] : relation.columns
    ).find((column) => column.generated);
    if (!generated) return;
    const detail =
      each.kind === 'column'
        ? `Column "${generated.name}" is a generated column.`
        : 'A whole-row reference is used and the table contains generated columns.';
    throw invalidTrigger(cannot('BEFORE', 'NEW generated columns'), { detail, location });
  });
  return instantiate(condition);
}

export function triggerFunction(cx: ExecutionContext, names: readonly string[]): Routine {
  const routine = requireRoutineTaking(cx, names, []);
  requirePrivilege(cx.catalog, cx.currentRole, routine, 'EXECUTE');
  if (routine.returns !== TYPE.trigger)
    throw invalidTrigger(`function ${names.join('.')} must return type trigger`);
  return routine;
}
