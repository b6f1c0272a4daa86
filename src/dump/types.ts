import type { Context } from '../builtins/context.js';
import { fullName } from '../catalog/namespace.js';
import type { Collation } from '../catalog/objects.js';
import type { Constraint, Relation } from '../catalog/relations.js';
import type { Domain, TypeDefinition } from '../catalog/type-definitions.js';
import { constraintDefinition } from '../deparse/definitions/constraints.js';
import { expressionText } from '../deparse/index.js';
import { quoteIdentifier, quoteLiteral } from '../syntax/identifiers.js';
import { compareText } from '../types/text.js';
import { isSelfContained, makersOf, needsOfTree } from './needs.js';
import { block, creation, nameAt, statement, typeText } from './phrases.js';
import type { Step } from './steps.js';

function isInlineRule(cx: Context, constraint: Constraint): boolean {
  return (
    !constraint.notValid &&
    (constraint.variant !== 'check' || isSelfContained(cx.catalog, constraint.expression))
  );
}

function domainSteps(cx: Context, domain: Domain): Step[] {
  const { catalog } = cx;
  const name = fullName(cx, domain);
  const constraints = catalog
    .constraintsOn(domain.oid)
    .toSorted((a, b) => compareText(a.name, b.name));
  const rule = (constraint: Constraint): string =>
    `CONSTRAINT ${quoteIdentifier(constraint.name)} ${constraintDefinition(cx, constraint)}`;
  const fallback = domain.default && `DEFAULT ${expressionText(cx, domain.default)}`;
  const hasInlineDefault = isSelfContained(catalog, domain.default);
  const create = creation(cx, 'type', domain, () => [
    statement(
      'CREATE DOMAIN',
      name,
      'AS',
      typeText(cx, { ...domain, type: domain.base }),
      hasInlineDefault && fallback,
      ...constraints.filter((each) => isInlineRule(cx, each)).map(rule),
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
  for (const constraint of constraints.filter((each) => !isInlineRule(cx, each)))
    steps.push(
      creation(cx, constraint.notValid ? 'rule' : 'domain rule', constraint, () => [
        statement('ALTER DOMAIN', name, 'ADD', rule(constraint)),
      ]),
    );
  return steps;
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

export function typeSteps(cx: Context, type: TypeDefinition): Step[] {
  if (type.variant === 'domain') return domainSteps(cx, type);
  const step = creation(cx, 'type', type, () => [
    statement('CREATE TYPE', fullName(cx, type), typeBody(cx, type)),
  ]);
  if (type.variant !== 'range') return [step];
  return [{ ...step, needs: [...step.needs, cx.catalog.get('type', type.multirange).schema] }];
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
