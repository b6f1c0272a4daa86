import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import type { Collation } from '../catalog/objects.js';
import type { Constraint, Relation } from '../catalog/relations.js';
import type { Routine } from '../catalog/routines.js';
import type { Domain, TypeDefinition } from '../catalog/type-definitions.js';
import { isDomainOver, storedColumns } from '../commands/type-uses.js';
import { constraintDefinition } from '../deparse/definitions/constraints.js';
import { expressionText } from '../deparse/index.js';
import type { ExecutionContext } from '../execute/context.js';
import { nameOf } from '../introspection/system-views.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { compareText } from '../types/text.js';
import type { Oid } from '../types/value.js';
import { isSelfContained, makerOf, makersOf, mayLapse, needsOfTree, routinesIn } from './needs.js';
import {
  block,
  creation,
  designation,
  nameAt,
  statement,
  typeText,
  validation,
} from './phrases.js';
import type { Step } from './steps.js';
import { readsBack, widePath } from './trials.js';

function isInlineRule(cx: Context, constraint: Constraint): boolean {
  return (
    !constraint.notValid &&
    !mayLapse(cx.catalog, constraint) &&
    (constraint.variant !== 'check' || isSelfContained(cx.catalog, constraint.expression))
  );
}

/** The relations that have a domain inside a column's array, record or range. */
function nestingRelations(cx: ExecutionContext, domain: Oid): Oid[] {
  return storedColumns(cx, domain)
    .filter(({ relation }) => relation.variant !== 'index')
    .filter(({ relation, position }) => !isDomainOver(cx, relation.columns[position].type, domain))
    .map(({ relation }) => relation.oid);
}

/**
 * A constraint that may have lapsed is added after the rows. But none can be validated once its
 * domain is inside a column's array, record or range, so there it comes first if it safely can.
 */
function followsRows(cx: ExecutionContext, constraint: Constraint): boolean {
  if (constraint.variant !== 'check' || !mayLapse(cx.catalog, constraint)) return false;
  const uses = storedColumns(cx, constraint.on).filter(
    ({ relation }) => relation.variant !== 'index',
  );
  const isNested = nestingRelations(cx, constraint.on).length > 0;
  // What PostgreSQL's own functions say of the clock or a setting cannot be tried out now.
  if (!isNested || routinesIn(cx.catalog, constraint.expression).length === 0) return true;
  return uses.some(
    ({ relation, position }) => relation.variant === 'table' && !readsBack(cx, relation, position),
  );
}

function ruleText(cx: Context, constraint: Constraint): string {
  return `CONSTRAINT ${quoteIdentifier(constraint.name)} ${constraintDefinition(cx, constraint)}`;
}

function ruleStep(cx: ExecutionContext, constraint: Constraint): Step {
  const add = (added: Constraint): string =>
    statement('ALTER DOMAIN', nameAt(cx, constraint.on), 'ADD', ruleText(cx, added));
  if (constraint.notValid) return creation(cx, 'rule', constraint, () => [add(constraint)]);
  if (constraint.variant !== 'check' || !followsRows(cx, constraint)) {
    const early = creation(cx, 'domain rule', constraint, () => [add(constraint)]);
    return { ...early, precedes: nestingRelations(cx, constraint.on) };
  }
  const step = creation(cx, 'rule', constraint, () => [
    add({ ...constraint, notValid: true }),
    validation(cx, constraint),
  ]);
  return { ...step, searchPath: widePath(cx, constraint.expression) };
}

function domainSteps(cx: ExecutionContext, domain: Domain): Step[] {
  const { catalog } = cx;
  const name = fullName(cx, domain);
  const constraints = catalog
    .constraintsOn(domain.oid)
    .toSorted((a, b) => compareText(a.name, b.name));
  const fallback = domain.default && `DEFAULT ${expressionText(cx, domain.default)}`;
  const hasInlineDefault = isSelfContained(catalog, domain.default);
  const create = creation(cx, 'type', domain, () => [
    statement(
      'CREATE DOMAIN',
      name,
      'AS',
      typeText(cx, { ...domain, type: domain.base }),
      hasInlineDefault && fallback,
      ...constraints.filter((each) => isInlineRule(cx, each)).map((each) => ruleText(cx, each)),
    ),
  ]);
  const steps: Step[] = [
    { ...create, needs: makersOf(catalog, [domain.schema, domain.base, domain.collation]) },
  ];
  if (!hasInlineDefault)
    steps.push({
      stage: 'column',
      label: name,
      needs: needsOfTree(catalog, domain.default),
      statements: () => [statement('ALTER DOMAIN', name, 'SET', fallback)],
    });
  const added = constraints.filter((each) => !isInlineRule(cx, each));
  return [...steps, ...added.map((each) => ruleStep(cx, each))];
}

function typeBody(cx: Context, type: TypeDefinition): string | undefined {
  if (type.variant === 'enum')
    return `AS ENUM ${block(type.labels.map(({ label }) => quoteLiteral(label)))}`;
  if (type.variant !== 'range') return undefined;
  const { subtype, multirange, collation, subtypeDiff } = type;
  return `AS RANGE ${block([
    `subtype = ${cx.typeName(subtype)}`,
    `multirange_type_name = ${nameAt(cx, multirange)}`,
    collation !== undefined &&
      collation !== cx.type(subtype).collation &&
      `collation = ${nameAt(cx, collation)}`,
    subtypeDiff !== undefined && `subtype_diff = ${nameAt(cx, subtypeDiff)}`,
  ])}`;
}

function constructorsOf({ catalog }: Context, type: TypeDefinition): Routine[] {
  if (type.variant !== 'range') return [];
  return catalog.allOwn('routine').filter(({ oid }) => makerOf(catalog, oid) === type.oid);
}

/** A range's constructors are named after it, but stay as they are when it is renamed or moved. */
function constructorMoves(cx: Context, range: TypeDefinition, routine: Routine): string[] {
  const made = { ...routine, schema: range.schema, name: nameOf(cx, routine.returns) };
  const moved = { ...made, schema: routine.schema };
  const alter = (version: Routine, action: string, name: string): string =>
    statement('ALTER', designation(cx, version), action, quoteIdentifier(name));
  return [
    made.schema !== routine.schema && alter(made, 'SET SCHEMA', nameOf(cx, routine.schema)),
    made.name !== routine.name && alter(moved, 'RENAME TO', routine.name),
  ].filter((each) => typeof each === 'string');
}

export function typeSteps(cx: ExecutionContext, type: TypeDefinition): Step[] {
  if (type.variant === 'domain') return domainSteps(cx, type);
  const step = creation(cx, 'type', type, () => [
    statement('CREATE TYPE', fullName(cx, type), typeBody(cx, type)),
    ...constructorsOf(cx, type).flatMap((routine) => constructorMoves(cx, type, routine)),
  ]);
  if (type.variant !== 'range') return [step];
  const parts = [cx.catalog.get('type', type.multirange), ...constructorsOf(cx, type)];
  return [{ ...step, needs: [...step.needs, ...parts.map(({ schema }) => schema)] }];
}

export function compositeStep(cx: Context, composite: Relation): Step {
  const attributes = composite.columns
    .filter(({ dropped }) => !dropped)
    .map((column) => `${quoteIdentifier(column.name)} ${typeText(cx, column)}`);
  const step = creation(cx, 'type', composite, () => [
    statement('CREATE TYPE', fullName(cx, composite), 'AS', block(attributes)),
  ]);
  return { ...step, needs: [...step.needs, composite.schema] };
}

export function collationStep(cx: Context, collation: Collation): Step {
  const { provider, localeName, locale = localeName!, deterministic } = collation;
  const options = `(provider = ${provider}, locale = ${quoteLiteral(locale)}${deterministic ? '' : ', deterministic = false'})`;
  return creation(cx, 'collation', collation, () => [
    statement('CREATE COLLATION', fullName(cx, collation), options),
  ]);
}
