import type { Declaration, ExtensionDeclaration } from '../builtins/declare.js';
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
import { localized } from '../types/type.js';
import type { Oid } from '../types/value.js';

/** The catalog objects that installing an extension adds: types, routines, operators and casts. */
export function extensionObjects(
  cx: Namespace,
  declaration: ExtensionDeclaration,
  extension: Extension,
  newOid: () => Oid,
): CatalogObject[] {
  const { builtins } = cx.catalog;
  const placement = { schema: extension.schema, owner: extension.owner, extension: extension.oid };

  const types = (declaration.types ?? []).flatMap((type) =>
    defineType(localized(type, builtins.collator), placement),
  );
  const withTypes = cx.catalog.put(...types);
  const typeNamed: TypeFinder = (name) => {
    const catalogName = name.endsWith('[]') ? `_${name.slice(0, -2)}` : name;
    const own = types.find((type) => type.name === catalogName);
    return own ? withTypes.type(own.oid) : builtins.typeNamed(name);
  };

  const declarations = flatten(declaration.family?.() ?? []);
  const routines = new Map<Declaration, Routine>(
    declarations
      .filter(declaresRoutine)
      .map((each) => [each, defineRoutine(each, newOid(), placement, typeNamed)]),
  );
  const routineFor = (user: Declaration, signature: string): Routine => {
    const declaredWithIt = routines.get(user);
    if (declaredWithIt) return declaredWithIt;
    const candidates = [...routines.values(), ...builtins.named('routine', nameIn(signature))];
    return findDeclared(signature, candidates, typeNamed);
  };

  const operatorsAndCasts = declarations.flatMap((each): CatalogObject[] => {
    if (each.kind === 'operator')
      return [defineOperator(each, newOid(), routineFor(each, each.signature), placement)];
    if (each.kind !== 'cast') return [];
    const routine = each.signature ? routineFor(each, each.signature) : undefined;
    return [{ ...defineCast(each, newOid(), routine, typeNamed), extension: extension.oid }];
  });
  return [...types, ...routines.values(), ...operatorsAndCasts];
}
