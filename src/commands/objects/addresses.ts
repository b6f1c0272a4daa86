import {
  rangeVarName,
  resolveCollation,
  resolveTypeName,
  typeNameText,
} from '../../analyze/type-name.js';
import type { QualifiedName } from '../../catalog/namespace.js';
import type { CatalogObject, Schema } from '../../catalog/objects.js';
import {
  relationNoun,
  type Constraint,
  type Policy,
  type Relation,
  type Trigger,
} from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { internalTriggers } from '../../introspection/internal-triggers.js';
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
import { isOwner, requireOwner } from '../creation.js';
import { lookupType, notA, RELATION_NOUNS, relationCalled, requireTypeOwner } from '../lookup.js';
import { findStatistics } from '../maintenance/statistics.js';
import { constraintNamed } from '../naming.js';
import { requireRoleAdministrator, roleCalled } from '../roles/authority.js';
import { findOperatorByArguments, findRoutineByArguments } from '../routines/lookup.js';
import { absentObject } from './absent.js';
import { databaseObject, languageObject } from './facilities.js';

const TYPE_WORDS: Partial<Record<ObjectType, string>> = {
  OBJECT_MATVIEW: 'MATERIALIZED VIEW',
  OBJECT_STATISTIC_EXT: 'STATISTICS',
  OBJECT_OPCLASS: 'OPERATOR CLASS',
  OBJECT_OPFAMILY: 'OPERATOR FAMILY',
  OBJECT_FDW: 'FOREIGN DATA WRAPPER',
  OBJECT_FOREIGN_SERVER: 'SERVER',
  OBJECT_LARGEOBJECT: 'LARGE OBJECT',
  OBJECT_PARAMETER_ACL: 'PARAMETER',
  OBJECT_TSCONFIGURATION: 'TEXT SEARCH CONFIGURATION',
  OBJECT_TSDICTIONARY: 'TEXT SEARCH DICTIONARY',
  OBJECT_TSPARSER: 'TEXT SEARCH PARSER',
  OBJECT_TSTEMPLATE: 'TEXT SEARCH TEMPLATE',
  OBJECT_TABCONSTRAINT: 'TABLE',
  OBJECT_DOMCONSTRAINT: 'DOMAIN',
  OBJECT_ATTRIBUTE: 'TYPE',
};

/** As command tags have it. */
export function objectTypeWords(type: ObjectType): string {
  return TYPE_WORDS[type] ?? type.slice('OBJECT_'.length).replaceAll('_', ' ');
}

export function relationName(cx: ExecutionContext, parts: readonly string[]): QualifiedName {
  if (parts.length > 3)
    throw sqlError(
      'syntax_error',
      `improper relation name (too many dotted names): ${parts.join('.')}`,
    );
  return rangeVarName(cx, {
    relname: parts[parts.length - 1],
    schemaname: parts.at(-2),
    catalogname: parts.at(-3),
    location: -1,
  });
}

export function undefinedObject(description: string): never {
  throw sqlError('undefined_object', `${description} does not exist`);
}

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
      return findRoutineByArguments(cx, nodeAs(name, 'ObjectWithArgs')!, type, false)!;
    case 'OBJECT_OPERATOR':
      return findOperatorByArguments(cx, nodeAs(name, 'ObjectWithArgs')!, false)!;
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

/** By its real name: `pg_temp` is not one. */
export function schemaCalled(cx: ExecutionContext, name: string): Schema {
  const [schema] = cx.catalog.named('schema', name);
  if (!schema) throw sqlError('invalid_schema_name', `schema "${name}" does not exist`);
  return schema;
}

/** A shell type counts here. */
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

export function tablePart(
  cx: ExecutionContext,
  type: ObjectType,
  relation: Relation,
  name: string,
): Constraint | Trigger | Policy {
  if (type === 'OBJECT_RULE')
    return undefinedObject(`rule "${name}" for relation "${relation.name}"`);
  const [noun, parts] =
    type === 'OBJECT_TRIGGER'
      ? ['trigger', cx.catalog.triggersOn(relation.oid)]
      : type === 'OBJECT_POLICY'
        ? ['policy', cx.catalog.policiesOn(relation.oid)]
        : ['constraint', cx.catalog.constraintsOn(relation.oid)];
  const part = parts.find((each) => each.name === name);
  if (part) return part;
  if (
    noun === 'trigger' &&
    internalTriggers(cx.catalog).some((each) => each.on === relation.oid && each.name === name)
  )
    throw unsupported("changing one of a constraint's internal triggers");
  return undefinedObject(`${noun} "${name}" for table "${relation.name}"`);
}

/** Messages give the object's name as the statement has it. */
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
