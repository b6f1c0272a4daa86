import { resolveTypeName } from '../../analyze/type-name.js';
import { TABLESPACES } from '../../catalog/facilities.js';
import { qualifiedName, requireSchema } from '../../catalog/namespace.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  nodeAs,
  stringOf,
  stringsOf,
  type Node,
  type ObjectType,
} from '../../syntax/nodes.js';
import { isBuiltInConfiguration, STEMMED } from '../../types/unsupported-types.js';
import { languageObject } from '../access/facilities.js';
import { indexMethod, isIndexMethod } from '../indexes/methods.js';
import { objectTypeWords } from '../kinds.js';
import { undefinedObject } from '../notices.js';

/** For each kind that lives in a schema, whether PostgreSQL may have a built-in of this name. */
const MAY_BE_BUILT_IN: Partial<Record<ObjectType, (name: string) => boolean>> = {
  OBJECT_CONVERSION: (name) => name.includes('_to_'),
  OBJECT_OPCLASS: (name) => name.endsWith('_ops'),
  OBJECT_OPFAMILY: (name) => name.endsWith('_ops'),
  OBJECT_TSCONFIGURATION: isBuiltInConfiguration,
  OBJECT_TSDICTIONARY: (name) =>
    ['simple', 'unaccent', ...STEMMED.map((each) => `${each}_stem`)].includes(name),
  OBJECT_TSPARSER: (name) => name === 'default',
  OBJECT_TSTEMPLATE: (name) =>
    ['simple', 'synonym', 'ispell', 'thesaurus', 'snowball', 'unaccent'].includes(name),
};

/** The parser puts the access method before the name of an operator class or family. */
const isPerMethod = (type: ObjectType): boolean =>
  type === 'OBJECT_OPCLASS' || type === 'OBJECT_OPFAMILY';

/**
 * Fails for an object of a kind that pgplume cannot create: with "does not exist", or with 0A000 if
 * PostgreSQL may have it built in.
 */
export function absentObject(cx: ExecutionContext, type: ObjectType, node: Node): never {
  const description = describeIfAbsent(cx, type, node);
  if (description === undefined) throw unsupported(objectTypeWords(type));
  if (!isPerMethod(type)) return undefinedObject(description);
  throw sqlError(
    'undefined_object',
    `${description} does not exist for access method "${stringOf(itemsOf(node)[0])}"`,
  );
}

function describeIfAbsent(cx: ExecutionContext, type: ObjectType, node: Node): string | undefined {
  const noun = type === 'OBJECT_FDW' ? 'foreign-data wrapper' : objectTypeWords(type).toLowerCase();
  if (type === 'OBJECT_LARGEOBJECT')
    return `${noun} ${nodeAs(node, 'Integer')?.ival ?? nodeAs(node, 'Float')?.fval ?? 0}`;
  if (type === 'OBJECT_TRANSFORM') {
    const [typeName, language] = itemsOf(node);
    const { type: oid } = resolveTypeName(cx, { ...nodeAs(typeName, 'TypeName')!, location: -1 });
    return `transform for type ${cx.typeName(oid)} language "${languageObject(cx, stringOf(language)).name}"`;
  }
  if ('String' in node) {
    const name = stringOf(node);
    const isBuiltIn =
      type === 'OBJECT_ACCESS_METHOD'
        ? name === 'heap' || isIndexMethod(name)
        : type === 'OBJECT_TABLESPACE' && TABLESPACES.has(name);
    return isBuiltIn ? undefined : `${noun} "${name}"`;
  }
  const names = stringsOf(itemsOf(node));
  if (isPerMethod(type)) indexMethod(names.shift()!);
  const { schema, name } = qualifiedName(cx, names);
  if (schema !== undefined) requireSchema(cx, schema);
  if (MAY_BE_BUILT_IN[type]?.(name) !== false) return undefined;
  return `${noun} "${names.join('.')}"`;
}
