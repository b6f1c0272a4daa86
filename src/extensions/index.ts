import type { ExtensionDeclaration } from '../builtins/declare.js';
import {
  declaresRoutine,
  defineCast,
  defineOperator,
  defineRoutine,
  defineType,
  findDeclared,
  flatten,
  type TypeFinder,
} from '../builtins/definitions.js';
import { nameIn } from '../builtins/signature.js';
import type { Namespace } from '../catalog/namespace.js';
import type { CatalogObject, Extension } from '../catalog/objects.js';
import type { Routine } from '../catalog/routines.js';
import type { Oid } from '../types/value.js';
import { CITEXT } from './citext/index.js';
import { HSTORE_EXTENSION } from './hstore/index.js';
import { PG_TRGM } from './pg_trgm/index.js';
import { PGCRYPTO } from './pgcrypto/index.js';
import { TABLEFUNC_EXTENSION } from './tablefunc/index.js';
import { UNACCENT } from './unaccent/index.js';
import { UUID_OSSP } from './uuid-ossp/index.js';

/**
 * These only teach an index method about more types, which `resolveOperatorClass` looks for by
 * their names.
 */
const INDEX_EXTENSIONS: readonly ExtensionDeclaration[] = [
  {
    name: 'btree_gist',
    version: '1.8',
    comment: 'support for indexing common datatypes in GiST',
    types: [],
    family: () => [],
  },
  {
    name: 'btree_gin',
    version: '1.3',
    comment: 'support for indexing common datatypes in GIN',
    types: [],
    family: () => [],
  },
];

export const EXTENSIONS: readonly ExtensionDeclaration[] = [
  CITEXT,
  PGCRYPTO,
  PG_TRGM,
  UNACCENT,
  UUID_OSSP,
  ...INDEX_EXTENSIONS,
  HSTORE_EXTENSION,
  TABLEFUNC_EXTENSION,
];

/** What installing an extension adds to the catalog. */
export function extensionObjects(
  cx: Namespace,
  declaration: ExtensionDeclaration,
  extension: Extension,
  newOid: () => Oid,
): CatalogObject[] {
  const placement = { schema: extension.schema, owner: extension.owner, extension: extension.oid };
  const types = declaration.types.flatMap((type) => defineType(type, placement));
  const withTypes = cx.catalog.put(...types);
  const typeNamed: TypeFinder = (name) => {
    const own = types.find(
      (type) => type.name === (name.endsWith('[]') ? `_${name.slice(0, -2)}` : name),
    );
    return own ? withTypes.type(own.oid) : cx.catalog.builtins.typeNamed(name);
  };
  const declarations = flatten(declaration.family());
  const routines = new Map<unknown, Routine>(
    declarations
      .filter(declaresRoutine)
      .map((each) => [each, defineRoutine(each, newOid(), placement, typeNamed)]),
  );
  const routineFor = (each: unknown, signature: string): Routine =>
    routines.get(each) ??
    findDeclared(
      signature,
      [...routines.values(), ...cx.catalog.builtins.named('routine', nameIn(signature))],
      typeNamed,
    );
  const others = declarations.flatMap((each): CatalogObject[] => {
    if (each.kind === 'operator')
      return [defineOperator(each, newOid(), routineFor(each, each.signature), placement)];
    if (each.kind !== 'cast') return [];
    return [
      {
        ...defineCast(
          each,
          newOid(),
          each.signature ? routineFor(each, each.signature) : undefined,
          typeNamed,
        ),
        extension: extension.oid,
      },
    ];
  });
  return [...types, ...routines.values(), ...others];
}
