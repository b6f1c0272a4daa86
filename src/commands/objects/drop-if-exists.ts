import { findTypeName, typeNameText } from '../../analyze/type-name.js';
import { findOne, findSchema } from '../../catalog/namespace.js';
import type { CatalogObject } from '../../catalog/objects.js';
import type { Condition } from '../../errors/conditions.js';
import { SqlError } from '../../errors/sql-error.js';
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
import { lookupObject } from '../addresses/addresses.js';
import { indexMethod } from '../indexes/methods.js';
import { objectTypeWords } from '../kinds.js';
import { relationName } from '../lookup.js';
import { notify } from '../notices.js';

const MISSING: readonly Condition[] = [
  'undefined_object',
  'undefined_function',
  'undefined_table',
  'invalid_schema_name',
];

/**
 * For DROP ... IF EXISTS: the object, or else a notice about the outermost thing that is missing.
 */
export function objectOrSkip(
  cx: ExecutionContext,
  type: ObjectType,
  name: Node,
): CatalogObject | undefined {
  try {
    return lookupObject(cx, type, name);
  } catch (error) {
    if (!(error instanceof SqlError) || !MISSING.some((condition) => error.is(condition)))
      throw error;
    notify(cx, `${whatIsMissing(cx, type, name) ?? error.message}, skipping`);
    return undefined;
  }
}

/** The notice's text, or `undefined` where it is the same as the error's. */
function whatIsMissing(cx: ExecutionContext, type: ObjectType, name: Node): string | undefined {
  const signature = nodeAs(name, 'ObjectWithArgs');
  if (signature) {
    const names = stringsOf(signature.objname);
    const types = nodesAs(signature.objargs, 'TypeName').filter(Boolean);
    const parameters = type === 'OBJECT_OPERATOR' ? '' : `(${types.map(typeNameText).join(',')})`;
    const own = `${objectTypeWords(type).toLowerCase()} ${names.join('.')}${parameters} does not exist`;
    return missingSchema(cx, names) ?? missingType(cx, types) ?? own;
  }
  if (type === 'OBJECT_CAST') return missingType(cx, nodesAs(itemsOf(name), 'TypeName'));
  if (type === 'OBJECT_TRANSFORM') {
    const transformed = nodeAs(itemsOf(name)[0], 'TypeName')!;
    const language = stringOf(itemsOf(name)[1]);
    return (
      missingType(cx, [transformed]) ??
      `transform for type ${typeNameText(transformed)} language "${language}" does not exist`
    );
  }
  const names = stringsOf(nodeAs(name, 'TypeName')?.names ?? itemsOf(name));
  if (type === 'OBJECT_OPCLASS' || type === 'OBJECT_OPFAMILY') {
    const [method, ...own] = names;
    indexMethod(method);
    const noun = objectTypeWords(type).toLowerCase();
    return (
      missingSchema(cx, own) ??
      `${noun} "${own.join('.')}" does not exist for access method "${method}"`
    );
  }
  if (type === 'OBJECT_COLLATION')
    return missingSchema(cx, names) ?? `collation "${names.join('.')}" does not exist`;
  if (type !== 'OBJECT_TRIGGER' && type !== 'OBJECT_POLICY' && type !== 'OBJECT_RULE')
    return missingSchema(cx, names);
  const table = names.slice(0, -1);
  if (!findOne(cx, 'relation', relationName(cx, table))) {
    return missingSchema(cx, table) ?? `relation "${table.join('.')}" does not exist`;
  }
  return `${objectTypeWords(type).toLowerCase()} "${names.at(-1)}" for relation "${table.join('.')}" does not exist`;
}

function missingSchema(cx: ExecutionContext, names: readonly string[]): string | undefined {
  const schema = names.at(-2);
  return schema === undefined || findSchema(cx, schema)
    ? undefined
    : `schema "${schema}" does not exist`;
}

function missingType(cx: ExecutionContext, types: readonly TypeName[]): string | undefined {
  for (const type of types) {
    const schema = missingSchema(cx, stringsOf(type.names));
    if (schema || !findTypeName(cx, type))
      return schema ?? `type "${typeNameText(type)}" does not exist`;
  }
  return undefined;
}
