/*
 * From a kind of object and a name, as statements such as DROP and COMMENT write them, to the
 * object in the catalog. `absent.ts` answers for the kinds that pgplume does not have.
 */

import { resolveCollation, resolveTypeName, typeNameText } from '../../analyze/type-name.js';
import type { CatalogObject } from '../../catalog/objects.js';
import { relationNoun, type Constraint, type Relation } from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  nodeAs,
  nodesAs,
  stringOf,
  stringsOf,
  type Node,
  type ObjectType,
  type TypeName,
} from '../../syntax/nodes.js';
import { requireRoleAdministrator, roleCalled } from '../access/authority.js';
import { databaseObject, languageObject } from '../access/facilities.js';
import { isOwner, requireOwner, requireTypeOwner } from '../access/ownership.js';
import { notA, objectTypeWords, RELATION_NOUNS } from '../kinds.js';
import { lookupType, relationCalled, relationName, schemaCalled } from '../lookup.js';
import { findStatistics } from '../maintenance/statistics.js';
import { constraintNamed } from '../naming.js';
import { undefinedObject } from '../notices.js';
import { tablePart } from '../relations/parts.js';
import { operatorWithArguments, routineWithArguments } from '../routines/lookup.js';
import { absentObject } from './absent.js';

/** The object that DROP, COMMENT, GRANT or a generic ALTER names. */
export function lookupObject(cx: ExecutionContext, type: ObjectType, name: Node): CatalogObject {
  const names = 'String' in name ? [stringOf(name)] : stringsOf(itemsOf(name));
  const noun = RELATION_NOUNS[type];
  if (noun) {
    const relation = relationCalled(cx, relationName(cx, names));
    if (relationNoun(relation) !== noun) throw notA(relation, noun);
    return relation;
  }
  switch (type) {
    case 'OBJECT_TYPE':
    case 'OBJECT_DOMAIN':
      return typeObject(
        cx,
        nodeAs(name, 'TypeName') ?? { names: itemsOf(name) },
        type === 'OBJECT_DOMAIN',
      );
    case 'OBJECT_FUNCTION':
    case 'OBJECT_PROCEDURE':
    case 'OBJECT_ROUTINE':
    case 'OBJECT_AGGREGATE':
      return routineWithArguments(cx, nodeAs(name, 'ObjectWithArgs')!, type);
    case 'OBJECT_OPERATOR':
      return operatorWithArguments(cx, nodeAs(name, 'ObjectWithArgs')!);
    case 'OBJECT_CAST': {
      const [source, target] = nodesAs(itemsOf(name), 'TypeName').map(
        (each) => typeObject(cx, each).oid,
      );
      return (
        cx.catalog.cast(source, target) ??
        undefinedObject(`cast from type ${cx.typeName(source)} to type ${cx.typeName(target)}`)
      );
    }
    case 'OBJECT_COLLATION':
      return cx.catalog.get('collation', resolveCollation(cx, names));
    case 'OBJECT_SCHEMA':
      return schemaCalled(cx, names[0]);
    case 'OBJECT_ROLE':
      return roleCalled(cx, names[0]);
    case 'OBJECT_EXTENSION':
      return (
        cx.catalog.named('extension', names[0])[0] ?? undefinedObject(`extension "${names[0]}"`)
      );
    case 'OBJECT_DATABASE':
      return databaseObject(cx, names[0]);
    case 'OBJECT_LANGUAGE':
      return languageObject(cx, names[0]);
    case 'OBJECT_STATISTIC_EXT':
      return findStatistics(cx, names) ?? undefinedObject(`statistics object "${names.join('.')}"`);
    case 'OBJECT_DOMCONSTRAINT': {
      const [domainName, constraint] = itemsOf(name);
      return domainConstraint(
        cx,
        typeObject(cx, nodeAs(domainName, 'TypeName')!),
        stringOf(constraint),
      );
    }
    case 'OBJECT_TABCONSTRAINT':
    case 'OBJECT_TRIGGER':
    case 'OBJECT_POLICY':
    case 'OBJECT_RULE':
      return tablePart(
        cx,
        type,
        relationCalled(cx, relationName(cx, names.slice(0, -1))),
        names.at(-1)!,
      );
    default:
      return absentObject(cx, type, name);
  }
}

/** Unlike the lookup for a query, this also finds shell types. */
function typeObject(cx: ExecutionContext, name: TypeName, mustBeDomain = false): TypeDefinition {
  const type =
    name.arrayBounds || name.pct_type
      ? cx.catalog.get('type', resolveTypeName(cx, { ...name, location: -1 }).type)
      : lookupType(cx, name.names);
  if (mustBeDomain && type.variant !== 'domain')
    throw sqlError('wrong_object_type', `"${typeNameText(name)}" is not a domain`);
  return type;
}

export function domainConstraint(
  cx: ExecutionContext,
  domain: TypeDefinition,
  name: string,
): Constraint {
  return (
    constraintNamed(cx, domain.oid, name) ??
    undefinedObject(`constraint "${name}" for domain ${cx.typeName(domain.oid)}`)
  );
}

/**
 * The error names a routine or an operator as the statement wrote it, which is why this takes
 * `name`.
 */
export function requireObjectOwner(
  cx: ExecutionContext,
  object: CatalogObject,
  type: ObjectType,
  name: Node,
): void {
  switch (object.kind) {
    case 'type':
      return requireTypeOwner(cx, object);
    case 'constraint':
    case 'trigger':
    case 'policy': {
      const holder = cx.catalog.object(object.on) as Relation | TypeDefinition;
      return holder.kind === 'type'
        ? requireTypeOwner(cx, holder)
        : requireOwner(cx, holder, 'relation');
    }
    case 'routine':
    case 'operator': {
      const written = stringsOf(nodeAs(name, 'ObjectWithArgs')?.objname).join('.');
      return requireOwner(cx, { ...object, name: written }, objectTypeWords(type).toLowerCase());
    }
    case 'cast':
      if ([object.source, object.target].some((oid) => isOwner(cx, cx.catalog.get('type', oid))))
        return;
      throw sqlError(
        'insufficient_privilege',
        `must be owner of type ${cx.typeName(object.source)} or type ${cx.typeName(object.target)}`,
      );
    case 'role':
      return requireRoleAdministrator(cx, object, 'comment on');
    case 'defaultPrivileges':
      return;
    default:
      return requireOwner(cx, object);
  }
}
