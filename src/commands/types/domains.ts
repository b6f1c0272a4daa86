import type { VariableResolver } from '../../analyze/analysis.js';
import { coerce, coerceToBoolean } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { resolveCollation, resolveTypeName, typeNameText } from '../../analyze/type-name.js';
import type { Constraint } from '../../catalog/relations.js';
import type { Domain } from '../../catalog/type-definitions.js';
import type { Condition } from '../../errors/conditions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { compileExpression } from '../../execute/evaluate.js';
import { LOCK_MODE } from '../../storage/locks.js';
import {
  locationOf,
  nodeAs,
  nodesAs,
  stringsOf,
  type AlterDomainStmt,
  type Constraint as ConstraintNode,
  type ConstrType,
  type CreateDomainStmt,
  type Node,
} from '../../syntax/nodes.js';
import { parameterOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { isNullConstant } from '../../tree/open-literals.js';
import { instantiate } from '../../tree/walk.js';
import { requireTypeOwner, requireTypeUsage } from '../access/ownership.js';
import { amend, current, save } from '../catalog-edits.js';
import { lookupType } from '../lookup.js';
import { chooseConstraintName, constraintNamed } from '../naming.js';
import { reserveNamedType, saveType } from '../new-type.js';
import { failOrSkip } from '../notices.js';
import { requireCollatable } from '../relations/columns.js';
import { rowsOf, tableFields } from '../relations/rows.js';
import { analyzeDefault, withoutPositions } from '../relations/stored-expressions.js';
import { columnLabel, isDomainOver, storedColumns } from '../type-uses.js';

const IMPOSSIBLE_CONSTRAINTS: Partial<Record<ConstrType, string>> = {
  CONSTR_UNIQUE: 'unique',
  CONSTR_PRIMARY: 'primary key',
  CONSTR_EXCLUSION: 'exclusion',
  CONSTR_FOREIGN: 'foreign key',
};

export function createDomain(cx: ExecutionContext, node: CreateDomainStmt): string {
  const identity = reserveNamedType(cx, node.domainname);
  const { type: base, typmod } = resolveTypeName(cx, node.typeName);
  const location = locationOf(node.typeName);
  if (cx.type(base).kind === 'pseudo') {
    throw sqlError(
      'datatype_mismatch',
      `"${typeNameText(node.typeName)}" is not a valid base type for a domain`,
      {
        location,
      },
    );
  }
  requireTypeUsage(cx, base);
  const collation = node.collClause && resolveCollation(cx, stringsOf(node.collClause.collname));
  if (collation !== undefined) requireCollatable(cx, base, location);
  const constraints = nodesAs(node.constraints, 'Constraint');
  constraints.forEach((constraint, at) => checkDomainClause(constraint, constraints.slice(0, at)));
  const parent = cx.catalog.get('type', base);
  const ownDefault = constraints.find(({ contype }) => contype === 'CONSTR_DEFAULT')?.raw_expr;
  const domain: Domain = { ...identity, variant: 'domain', base, typmod, collation };
  const inherited =
    parent.variant === 'domain' && parent.default
      ? coerce(cx, parent.default, base, typmod, 'assignment')
      : undefined;
  saveType(cx, {
    ...domain,
    default: ownDefault ? domainDefault(cx, domain, ownDefault) : inherited,
  });
  for (const constraint of constraints) {
    if (constraint.contype === 'CONSTR_CHECK' || constraint.contype === 'CONSTR_NOTNULL')
      addDomainConstraint(cx, current(cx, domain), constraint);
  }
  return 'CREATE DOMAIN';
}

function checkDomainClause(clause: ConstraintNode, earlier: readonly ConstraintNode[]): void {
  const fail = (condition: Condition, message: string): never => {
    throw sqlError(condition, message, { location: locationOf(clause) });
  };
  const saw = (type: ConstrType): boolean => earlier.some(({ contype }) => contype === type);
  switch (clause.contype) {
    case 'CONSTR_DEFAULT':
      if (saw('CONSTR_DEFAULT')) fail('syntax_error', 'multiple default expressions');
      return;
    case 'CONSTR_NOTNULL':
      if (saw('CONSTR_NULL')) fail('syntax_error', 'conflicting NULL/NOT NULL constraints');
      if (saw('CONSTR_NOTNULL'))
        fail('invalid_object_definition', 'redundant NOT NULL constraint definition');
      if (clause.is_no_inherit)
        fail(
          'invalid_object_definition',
          'not-null constraints for domains cannot be marked NO INHERIT',
        );
      return;
    case 'CONSTR_NULL':
      if (saw('CONSTR_NOTNULL')) fail('syntax_error', 'conflicting NULL/NOT NULL constraints');
      return;
    case 'CONSTR_CHECK':
      if (clause.is_no_inherit)
        fail(
          'invalid_object_definition',
          'check constraints for domains cannot be marked NO INHERIT',
        );
      return;
    case 'CONSTR_GENERATED':
    case 'CONSTR_IDENTITY':
      return fail('feature_not_supported', 'specifying GENERATED not supported for domains');
    case 'CONSTR_ATTR_ENFORCED':
    case 'CONSTR_ATTR_NOT_ENFORCED':
      return fail(
        'invalid_object_definition',
        'specifying constraint enforceability not supported for domains',
      );
    default: {
      const kind = IMPOSSIBLE_CONSTRAINTS[clause.contype];
      if (kind) fail('syntax_error', `${kind} constraints not possible for domains`);
      fail(
        'feature_not_supported',
        'specifying constraint deferrability not supported for domains',
      );
    }
  }
}

function domainDefault(cx: ExecutionContext, domain: Domain, node: Node): Expression | undefined {
  const expression = analyzeDefault(cx, node, {
    name: domain.name,
    type: domain.base,
    typmod: domain.typmod,
  });
  return isNullConstant(expression) ? undefined : expression;
}

function addDomainConstraint(
  cx: ExecutionContext,
  domain: Domain,
  node: ConstraintNode,
): Constraint {
  const isCheck = node.contype === 'CONSTR_CHECK';
  if (node.conname && constraintNamed(cx, domain.oid, node.conname)) {
    throw sqlError(
      'duplicate_object',
      `constraint "${node.conname}" for domain "${domain.name}" already exists`,
    );
  }
  const name =
    node.conname ?? chooseConstraintName(cx, domain, undefined, isCheck ? 'check' : 'not_null');
  const identity = {
    kind: 'constraint',
    oid: cx.newOid(),
    name,
    on: domain.oid,
    notValid: node.skip_validation,
  } as const;
  if (!isCheck) {
    amend(cx, domain, { notNull: true });
    return save(cx, { ...identity, variant: 'notNull' });
  }
  return save(cx, {
    ...identity,
    variant: 'check',
    expression: analyzeDomainCheck(cx, domain, node.raw_expr!),
  });
}

function analyzeDomainCheck(cx: ExecutionContext, domain: Domain, node: Node): Expression {
  const variables: VariableResolver = {
    conflict: 'variable',
    variable: (names, star, location) =>
      !star && names.length === 1 && names[0] === 'value'
        ? { ...parameterOf(0, domain.base, domain.typmod), collation: domain.collation, location }
        : undefined,
    parameter: () => undefined,
  };
  const condition = withoutPositions(() =>
    coerceToBoolean(
      cx,
      analyzeExpression(cx, node, { clause: 'domain check', variables }),
      'CHECK',
    ),
  );
  return instantiate(condition);
}

export function ownedDomain(cx: ExecutionContext, names: readonly Node[] | undefined): Domain {
  const type = lookupType(cx, names);
  if (type.variant !== 'domain')
    throw sqlError('wrong_object_type', `${cx.typeName(type.oid)} is not a domain`);
  requireTypeOwner(cx, type);
  return type;
}

/** The parser's codes for the forms of ALTER DOMAIN. The only other is VALIDATE CONSTRAINT. */
const SUBTYPE = {
  setDefault: 'T',
  dropNotNull: 'N',
  setNotNull: 'O',
  addConstraint: 'C',
  dropConstraint: 'X',
} as const;

export function alterDomain(cx: ExecutionContext, node: AlterDomainStmt): string {
  const domain = ownedDomain(cx, node.typeName);
  const missing = `constraint "${node.name}" of domain "${stringsOf(node.typeName).join('.')}" does not exist`;
  const named = constraintNamed(cx, domain.oid, node.name ?? '');
  switch (node.subtype) {
    case SUBTYPE.setDefault:
      amend(cx, domain, { default: node.def && domainDefault(cx, domain, node.def) });
      break;
    case SUBTYPE.dropNotNull:
      dropDomainConstraint(
        cx,
        domain,
        cx.catalog.constraintsOn(domain.oid).find(({ variant }) => variant === 'notNull'),
      );
      break;
    case SUBTYPE.setNotNull:
    case SUBTYPE.addConstraint: {
      const clause = nodeAs(node.def, 'Constraint') ?? { contype: 'CONSTR_NOTNULL' };
      if (clause.contype === 'CONSTR_NOTNULL' && domain.notNull) break;
      const constraint = addDomainConstraint(cx, domain, clause);
      if (!constraint.notValid) validateDomainConstraint(cx, domain, constraint);
      break;
    }
    case SUBTYPE.dropConstraint:
      if (!named) failOrSkip(cx, node.missing_ok, 'undefined_object', missing);
      dropDomainConstraint(cx, domain, named);
      break;
    default:
      if (!named) throw sqlError('undefined_object', missing);
      if (named.variant !== 'check')
        throw sqlError(
          'wrong_object_type',
          missing.replace(/does not exist$/, 'is not a check constraint'),
        );
      validateDomainConstraint(cx, domain, amend(cx, named, { notValid: false }));
  }
  return 'ALTER DOMAIN';
}

function dropDomainConstraint(
  cx: ExecutionContext,
  domain: Domain,
  constraint: Constraint | undefined,
): void {
  if (!constraint) return;
  cx.catalog = cx.catalog.remove(constraint.oid);
  if (constraint.variant === 'notNull') amend(cx, domain, { notNull: false });
}

function validateDomainConstraint(
  cx: ExecutionContext,
  domain: Domain,
  constraint: Constraint,
): void {
  const uses = storedColumns(cx, domain.oid);
  const nested = uses.find(
    ({ relation, position }) => !isDomainOver(cx, relation.columns[position].type, domain.oid),
  );
  if (nested)
    throw sqlError(
      'feature_not_supported',
      `cannot alter type "${cx.typeName(domain.oid)}" because column "${columnLabel(nested)}" uses it`,
    );
  const check =
    constraint.variant === 'check' ? compileExpression(cx, constraint.expression) : undefined;
  for (const { relation, position } of uses) {
    if (relation.variant === 'index') continue;
    cx.transaction.lockRelation(relation, LOCK_MODE.share);
    const column = relation.columns[position].name;
    const subject = `column "${column}" of table "${relation.name}"`;
    for (const row of rowsOf(cx, relation)) {
      const holds = check ? check(cx, [row[position]]) !== false : row[position] !== null;
      if (holds) continue;
      const fields = { ...tableFields(cx, relation), column };
      if (check)
        throw sqlError(
          'check_violation',
          `${subject} contains values that violate the new constraint`,
          fields,
        );
      throw sqlError('not_null_violation', `${subject} contains null values`, fields);
    }
  }
}
