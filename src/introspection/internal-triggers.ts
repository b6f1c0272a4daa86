/**
 * PostgreSQL enforces foreign keys and deferrable keys with internal triggers. pgplume enforces
 * them directly, and makes up the triggers only to list them.
 */
import { fn, type Family } from '../builtins/declare.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Constraint, ForeignKey, Table, Trigger } from '../catalog/relations.js';
import { unsupported } from '../errors/sql-error.js';
import type { Oid } from '../types/value.js';
import { FIRST_DERIVED_OID } from './catalog-oids.js';
import { targetPartitionKeys } from './derived-keys.js';

/** From here on, each constraint has four slots for its triggers' OIDs: see `triggerOid`. */
export const FIRST_INTERNAL_TRIGGER_OID = FIRST_DERIVED_OID + 2 ** 30;

/** In the order of their functions' OIDs. */
const ACTION_WORDS = ['cascade', 'restrict', 'setnull', 'setdefault', 'noaction'];

function triggerOid(constraint: Oid, slot: number): Oid {
  return FIRST_INTERNAL_TRIGGER_OID + (constraint % FIRST_DERIVED_OID) * 4 + slot;
}

/**
 * The OID of the constraint that an internal trigger enforces. This does not hold for the copies
 * that `targetPartitionKeys` makes.
 */
export function constraintBehind(trigger: Oid): Oid {
  return Math.floor((trigger - FIRST_INTERNAL_TRIGGER_OID) / 4);
}

type Particulars = Pick<Trigger, 'on' | 'events' | 'internal' | 'referencedTable'> & {
  readonly prefix: string;
  readonly functionName: string;
  readonly isSuspended?: boolean;
};

function internalTrigger(
  catalog: Catalog,
  constraint: Constraint,
  slot: number,
  { prefix, functionName, isSuspended, ...particulars }: Particulars,
): Trigger {
  const oid = triggerOid(constraint.oid, slot);
  return {
    ...particulars,
    kind: 'trigger',
    oid,
    name: `${prefix}_${oid}`,
    routine: catalog.builtins.named('routine', functionName)[0].oid,
    timing: 'AFTER',
    level: 'ROW',
    columns: [],
    args: [],
    enabled: isSuspended ? 'disabled' : 'origin',
    constraint: constraint.oid,
    parent:
      constraint.variant === 'foreignKey' && constraint.parent
        ? triggerOid(constraint.parent, slot)
        : undefined,
  };
}

function isSuspended(catalog: Catalog, table: Oid, key: ForeignKey): boolean | undefined {
  // The copy of a key for a partition of its target is suspended under the original key's OID.
  const isMeant = (oid: Oid): boolean => {
    const other = catalog.find('constraint', oid);
    return (
      oid === key.oid ||
      (other?.on === key.on &&
        other.variant === 'foreignKey' &&
        !!other.targetPartitions?.some(
          ({ partition, name }) => partition === table && name === key.name,
        ))
    );
  };
  return (catalog.get('relation', table) as Table).suspendedKeys?.some(isMeant);
}

function actionTriggers(catalog: Catalog, key: ForeignKey): Trigger[] {
  return (['DELETE', 'UPDATE'] as const).map((event, slot) => {
    const action = event === 'DELETE' ? key.onDelete : key.onUpdate;
    return internalTrigger(catalog, key, slot, {
      prefix: 'RI_ConstraintTrigger_a',
      functionName: `RI_FKey_${action.replace(' ', '')}_${event.slice(0, 3).toLowerCase()}`,
      on: key.target,
      referencedTable: key.on,
      events: [event],
      internal: action === 'no action' ? key : { index: key.index },
      isSuspended: isSuspended(catalog, key.target, key),
    });
  });
}

function checkTriggers(catalog: Catalog, key: ForeignKey): Trigger[] {
  return (['INSERT', 'UPDATE'] as const).map((event, at) =>
    internalTrigger(catalog, key, 2 + at, {
      prefix: 'RI_ConstraintTrigger_c',
      functionName: `RI_FKey_check_${event.slice(0, 3).toLowerCase()}`,
      on: key.on,
      referencedTable: key.target,
      events: [event],
      internal: key,
      isSuspended: isSuspended(catalog, key.on, key),
    }),
  );
}

export function triggersOf(catalog: Catalog, constraint: Constraint): Trigger[] {
  if (constraint.notEnforced || !('index' in constraint)) return [];
  if (constraint.variant === 'foreignKey')
    return [
      ...(constraint.parent ? [] : actionTriggers(catalog, constraint)),
      ...checkTriggers(catalog, constraint),
    ];
  if (!constraint.deferrable) return [];
  return [
    internalTrigger(catalog, constraint, 0, {
      prefix: `${constraint.variant === 'primaryKey' ? 'PK' : 'Unique'}_ConstraintTrigger`,
      functionName: 'unique_key_recheck',
      on: constraint.on,
      events: ['INSERT', 'UPDATE'],
      internal: constraint,
    }),
  ];
}

export function targetPartitionTriggers(catalog: Catalog): Trigger[] {
  return targetPartitionKeys(catalog).flatMap((key) =>
    key.notEnforced ? [] : actionTriggers(catalog, key),
  );
}

export function internalTriggerAt(catalog: Catalog, oid: Oid): Trigger | undefined {
  const constraint = catalog.find('constraint', constraintBehind(oid));
  const triggers = constraint ? triggersOf(catalog, constraint) : targetPartitionTriggers(catalog);
  return triggers.find((each) => each.oid === oid);
}

export function internalTriggers(catalog: Catalog): Trigger[] {
  return [
    ...catalog.allOwn('constraint').flatMap((constraint) => triggersOf(catalog, constraint)),
    ...targetPartitionTriggers(catalog),
  ];
}

/** These functions are never called. They exist so that the internal triggers can name them. */
export const internalTriggerFunctions: Family = () =>
  [
    'unique_key_recheck',
    'RI_FKey_check_ins',
    'RI_FKey_check_upd',
    ...ACTION_WORDS.flatMap((action) => [`RI_FKey_${action}_del`, `RI_FKey_${action}_upd`]),
  ].map((name) =>
    fn(`${name}() trigger volatile`, () => {
      throw unsupported(`calling ${name}`);
    }),
  );
