import { quoteIdentifier } from '../syntax/identifiers.js';
import { displayName, fullName, isVisible, schemaName, type Namespace } from './namespace.js';
import type { CatalogObject } from './objects.js';
import { requireObject, type Address } from './references.js';
import { relationNoun } from './relations.js';
import { formatType, routineSignature } from './type-names.js';

/** As `pg_describe_object`: `column total of table orders`, `function share(integer)`. */
export function describeAddress(cx: Namespace, { oid, column, isDefault }: Address): string {
  const object = requireObject(cx.catalog, oid);
  const whole = describeObject(cx, object);
  if (column === undefined || object.kind !== 'relation') return whole;
  return `${isDefault ? 'default value for ' : ''}column ${object.columns[column].name} of ${whole}`;
}

export function describeObject(cx: Namespace, object: CatalogObject): string {
  switch (object.kind) {
    case 'relation':
      return `${relationNoun(object)} ${displayName(cx, object)}`;
    case 'type':
      return `type ${formatType(cx, object.oid)}`;
    case 'routine':
      return `function ${routineSignature(cx, object)}`;
    case 'operator': {
      const schema = isVisible(cx, object)
        ? ''
        : `${quoteIdentifier(schemaName(cx, object.schema))}.`;
      const left = object.left === undefined ? 'NONE' : formatType(cx, object.left);
      return `operator ${schema}${object.name}(${left},${formatType(cx, object.right)})`;
    }
    case 'cast':
      return `cast from ${formatType(cx, object.source)} to ${formatType(cx, object.target)}`;
    case 'collation':
      return `collation ${displayName(cx, object)}`;
    case 'statistics': {
      const visible = cx.searchPath.schemas.includes(object.schema);
      return `statistics object ${visible ? quoteIdentifier(object.name) : fullName(cx, object)}`;
    }
    case 'constraint':
    case 'trigger':
    case 'policy': {
      const relation = cx.catalog.find('relation', object.on);
      return `${object.kind} ${object.name}${relation ? ` on ${describeObject(cx, relation)}` : ''}`;
    }
    case 'defaultPrivileges': {
      const objects = object.objects === 'tables' ? 'relations' : object.objects;
      const schema =
        object.schema === undefined
          ? ''
          : ` in schema ${cx.catalog.get('schema', object.schema).name}`;
      return `default privileges on new ${objects} belonging to role ${cx.catalog.get('role', object.role).name}${schema}`;
    }
    case 'facility':
      return `${object.variant} ${object.name}`;
    case 'schema':
    case 'role':
    case 'extension':
      return `${object.kind} ${object.name}`;
  }
}
