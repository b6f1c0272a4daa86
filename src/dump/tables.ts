import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import {
  liveColumns,
  type Column,
  type Constraint,
  type NotNullConstraint,
  type Table,
  type View,
} from '../catalog/relations.js';
import { constraintDefinition } from '../deparse/definitions/constraints.js';
import { partitionBoundText, partitionKeyText } from '../deparse/definitions/partitions.js';
import { expressionText } from '../deparse/index.js';
import type { ExecutionContext } from '../execute/context.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Expression } from '../tree/expression.js';
import { compareText } from '../types/text.js';
import { dataStep } from './data.js';
import { attachmentOf, isInline, isSelfContained, needsOfTree, routinesIn } from './needs.js';
import {
  block,
  columnTuning,
  creation,
  designation,
  nameAt,
  statement,
  storageOptions,
  typeText,
} from './phrases.js';
import type { Step } from './steps.js';
import { triggerStates } from './table-parts.js';
import { widePath } from './trials.js';

function notNullClause(
  { catalog }: Context,
  table: Table,
  column: Column,
  constraint: NotNullConstraint,
): string {
  const isUsualName =
    constraint.name === `${table.name}_${column.name}_not_null` &&
    catalog.named('constraint', constraint.name).length === 1;
  const naming = isUsualName ? '' : `CONSTRAINT ${quoteIdentifier(constraint.name)} `;
  return `${naming}NOT NULL${constraint.noInherit ? ' NO INHERIT' : ''}`;
}

function columnText(
  cx: Context,
  table: Table,
  position: number,
  constraints: readonly Constraint[],
): string {
  const column = table.columns[position];
  const { generated } = column;
  const text = (expression: Expression): string =>
    expressionText(cx, expression, { relation: table });
  const notNull = constraints.find(
    (each): each is NotNullConstraint => each.variant === 'notNull' && each.column === position,
  );
  return [
    quoteIdentifier(column.name),
    table.ofType === undefined && typeText(cx, column),
    column.default &&
      isSelfContained(cx.catalog, column.default) &&
      `DEFAULT ${text(column.default)}`,
    generated &&
      `GENERATED ALWAYS AS (${text(generated.expression)}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    notNull && notNullClause(cx, table, column, notNull),
  ]
    .filter(Boolean)
    .join(' ');
}

function tableDefinition(cx: Context, table: Table): string {
  const constraints = cx.catalog
    .constraintsOn(table.oid)
    .filter((each) => isInline(cx.catalog, each));
  const checks = constraints
    .filter(({ variant }) => variant === 'check')
    .sort((a, b) => compareText(a.name, b.name));
  const elements = [
    ...liveColumns(table).map((position) => columnText(cx, table, position, constraints)),
    ...checks.map(
      (check) => `CONSTRAINT ${quoteIdentifier(check.name)} ${constraintDefinition(cx, check)}`,
    ),
  ];
  return statement(
    'CREATE',
    table.persistence === 'unlogged' && 'UNLOGGED',
    designation(cx, table),
    table.ofType !== undefined && `OF ${nameAt(cx, table.ofType)}`,
    (elements.length > 0 || table.ofType === undefined) && block(elements),
    table.partitionKey && `PARTITION BY ${partitionKeyText(cx, table)}`,
    storageOptions(table),
  );
}

/** The defaults that were not part of the relation's definition. */
export function defaultStep(cx: Context, relation: Table | View): Step {
  const name = fullName(cx, relation);
  const columns = relation.columns.filter(
    (column): column is Column & { default: Expression } =>
      !column.dropped &&
      column.default !== undefined &&
      (relation.variant === 'view' || !isSelfContained(cx.catalog, column.default)),
  );
  return {
    stage: 'column',
    label: name,
    needs: needsOfTree(
      cx.catalog,
      columns.map((column) => column.default),
    ),
    statements: () =>
      columns.map((column) =>
        statement(
          'ALTER TABLE ONLY',
          name,
          'ALTER COLUMN',
          quoteIdentifier(column.name),
          'SET DEFAULT',
          expressionText(cx, column.default),
        ),
      ),
  };
}

function properties(cx: Context, table: Table): string[] {
  const { replicaIdentity: identity } = table;
  return [
    identity &&
      `REPLICA IDENTITY ${typeof identity === 'number' ? `USING INDEX ${quoteIdentifier(nameOf(cx, identity))}` : identity.toUpperCase()}`,
    table.rowSecurity && 'ENABLE ROW LEVEL SECURITY',
    table.forceRowSecurity && 'FORCE ROW LEVEL SECURITY',
    table.suspendedKeys?.length && 'DISABLE TRIGGER ALL',
    ...table.columns.flatMap(columnTuning),
  ].flatMap((action) => (action ? statement('ALTER TABLE ONLY', fullName(cx, table), action) : []));
}

export function tableSteps(cx: ExecutionContext, table: Table): Step[] {
  const label = fullName(cx, table);
  // Calls with constant arguments are made as soon as a generated column is defined.
  const formulas = table.columns.map(({ generated }) => generated?.expression);
  const searchPath = routinesIn(cx.catalog, formulas).length > 0 ? widePath(cx, formulas) : [];
  const steps: Step[] = [
    { ...creation(cx, 'table', table, () => [tableDefinition(cx, table)]), searchPath },
    defaultStep(cx, table),
    {
      stage: 'property',
      label,
      statements: () => [...properties(cx, table), ...triggerStates(cx, table)],
    },
  ];
  if (!table.partitionKey) steps.push(dataStep(cx, table));
  if (!table.partitionOf) return steps;
  const attach = statement(
    'ALTER TABLE ONLY',
    nameAt(cx, table.partitionOf.parent),
    'ATTACH PARTITION',
    label,
    partitionBoundText(cx, table),
  );
  return [
    ...steps,
    {
      stage: 'partition',
      label,
      makes: attachmentOf(table.oid),
      needs: [table.oid, table.partitionOf.parent],
      statements: () => [attach],
    },
  ];
}
