/*
 * Creating, renaming and enabling triggers. `definition.ts` checks what CREATE TRIGGER says. They
 * are fired by `execute/writes/triggers.ts`.
 */

import { requirePrivilege } from '../../catalog/privileges.js';
import {
  columnIndex,
  relationNoun,
  type Constraint,
  type Relation,
  type Table,
  type Trigger,
} from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { stringsOf, type CreateTrigStmt } from '../../syntax/nodes.js';
import { amend, save } from '../catalog-edits.js';
import { wrongKindOfRelation } from '../kinds.js';
import { claimRelation, lookupRelation, missingColumn, tableAt } from '../lookup.js';
import { requireFreeConstraintName } from '../naming.js';
import { repeatedColumn } from '../relations/new-relation.js';
import { partitionsInOrder } from '../relations/partition-tree.js';
import { tablePart } from '../relations/parts.js';
import { mapColumn, mapColumns } from '../relations/stored-expressions.js';
import {
  analyzeWhen,
  checkTriggerKind,
  requireSuitableRelation,
  transitionNames,
  triggerFunction,
  triggerKind,
} from './definition.js';

export function createTrigger(cx: ExecutionContext, node: CreateTrigStmt): string {
  const relation = lookupRelation(cx, node.relation);
  const kind = triggerKind(node);
  requireSuitableRelation(cx, relation, kind, node);
  cx.transaction.lockRelation(relation, LOCK_MODE.shareRowExclusive);
  const referenced = node.constrrel && lookupRelation(cx, node.constrrel);
  for (const each of [relation, referenced ?? relation])
    requirePrivilege(cx.catalog, cx.currentRole, each, 'TRIGGER');
  checkTriggerKind(kind, node);
  const transitions = transitionNames(relation, kind, node);
  const when = node.whenClause && analyzeWhen(cx, relation, kind, node.whenClause);
  const routine = triggerFunction(cx, stringsOf(node.funcname));
  const columns = stringsOf(node.columns).map((name, at, names) => {
    if (columnIndex(relation, name) < 0) throw missingColumn(relation, name);
    if (names.indexOf(name) < at) throw repeatedColumn(name);
    return columnIndex(relation, name);
  });
  const definition = {
    name: node.trigname,
    routine: routine.oid,
    ...kind,
    ...transitions,
    columns,
    when,
    args: stringsOf(node.args),
    enabled: 'origin',
    referencedTable: referenced?.oid,
  } as const;
  const deferral = node.isconstraint
    ? { deferrable: node.deferrable, initiallyDeferred: node.initdeferred }
    : undefined;
  saveTrigger(cx, relation, definition, deferral, node.replace);
  return 'CREATE TRIGGER';
}

type TriggerDefinition = Omit<Trigger, 'kind' | 'oid' | 'on'>;
type Deferral = Pick<Constraint, 'deferrable' | 'initiallyDeferred'>;

function triggerNamed(cx: ExecutionContext, relation: Relation, name: string): Trigger | undefined {
  return cx.catalog.triggersOn(relation.oid).find((trigger) => trigger.name === name);
}

function nameTaken(relation: Relation, name: string, state = 'already exists'): SqlError {
  return sqlError('duplicate_object', `trigger "${name}" for relation "${relation.name}" ${state}`);
}

/** A constraint trigger has a `deferral`. Partitions get copies of row triggers. */
function saveTrigger(
  cx: ExecutionContext,
  relation: Relation,
  definition: TriggerDefinition,
  deferral: Deferral | undefined,
  replace = false,
): void {
  const { name } = definition;
  const existing = triggerNamed(cx, relation, name);
  if (existing) {
    if (!replace) throw nameTaken(relation, name);
    if (existing.parent !== undefined && definition.parent === undefined)
      throw nameTaken(relation, name, 'is an internal or a child trigger');
    if (existing.constraint !== undefined)
      throw nameTaken(relation, name, 'is a constraint trigger');
  }
  if (deferral) requireFreeConstraintName(cx, relation, name);
  const constraint =
    deferral &&
    save<Constraint>(cx, {
      kind: 'constraint',
      variant: 'trigger',
      oid: cx.newOid(),
      name,
      on: relation.oid,
      ...deferral,
    });
  const identity = {
    kind: 'trigger',
    oid: existing?.oid ?? cx.newOid(),
    on: relation.oid,
    comment: existing?.comment,
  } as const;
  const trigger = save<Trigger>(cx, { ...definition, ...identity, constraint: constraint?.oid });
  if (relation.variant !== 'table') return;
  for (const partition of partitionsInOrder(cx, relation))
    inheritTrigger(cx, trigger, relation, partition, replace);
}

export function inheritTrigger(
  cx: ExecutionContext,
  trigger: Trigger,
  parent: Table,
  partition: Table,
  replace = false,
): void {
  if (trigger.level !== 'ROW') return;
  const constraint =
    trigger.constraint === undefined ? undefined : cx.catalog.get('constraint', trigger.constraint);
  const deferral = constraint && {
    deferrable: constraint.deferrable,
    initiallyDeferred: constraint.initiallyDeferred,
  };
  const columns = trigger.columns.map((column) => mapColumn(parent, partition, column));
  saveTrigger(
    cx,
    partition,
    { ...trigger, parent: trigger.oid, columns, when: mapColumns(parent, partition, trigger.when) },
    deferral,
    replace,
  );
}

function withCopies(cx: ExecutionContext, trigger: Trigger): Trigger[] {
  const copies = cx.catalog
    .partitionsOf(trigger.on)
    .flatMap(({ oid }) =>
      cx.catalog.triggersOn(oid).filter(({ parent }) => parent === trigger.oid),
    );
  return [trigger, ...copies.flatMap((copy) => withCopies(cx, copy))];
}

export function renameTrigger(
  cx: ExecutionContext,
  relation: Relation,
  from: string,
  to: string,
): void {
  if (!['table', 'view'].includes(relationNoun(relation)))
    throw wrongKindOfRelation(cx, relation, `relation "${relation.name}" cannot have triggers`);
  const trigger = tablePart(cx, 'OBJECT_TRIGGER', claimRelation(cx, relation), from) as Trigger;
  if (trigger.parent !== undefined) {
    throw sqlError(
      'feature_not_supported',
      `cannot rename trigger "${from}" on table "${relation.name}"`,
      {
        hint: `Rename the trigger on the partitioned table "${tableAt(cx, cx.catalog.get('trigger', trigger.parent).on).name}" instead.`,
      },
    );
  }
  if (from === to) return;
  for (const each of withCopies(cx, trigger)) {
    if (triggerNamed(cx, tableAt(cx, each.on), to)) throw nameTaken(tableAt(cx, each.on), to);
    amend(cx, each, { name: to });
  }
}

/** Sets the state of the named trigger, or with no name of all the table's triggers. */
export function enableTriggers(
  cx: ExecutionContext,
  table: Table,
  name: string | undefined,
  enabled: Trigger['enabled'],
  recurse: boolean,
): void {
  const triggers =
    name === undefined
      ? cx.catalog.triggersOn(table.oid)
      : [tablePart(cx, 'OBJECT_TRIGGER', table, name) as Trigger];
  for (const trigger of recurse ? triggers.flatMap((each) => withCopies(cx, each)) : triggers)
    amend(cx, trigger, { enabled });
}
