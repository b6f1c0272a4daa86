import { displayName } from '../../catalog/namespace.js';
import type {
  CheckConstraint,
  Constraint,
  ForeignKey,
  Index,
  KeyConstraint,
} from '../../catalog/relations.js';
import { expressionText } from '../index.js';
import type { DeparseContext } from '../printer.js';
import { columnList, indexBody } from './indexes.js';

function foreignKeyText(cx: DeparseContext, key: ForeignKey): string {
  const [table, target] = [key.on, key.target].map((oid) => cx.catalog.get('relation', oid));
  return [
    `FOREIGN KEY (${columnList(table, key.columns)})`,
    `REFERENCES ${displayName(cx, target)}(${columnList(target, key.targetColumns)})`,
    key.matchFull && 'MATCH FULL',
    key.onUpdate !== 'no action' && `ON UPDATE ${key.onUpdate.toUpperCase()}`,
    key.onDelete !== 'no action' && `ON DELETE ${key.onDelete.toUpperCase()}`,
    key.deleteSets?.length && `(${columnList(table, key.deleteSets)})`,
  ]
    .filter(Boolean)
    .join(' ');
}

function keyText(cx: DeparseContext, key: KeyConstraint, pretty: boolean): string {
  const index = cx.catalog.get('relation', key.index) as Index;
  if (key.variant === 'exclusion') return `EXCLUDE ${indexBody(cx, index, pretty, true)}`;
  const table = cx.catalog.get('relation', key.on);
  const keyword =
    key.variant === 'primaryKey'
      ? 'PRIMARY KEY'
      : `UNIQUE${index.nullsNotDistinct ? ' NULLS NOT DISTINCT' : ''}`;
  const include = index.include.length > 0 ? ` INCLUDE (${columnList(table, index.include)})` : '';
  return `${keyword} (${columnList(table, key.columns)})${include}`;
}

export function checkText(
  cx: DeparseContext,
  { on, expression }: CheckConstraint,
  pretty = false,
): string {
  return expressionText(cx, expression, {
    relation: cx.catalog.find('relation', on),
    pretty,
    parameterNames: ['VALUE'],
  });
}

function ruleText(cx: DeparseContext, constraint: Constraint, pretty: boolean): string {
  switch (constraint.variant) {
    case 'check':
      return `CHECK (${checkText(cx, constraint, pretty)})`;
    case 'notNull': {
      const table = cx.catalog.find('relation', constraint.on);
      return table ? `NOT NULL ${columnList(table, [constraint.column!])}` : 'NOT NULL';
    }
    case 'foreignKey':
      return foreignKeyText(cx, constraint);
    case 'trigger':
      return 'TRIGGER';
    default:
      return keyText(cx, constraint, pretty);
  }
}

export function constraintDefinition(
  cx: DeparseContext,
  constraint: Constraint,
  pretty = false,
): string {
  return [
    ruleText(cx, constraint, pretty),
    'noInherit' in constraint && constraint.noInherit && 'NO INHERIT',
    constraint.deferrable && 'DEFERRABLE',
    constraint.initiallyDeferred && 'INITIALLY DEFERRED',
    constraint.notEnforced ? 'NOT ENFORCED' : constraint.notValid && 'NOT VALID',
  ]
    .filter(Boolean)
    .join(' ');
}
