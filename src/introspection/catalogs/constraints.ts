import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { indexedType } from '../../catalog/index-methods.js';
import { ownColumnsIn } from '../../catalog/references.js';
import type {
  Constraint,
  ForeignKey,
  Index,
  Relation,
  Table,
  Trigger,
} from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { exclusionOperator } from '../../deparse/definitions/indexes.js';
import { utf8Bytes } from '../../types/bytea.js';
import { baseOf } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { targetPartitionKeys } from '../derived-keys.js';
import {
  byCommonName,
  byName,
  byOid,
  constraintsByOwner,
  either,
  foreignKeysByTarget,
  objectsAt,
  policiesByTable,
  triggersByTable,
  viaSuffix,
  type Finder,
} from '../finders.js';
import { constraintBehind, targetPartitionTriggers, triggersOf } from '../internal-triggers.js';
import { keyNumber } from '../relation-facts.js';
import { storedTree } from '../stored-trees.js';
import { attributeNumber, catalogTable, unlessEmpty } from '../system-views.js';
import { forEvery, forOwn, type Entry } from '../view-rows.js';

const TYPE_LETTERS = {
  check: 'c',
  notNull: 'n',
  primaryKey: 'p',
  unique: 'u',
  exclusion: 'x',
  foreignKey: 'f',
  trigger: 't',
} as const;
const ACTION_LETTERS = {
  'no action': 'a',
  restrict: 'r',
  cascade: 'c',
  'set null': 'n',
  'set default': 'd',
} as const;

/** The positions of the columns that a constraint restricts. */
export function constrainedColumns(constraint: Constraint): readonly number[] {
  if (constraint.variant === 'check') return ownColumnsIn(constraint.expression);
  if (constraint.variant === 'notNull')
    return constraint.column === undefined ? [] : [constraint.column];
  return constraint.variant === 'trigger' ? [] : constraint.columns;
}

function equalityOperator(cx: Context, ...types: Oid[]): Oid {
  const [left, right] = types.map((type) => indexedType(baseOf(cx.type(type)).oid));
  const between = (a: Oid, b: Oid): Oid | undefined =>
    cx.catalog.named('operator', '=').find((each) => each.left === a && each.right === b)?.oid;
  return between(left, right) ?? between(left, left) ?? 0;
}

function foreignKeyEntry(cx: Context, key: ForeignKey): Entry {
  const typesOf = (table: Oid, columns: readonly number[]): Oid[] =>
    columns.map((at) => cx.catalog.get('relation', table).columns[at].type);
  const own = typesOf(key.on, key.columns);
  const target = typesOf(key.target, key.targetColumns);
  const operators = (left: Oid[], right: Oid[]): Oid[] =>
    left.map((type, i) => equalityOperator(cx, type, right[i]));
  return {
    confrelid: key.target,
    confupdtype: ACTION_LETTERS[key.onUpdate],
    confdeltype: ACTION_LETTERS[key.onDelete],
    confmatchtype: key.matchFull ? 'f' : 's',
    confkey: key.targetColumns.map(attributeNumber),
    conpfeqop: operators(target, own),
    conppeqop: operators(target, target),
    conffeqop: operators(own, own),
    confdelsetcols: unlessEmpty(key.deleteSets?.map(attributeNumber)),
  };
}

function constraintEntry(cx: Context, constraint: Constraint): Entry {
  const { oid, on, variant, parent } = constraint;
  const subject = cx.catalog.object(on) as Relation | TypeDefinition;
  const isRowRule = variant === 'check' || variant === 'notNull';
  const keys =
    variant === 'exclusion'
      ? (cx.catalog.get('relation', constraint.index) as Index).keys
      : undefined;
  return {
    oid,
    conname: constraint.name,
    connamespace: subject.schema,
    contype: TYPE_LETTERS[variant],
    condeferrable: constraint.deferrable,
    condeferred: constraint.initiallyDeferred,
    conenforced: !constraint.notEnforced,
    convalidated: !constraint.notValid && !constraint.notEnforced,
    [subject.kind === 'type' ? 'contypid' : 'conrelid']: on,
    conindid: 'index' in constraint ? constraint.index : 0,
    conparentid: isRowRule ? 0 : parent,
    confupdtype: ' ',
    confdeltype: ' ',
    confmatchtype: ' ',
    conislocal: parent === undefined,
    coninhcount: parent === undefined ? 0 : 1,
    connoinherit: isRowRule
      ? constraint.noInherit
      : parent === undefined && !(variant === 'foreignKey' && (subject as Table).partitionKey),
    conkey: unlessEmpty(
      keys?.map(({ expression }) => keyNumber(expression)) ??
        constrainedColumns(constraint).map(attributeNumber),
    ),
    conexclop: keys?.map(exclusionOperator),
    conbin: variant === 'check' ? storedTree('check', oid) : null,
    ...(variant === 'foreignKey' && foreignKeyEntry(cx, constraint)),
  };
}

const TRIGGER_BITS = {
  STATEMENT: 0,
  AFTER: 0,
  ROW: 1,
  BEFORE: 2,
  INSERT: 4,
  DELETE: 8,
  UPDATE: 16,
  TRUNCATE: 32,
  'INSTEAD OF': 64,
} as const;

function triggerEntry({ catalog }: Context, trigger: Trigger): Entry {
  const { oid, args } = trigger;
  const constraint =
    trigger.internal ??
    (trigger.constraint === undefined ? undefined : catalog.get('constraint', trigger.constraint));
  return {
    oid,
    tgrelid: trigger.on,
    tgparentid: trigger.parent,
    tgname: trigger.name,
    tgfoid: trigger.routine,
    tgtype: [trigger.level, trigger.timing, ...trigger.events].reduce(
      (bits, word) => bits | TRIGGER_BITS[word],
      0,
    ),
    tgenabled: trigger.enabled[0].toUpperCase(),
    tgisinternal: !!trigger.internal,
    tgconstrrelid: trigger.referencedTable,
    tgconstrindid: trigger.internal?.index,
    tgconstraint: trigger.constraint,
    tgdeferrable: constraint?.deferrable,
    tginitdeferred: constraint?.initiallyDeferred,
    tgnargs: args.length,
    tgattr: trigger.columns.map(attributeNumber),
    tgargs: utf8Bytes(args.map((arg) => `${arg}\0`).join('')),
    tgqual: trigger.when && storedTree('when', oid),
    tgoldtable: trigger.oldTable,
    tgnewtable: trigger.newTable,
  };
}

/** Finds a constraint by one of the internal triggers that enforce it. */
const byTrigger: Finder = {
  ...byOid,
  find: (catalog, oid: Oid) => objectsAt(catalog, constraintBehind(oid)),
};

/**
 * Adapts a finder to a column such as `confrelid`, which is 0 in the rows that it does not apply
 * to. A search for 0 must then look at every constraint.
 */
function orNone(finder: Finder): Finder {
  return {
    ...finder,
    find: (catalog, oid: Oid, kind) =>
      oid === 0 ? catalog.allOwn('constraint') : finder.find(catalog, oid as never, kind),
  };
}

const COMMAND_LETTERS = { ALL: '*', SELECT: 'r', INSERT: 'a', UPDATE: 'w', DELETE: 'd' } as const;

export const constraintCatalogs: Family = () => [
  catalogTable(
    'pg_constraint',
    `oid oid, conname name, connamespace oid, contype char, condeferrable bool, condeferred bool, conenforced bool,
     convalidated bool, conrelid oid, contypid oid, conindid oid, conparentid oid, confrelid oid, confupdtype char,
     confdeltype char, confmatchtype char, conislocal bool, coninhcount int2, connoinherit bool, conperiod bool,
     conkey _int2, confkey _int2, conpfeqop _oid, conppeqop _oid, conffeqop _oid, confdelsetcols _int2,
     conexclop _oid, conbin pg_node_tree`,
    [
      forOwn('constraint', constraintEntry, {
        oid: byOid,
        conname: byName,
        conrelid: orNone(constraintsByOwner),
        contypid: orNone(constraintsByOwner),
        confrelid: orNone(foreignKeysByTarget),
      }),
      (cx) => targetPartitionKeys(cx.catalog).map((key) => constraintEntry(cx, key)),
    ],
  ),
  catalogTable(
    'pg_trigger',
    `oid oid, tgrelid oid, tgparentid oid, tgname name, tgfoid oid, tgtype int2, tgenabled char, tgisinternal bool,
     tgconstrrelid oid, tgconstrindid oid, tgconstraint oid, tgdeferrable bool, tginitdeferred bool, tgnargs int2,
     tgattr int2vector, tgargs bytea, tgqual pg_node_tree, tgoldtable name, tgnewtable name`,
    [
      forOwn('trigger', triggerEntry, {
        oid: byOid,
        tgname: byCommonName,
        tgrelid: triggersByTable,
      }),
      forOwn(
        'constraint',
        (cx, constraint) =>
          triggersOf(cx.catalog, constraint).map((each) => triggerEntry(cx, each)),
        {
          oid: byTrigger,
          tgname: viaSuffix(byTrigger),
          tgrelid: either(constraintsByOwner, foreignKeysByTarget),
        },
      ),
      (cx) => targetPartitionTriggers(cx.catalog).map((each) => triggerEntry(cx, each)),
    ],
  ),
  catalogTable(
    'pg_policy',
    `oid oid, polname name, polrelid oid, polcmd char, polpermissive bool, polroles _oid, polqual pg_node_tree,
     polwithcheck pg_node_tree`,
    forEvery(
      'policy',
      (_, { oid, name, on, command, permissive, roles, using, withCheck }) => ({
        oid,
        polname: name,
        polrelid: on,
        polcmd: COMMAND_LETTERS[command],
        polpermissive: permissive,
        polroles: roles,
        polqual: using && storedTree('using', oid),
        polwithcheck: withCheck && storedTree('withCheck', oid),
      }),
      { oid: byOid, polname: byCommonName, polrelid: policiesByTable },
    ),
  ),
];
