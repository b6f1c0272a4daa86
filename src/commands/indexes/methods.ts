import { isBinaryCoercible } from '../../analyze/coerce.js';
import { describeObject } from '../../catalog/descriptions.js';
import {
  classStem,
  extensionClasses,
  hasExtensionDefault,
  INDEX_METHODS,
  isRange,
  isScalar,
  scalarProvider,
  type IndexMethod,
} from '../../catalog/index-methods.js';
import { qualifiedName, requireSchema } from '../../catalog/namespace.js';
import { SCHEMA, type Extension } from '../../catalog/objects.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Node } from '../../syntax/nodes.js';
import type { FunctionCall } from '../../tree/expression.js';
import { baseOf, type Type } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { undefinedObject } from '../notices.js';
import { setOptions } from '../relations/storage-options.js';

export function isIndexMethod(name: string): boolean {
  return INDEX_METHODS.has(name);
}

export function indexMethod(name: string): IndexMethod {
  if (name === 'heap')
    throw sqlError(
      'internal_error',
      'index access method handler 3 did not return an IndexAmRoutine struct',
    );
  return INDEX_METHODS.get(name) ?? undefinedObject(`access method "${name}"`);
}

/**
 * Checks the operator class given for a type or, with no `names`, that the type has a default one.
 * Returns the class's name, or `undefined` if it is the default.
 */
export function resolveOperatorClass(
  cx: ExecutionContext,
  methodName: string,
  typeOid: Oid,
  names: readonly string[] | undefined,
  subject = 'index',
  part = 'data type',
): string | undefined {
  const method = indexMethod(methodName);
  const type = baseOf(cx.type(typeOid));
  const hasDefault =
    method.handles(type) ||
    hasExtensionDefault(cx.catalog, methodName, type) ||
    (isScalar(type) && scalarProvider(cx.catalog, methodName) !== undefined);
  if (!names?.length) {
    if (hasDefault) return undefined;
    const hint =
      subject === 'partition key'
        ? `You must specify a ${methodName} operator class or define a default ${methodName} operator class for the data type.`
        : `You must specify an operator class for the ${subject} or define a default operator class for the ${part}.`;
    throw sqlError(
      'undefined_object',
      `data type ${cx.typeName(typeOid)} has no default operator class for access method "${methodName}"`,
      { hint },
    );
  }
  const name = names.at(-1)!;
  const stem = classStem(cx, type);
  const provided = extensionClasses(cx.catalog, methodName).find((each) => each.name === name);
  if (provided?.isDefault && provided.type === stem) return undefined;
  const listedType = provided?.type ?? method.classes?.get(name);
  const pattern =
    methodName === 'brin'
      ? /^(.+?)_(?:minmax|minmax_multi|bloom|inclusion)_ops$/
      : /^(?:gist_)?(.+)_ops$/;
  const accepted = listedType ?? pattern.exec(name)?.[1] ?? '';
  const isOwnDefault = !listedType || method.handles(type);
  if (hasDefault && isOwnDefault && defaultClassNames(stem).includes(name) && accepted === stem)
    return undefined;
  const acceptedType = cx.catalog.named('type', accepted).find((each) => each.variant === 'native');
  const isGeneric = ['array', 'enum', 'range', 'multirange', 'record'].includes(accepted);
  if (!listedType && !isGeneric && !(acceptedType && method.handles(cx.type(acceptedType.oid)))) {
    throw missingClass(names, methodName);
  }
  if (
    accepted === stem ||
    (acceptedType && !isGeneric && isBinaryCoercible(cx, type.oid, acceptedType.oid))
  )
    return name;
  throw sqlError(
    'datatype_mismatch',
    `operator class "${names.join('.')}" does not accept data type ${cx.typeName(typeOid)}`,
  );
}

/** What a type's default operator class is called in the various access methods. */
function defaultClassNames(stem: string): string[] {
  const brinKind = ['range', 'inet', 'box'].includes(stem) ? 'inclusion' : 'minmax';
  return [`${stem}_ops`, `${stem}_${brinKind}_ops`, `gist_${stem}_ops`];
}

/**
 * Checks that the name's schema, or else the search path, has the operator class. A class is in the
 * schema of its extension, or in `pg_catalog` if it has no `provider`.
 */
export function requireClassFound(
  cx: ExecutionContext,
  method: string,
  names: readonly string[],
  provider: Extension | undefined,
): void {
  const { schema } = qualifiedName(cx, names);
  const searched = schema === undefined ? cx.searchPath.schemas : [requireSchema(cx, schema).oid];
  const home = provider?.schema ?? SCHEMA.catalog;
  if (!searched.includes(home)) throw missingClass(names, method);
}

function missingClass(names: readonly string[], method: string): SqlError {
  return sqlError(
    'undefined_object',
    `operator class "${names.join('.')}" does not exist for access method "${method}"`,
  );
}

/** The name of the set of parameters that an operator class takes, if it takes any. */
function optionFamily(cx: ExecutionContext, method: string, name: string): string | undefined {
  if (method === 'brin') return /(?:minmax_multi|bloom)(?=_ops$)/.exec(name)?.[0];
  const hasSignature =
    (method === 'gist' && name.includes('tsvector')) ||
    extensionClasses(cx.catalog, method).some((each) => each.name === name && each.hasSignature);
  return hasSignature ? 'signature' : undefined;
}

/** The parameters written after an operator class. */
export function classOptions(
  cx: ExecutionContext,
  method: string,
  names: readonly string[],
  nodes: readonly Node[],
): string[] | undefined {
  const name = names.at(-1)!;
  const family = optionFamily(cx, method, name);
  if (!family)
    throw sqlError('invalid_parameter_value', `operator class ${names.join('.')} has no options`);
  return setOptions(family, nodes);
}

/** An exclusion constraint's operator must be commutative, and one that the index can search by. */
export function checkExclusionOperator(
  cx: ExecutionContext,
  methodName: string,
  call: FunctionCall,
  type: Oid,
): void {
  const operator = cx.catalog.get('operator', call.operator!);
  const shown = describeObject(cx, operator);
  const isBuiltin =
    cx.catalog.builtins.byOid(operator.oid) !== undefined || operator.extension !== undefined;
  const isCommutative = isBuiltin
    ? ['=', '<>', '&&', '-|-', '+', '*'].includes(operator.name)
    : operator.commutator === operator.name;
  if (!isCommutative) {
    throw sqlError('wrong_object_type', `${shown} is not commutative`, {
      detail: 'Only commutative operators can be used in exclusion constraints.',
    });
  }
  const base = baseOf(cx.type(type));
  if (isBuiltin && searchableOperators(methodName, base).includes(operator.name)) return;
  const family =
    base.category === 'N' && base.name.startsWith('int') ? 'integer' : classStem(cx, base);
  throw sqlError(
    'wrong_object_type',
    `${shown} is not a member of operator family "${family}_ops"`,
    {
      detail:
        'The exclusion operator must be related to the index operator class for the constraint.',
    },
  );
}

function searchableOperators(method: string, type: Type): string[] {
  if (method === 'btree' || method === 'hash') return ['='];
  return isRange(type) ? ['=', '&&', '-|-'] : ['=', '<>', '&&'];
}
