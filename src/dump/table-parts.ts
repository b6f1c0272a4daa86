import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import type {
  Constraint,
  ForeignKey,
  Index,
  Policy,
  Table,
  Trigger,
} from '../catalog/relations.js';
import { constraintDefinition } from '../deparse/definitions/constraints.js';
import { indexDefinition, optionList } from '../deparse/definitions/indexes.js';
import { triggerDefinition } from '../deparse/definitions/triggers.js';
import { expressionText } from '../deparse/index.js';
import { SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { validateForeignKey } from '../execute/writes/api.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { compareText } from '../types/text.js';
import { attachmentOf, isInline, makersOf, mayLapse, needsOf } from './needs.js';
import { creation, designation, nameAt, roleName, statement, validation } from './phrases.js';
import type { Creation, Stage, Step } from './steps.js';
import { mustPrecedeRows, widePath } from './trials.js';

/** The statements that follow the creation of an index, whether alone or for a constraint. */
function indexProperties(cx: Context, index: Index): string[] {
  const name = fullName(cx, index);
  const { options = [] } = index;
  const lacksOptions =
    index.constraint !== undefined && !index.keys[0].excludes && options.length > 0;
  return [
    lacksOptions && statement('ALTER INDEX', name, `SET (${optionList(options)})`),
    ...index.columns.map(
      ({ statisticsTarget: target }, at) =>
        target !== undefined &&
        statement('ALTER INDEX', name, `ALTER COLUMN ${at + 1} SET STATISTICS ${target}`),
    ),
    index.parent && statement('ALTER INDEX', nameAt(cx, index.parent), 'ATTACH PARTITION', name),
    index.clustered &&
      statement('ALTER TABLE', nameAt(cx, index.table), 'CLUSTER ON', quoteIdentifier(index.name)),
  ].filter((each) => typeof each === 'string');
}

/**
 * The step is labelled with the table's name, so a table's indexes and constraints keep their order
 * of creation. That order decides which of them refuses a faulty row.
 */
function tablePart(
  cx: Context,
  stage: Stage,
  part: Index | Constraint,
  statements: Step['statements'],
): Creation {
  const table = part.kind === 'relation' ? part.table : part.on;
  const step = creation(cx, stage, part, statements);
  // A partition that was attached afterwards would get a copy besides its own.
  const attached = [table, ...cx.catalog.partitionsOf(table).map(({ oid }) => oid)];
  return {
    ...step,
    label: nameAt(cx, table),
    needs: [...step.needs, ...attached.map(attachmentOf)],
  };
}

function indexStage(cx: ExecutionContext, index: Index): Stage {
  return mustPrecedeRows(cx, index) ? 'early index' : 'index';
}

export function indexStep(cx: ExecutionContext, index: Index): Step {
  return tablePart(cx, indexStage(cx, index), index, () => [
    statement(indexDefinition(cx, index)),
    ...indexProperties(cx, index),
  ]);
}

/**
 * Whether a partition's copy of a foreign key has a name other than its parent's. Such a copy is
 * made first, and adopted when the parent is added.
 */
function isRenamedCopy({ catalog }: Context, { parent, name }: Constraint): boolean {
  return parent !== undefined && catalog.get('constraint', parent).name !== name;
}

/** Rows can break a key that was valid, if they were changed while its triggers were disabled. */
function isBroken(cx: ExecutionContext, key: ForeignKey): boolean {
  try {
    validateForeignKey(cx, key);
    return false;
  } catch (error) {
    if (error instanceof SqlError && error.is('foreign_key_violation')) return true;
    throw error;
  }
}

export function constraintSteps(cx: ExecutionContext, constraint: Constraint): Step[] {
  const { catalog } = cx;
  const { variant, on, parent } = constraint;
  if (variant === 'trigger' || catalog.find('type', on) || isInline(catalog, constraint)) return [];
  const add = (only: boolean, added = constraint): string =>
    statement(
      'ALTER TABLE',
      only && 'ONLY',
      nameAt(cx, on),
      'ADD CONSTRAINT',
      quoteIdentifier(constraint.name),
      constraintDefinition(cx, added),
    );
  if (variant === 'check' || variant === 'notNull') {
    if (parent !== undefined) return [];
    if (constraint.notValid || variant !== 'check' || !mayLapse(catalog, constraint))
      return [tablePart(cx, 'rule', constraint, () => [add(false)])];
    const step = tablePart(cx, 'rule', constraint, () => [
      add(false, { ...constraint, notValid: true }),
      validation(cx, constraint),
    ]);
    return [{ ...step, searchPath: widePath(cx, constraint.expression) }];
  }
  const index = catalog.get('relation', constraint.index) as Index;
  if (variant !== 'foreignKey') {
    const step = tablePart(cx, indexStage(cx, index), constraint, () => [
      add(true),
      ...indexProperties(cx, index),
    ]);
    const needs = makersOf(catalog, [...step.needs, ...needsOf(catalog, index)], constraint.oid);
    return [{ ...step, needs }];
  }
  const step = tablePart(cx, 'foreign key', constraint, () => {
    if (parent !== undefined && !isRenamedCopy(cx, constraint)) return [];
    const notValid = constraint.notValid || constraint.notEnforced || isBroken(cx, constraint);
    return [add(false, { ...constraint, notValid })];
  });
  const copies = catalog
    .partitionsOf(on)
    .flatMap(({ oid }) => catalog.constraintsOn(oid))
    .filter((each) => each.parent === constraint.oid);
  return [{ ...step, needs: copies.map(({ oid }) => oid) }];
}

export function triggerSteps(cx: Context, trigger: Trigger): Step[] {
  return trigger.parent === undefined
    ? [creation(cx, 'trigger', trigger, () => [statement(triggerDefinition(cx, trigger))])]
    : [];
}

const TRIGGER_SWITCHES = {
  origin: 'ENABLE',
  disabled: 'DISABLE',
  replica: 'ENABLE REPLICA',
  always: 'ENABLE ALWAYS',
} as const;

export function triggerStates(cx: Context, table: Table): string[] {
  const usual = table.suspendedKeys?.length ? 'disabled' : 'origin';
  return cx.catalog
    .triggersOn(table.oid)
    .filter(({ enabled }) => enabled !== usual)
    .sort((a, b) => compareText(a.name, b.name))
    .map(({ enabled, name }) =>
      statement(
        'ALTER TABLE ONLY',
        fullName(cx, table),
        TRIGGER_SWITCHES[enabled],
        'TRIGGER',
        quoteIdentifier(name),
      ),
    );
}

export function policyStep(cx: Context, policy: Policy): Step {
  const { permissive, command, roles, using, withCheck } = policy;
  const relation = cx.catalog.get('relation', policy.on);
  return creation(cx, 'policy', policy, () => [
    statement(
      'CREATE',
      designation(cx, policy),
      !permissive && 'AS RESTRICTIVE',
      'FOR',
      command,
      'TO',
      roles.map((role) => roleName(cx, role)).join(', '),
      using && `USING (${expressionText(cx, using, { relation })})`,
      withCheck && `WITH CHECK (${expressionText(cx, withCheck, { relation })})`,
    ),
  ]);
}
