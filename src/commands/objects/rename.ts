import { columnIndex, type Constraint, type Relation } from '../../catalog/relations.js';
import type { Domain, TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { itemsOf, type RenameStmt } from '../../syntax/nodes.js';
import { roleCalled } from '../access/authority.js';
import { requireCreateIn, requireOwner } from '../access/ownership.js';
import { domainConstraint, lookupObject } from '../addresses/addresses.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { copiesOfConstraint } from '../constraints/checks.js';
import { renameSchema } from '../database/schemas.js';
import { isPartition, objectTypeWords, wrongKindOfRelation } from '../kinds.js';
import {
  claimRelation,
  indexAt,
  isSystemColumn,
  lookupOrSkip,
  schemaCalled,
  tableAt,
  userColumn,
} from '../lookup.js';
import {
  constraintNamed,
  isPlainMember,
  requireFreeConstraintName,
  requireNoRival,
} from '../naming.js';
import { renameType } from '../new-type.js';
import { renamePolicy } from '../privileges/policies.js';
import { requireFreeColumnName } from '../relations/new-relation.js';
import { dependentTables } from '../relations/partition-tree.js';
import { tablePart } from '../relations/parts.js';
import { renameRelation } from '../relations/renaming.js';
import { renameRole } from '../roles/roles.js';
import { renameTrigger } from '../triggers/triggers.js';
import { ownedDomain } from '../types/domains.js';
import { requireAlterableAs, standaloneType } from './members.js';

export function rename(cx: ExecutionContext, node: RenameStmt): string {
  const type = node.renameType;
  const name = node.newname;
  if (node.relation) {
    const relation = lookupOrSkip(cx, node.relation, node.missing_ok);
    if (relation) renameInRelation(cx, relation, node);
  } else if (type === 'OBJECT_SCHEMA') renameSchema(cx, schemaCalled(cx, node.subname!), name);
  else if (type === 'OBJECT_ROLE') renameRole(cx, roleCalled(cx, node.subname!), name);
  else if (type === 'OBJECT_DOMCONSTRAINT')
    renameDomainConstraint(cx, ownedDomain(cx, itemsOf(node.object)), node.subname!, name);
  else if (type === 'OBJECT_TYPE' || type === 'OBJECT_DOMAIN')
    renameStandaloneType(cx, standaloneType(cx, type, node.object!), name);
  else renameMember(cx, node);
  return `ALTER ${objectTypeWords(type === 'OBJECT_COLUMN' ? node.relationType : type)}`;
}

/** The old and new names of something that belongs to a relation. */
function namesIn(node: RenameStmt): { from: string; to: string } {
  return { from: node.subname!, to: node.newname };
}

function renameInRelation(cx: ExecutionContext, relation: Relation, node: RenameStmt): void {
  const { from, to } = namesIn(node);
  switch (node.renameType) {
    case 'OBJECT_COLUMN':
    case 'OBJECT_ATTRIBUTE':
      return renameColumn(cx, relation, node);
    case 'OBJECT_TABCONSTRAINT':
      return renameTableConstraint(cx, claimRelation(cx, relation), node);
    case 'OBJECT_TRIGGER':
      return renameTrigger(cx, relation, from, to);
    case 'OBJECT_POLICY':
      return renamePolicy(cx, relation, from, to);
    case 'OBJECT_RULE':
      throw unsupported('ALTER RULE');
    default:
      claimRelation(
        cx,
        relation,
        relation.variant === 'index' ? LOCK_MODE.shareUpdateExclusive : LOCK_MODE.accessExclusive,
      );
      requireCreateIn(cx, relation.schema);
      requireAlterableAs(
        relation,
        node.renameType === 'OBJECT_INDEX' ? 'OBJECT_TABLE' : node.renameType,
      );
      return renameRelation(cx, relation, to);
  }
}

function renameStandaloneType(cx: ExecutionContext, type: TypeDefinition, name: string): void {
  if (type.variant === 'composite')
    renameRelation(cx, cx.catalog.get('relation', type.relation), name);
  else renameType(cx, type, name);
}

function renameColumn(
  cx: ExecutionContext,
  relation: Relation,
  node: RenameStmt,
  inherited = false,
): void {
  const { from, to } = namesIn(node);
  if (!inherited && relation.variant === 'table' && relation.ofType !== undefined) {
    throw sqlError('wrong_object_type', 'cannot rename column of typed table');
  }
  if (relation.variant === 'sequence')
    throw wrongKindOfRelation(cx, relation, `cannot rename columns of relation "${relation.name}"`);
  claimRelation(cx, relation);
  const children = dependentTables(cx, relation, node.behavior);
  if (!inherited && !node.relation!.inh && relation.variant === 'table' && children.length > 0) {
    throw sqlError(
      'invalid_table_definition',
      `inherited column "${from}" must be renamed in child tables too`,
    );
  }
  for (const child of children) renameColumn(cx, child, node, true);
  if (columnIndex(relation, from) < 0 && !isSystemColumn(from))
    throw sqlError('undefined_column', `column "${from}" does not exist`);
  const position = userColumn(relation, from, 'rename');
  if (!inherited && isPartition(relation))
    throw sqlError('invalid_table_definition', `cannot rename inherited column "${from}"`);
  requireFreeColumnName(cx, relation, to);
  amendColumn(cx, relation, position, { name: to });
}

function renameTableConstraint(cx: ExecutionContext, relation: Relation, node: RenameStmt): void {
  const { from, to } = namesIn(node);
  const constraint = tablePart(cx, 'OBJECT_TABCONSTRAINT', relation, from) as Constraint;
  if (constraint.variant !== 'foreignKey' && 'index' in constraint)
    return renameRelation(cx, indexAt(cx, constraint.index), to);
  const sharesName = constraint.variant === 'check' || constraint.variant === 'notNull';
  const copies = sharesName ? copiesOfConstraint(cx, constraint) : [];
  if (copies.length > 0 && !node.relation!.inh) {
    throw sqlError(
      'invalid_table_definition',
      `inherited constraint "${from}" must be renamed in child tables too`,
    );
  }
  if (sharesName && constraint.parent !== undefined) {
    throw sqlError('invalid_table_definition', `cannot rename inherited constraint "${from}"`);
  }
  for (const each of [...copies, constraint]) {
    requireFreeConstraintName(cx, tableAt(cx, each.on), to);
    amend(cx, each, { name: to });
  }
}

function renameDomainConstraint(
  cx: ExecutionContext,
  domain: Domain,
  from: string,
  to: string,
): void {
  const constraint = domainConstraint(cx, domain, from);
  if (constraintNamed(cx, domain.oid, to)) {
    throw sqlError(
      'duplicate_object',
      `constraint "${to}" for domain ${cx.typeName(domain.oid)} already exists`,
    );
  }
  amend(cx, constraint, { name: to });
}

function renameMember(cx: ExecutionContext, node: RenameStmt): void {
  const object = lookupObject(
    cx,
    node.renameType,
    node.object ?? { String: { sval: node.subname } },
  );
  if (!isPlainMember(object))
    throw unsupported(`ALTER ${objectTypeWords(node.renameType)} ... RENAME`);
  requireOwner(cx, object, object.kind === 'routine' ? 'function' : undefined);
  requireCreateIn(cx, object.schema);
  requireNoRival(cx, { ...object, name: node.newname });
  amend(cx, object, { name: node.newname });
}
