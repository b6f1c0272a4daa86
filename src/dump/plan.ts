import type { Context } from '../builtins/context.js';
import {
  FIRST_USER_OID,
  type CatalogObject,
  type Extension,
  type Schema,
} from '../catalog/objects.js';
import type { Relation } from '../catalog/relations.js';
import { statisticsDefinition } from '../deparse/definitions/indexes.js';
import { settingClause } from '../deparse/definitions/routines.js';
import type { ExecutionContext } from '../execute/context.js';
import { relationsOf } from '../introspection/relation-facts.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';
import { accessSteps, defaultPrivilegeStep, isPublicSchema } from './access.js';
import { makerOf, temporaryObjects } from './needs.js';
import { creation, designation, onCurrentDatabase, statement } from './phrases.js';
import { roleSteps } from './roles.js';
import { castStep, operatorStep, routineStep } from './routines.js';
import { sequenceSteps } from './sequences.js';
import { inRunnableOrder, type Step } from './steps.js';
import { constraintSteps, indexStep, policyStep, triggerSteps } from './table-parts.js';
import { tableSteps } from './tables.js';
import { collationStep, compositeStep, typeSteps } from './types.js';
import { materializedViewStep, refreshStep, viewSteps } from './views.js';
import { formerlyImmutable, formerlyImmutableSteps } from './volatility.js';

function relationSteps(cx: ExecutionContext, relation: Relation): Step[] {
  switch (relation.variant) {
    case 'table':
      return tableSteps(cx, relation);
    case 'view':
      return viewSteps(cx, relation);
    case 'materializedView':
      return [materializedViewStep(cx, relation)];
    case 'sequence':
      return sequenceSteps(cx, relation);
    case 'index':
      return [indexStep(cx, relation)];
    case 'composite':
      return [compositeStep(cx, relation)];
    case 'systemView':
      return [];
  }
}

function schemaStep(cx: Context, schema: Schema): Step {
  // A program makes the schema of its own functions before it loads the dump.
  const mayExist = cx.catalog
    .allOwn('routine')
    .some((routine) => isHostFunction(routine) && routine.schema === schema.oid);
  return creation(cx, 'schema', schema, () =>
    isPublicSchema(schema)
      ? []
      : [statement('CREATE SCHEMA', mayExist && 'IF NOT EXISTS', quoteIdentifier(schema.name))],
  );
}

function extensionStep(cx: Context, extension: Extension): Step {
  const create = statement(
    'CREATE EXTENSION IF NOT EXISTS',
    quoteIdentifier(extension.name),
    'WITH SCHEMA',
    quoteIdentifier(nameOf(cx, extension.schema)),
  );
  return creation(cx, 'extension', extension, () =>
    extension.oid < FIRST_USER_OID ? [] : [create],
  );
}

function statisticsStep(cx: Context, object: CatalogObject & { kind: 'statistics' }): Step {
  return creation(cx, 'rule', object, () => {
    const create = statement(statisticsDefinition(cx, object));
    const { statisticsTarget: target } = object;
    if (target === undefined) return [create];
    return [create, statement('ALTER', designation(cx, object), `SET STATISTICS ${target}`)];
  });
}

function databaseSettingsStep(object: CatalogObject & { kind: 'facility' }): Step {
  const { settings = [], connectionLimit } = object;
  const statements = (): string[] => {
    const clauses = settings.map((setting) => settingClause(setting));
    if (connectionLimit !== undefined) clauses.push(`CONNECTION LIMIT ${connectionLimit}`);
    return clauses.map((clause) => onCurrentDatabase('ALTER DATABASE', clause));
  };
  return { stage: 'property', label: '', statements };
}

function creationSteps(
  cx: ExecutionContext,
  object: CatalogObject,
  demoted: ReadonlySet<Oid>,
): Step[] {
  switch (object.kind) {
    case 'role':
      return roleSteps(cx, object);
    case 'schema':
      return [schemaStep(cx, object)];
    case 'extension':
      return [extensionStep(cx, object)];
    case 'collation':
      return [collationStep(cx, object)];
    case 'type':
      return typeSteps(cx, object);
    case 'routine':
      return demoted.has(object.oid)
        ? formerlyImmutableSteps(cx, object)
        : [routineStep(cx, object)];
    case 'operator':
      return [operatorStep(cx, object)];
    case 'cast':
      return [castStep(cx, object)];
    case 'relation':
      return relationSteps(cx, object);
    case 'constraint':
      return constraintSteps(cx, object);
    case 'trigger':
      return triggerSteps(cx, object);
    case 'policy':
      return [policyStep(cx, object)];
    case 'statistics':
      return [statisticsStep(cx, object)];
    case 'defaultPrivileges':
      return [defaultPrivilegeStep(cx, object)];
    case 'facility':
      return [databaseSettingsStep(object)];
  }
}

function isHostFunction(object: CatalogObject): boolean {
  return object.kind === 'routine' && object.language === 'host';
}

function hostFunctionNote(cx: Context, object: CatalogObject): Step {
  const label = designation(cx, object).replace(/[\r\n]/g, ' ');
  return {
    stage: 'role',
    label: ` ${label}`,
    statements: () => [
      `-- Not dumped: ${label} belongs to the host program. Define it before loading what uses it.`,
    ],
  };
}

/** All the steps of a dump, in order. */
export function planDump(cx: ExecutionContext): Step[] {
  const { catalog } = cx;
  const temporary = temporaryObjects(catalog);
  const objects = catalog.ownObjects().filter(({ oid }) => !temporary.has(oid));
  const demoted = formerlyImmutable(cx);
  const steps = objects.flatMap((object) => {
    if (isHostFunction(object)) return hostFunctionNote(cx, object);
    return [
      ...(makerOf(catalog, object.oid) === object.oid ? creationSteps(cx, object, demoted) : []),
      ...accessSteps(cx, object),
    ];
  });
  if (!objects.some(isPublicSchema))
    steps.push({ stage: 'schema', label: '', statements: () => ['DROP SCHEMA IF EXISTS public;'] });
  const views = relationsOf(cx, 'materializedView').filter(({ oid }) => !temporary.has(oid));
  return inRunnableOrder([...steps, refreshStep(cx, views)]);
}
