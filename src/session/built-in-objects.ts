import { FAMILIES, TYPES } from '../builtins/families.js';
import { Registry } from '../builtins/registry.js';
import { INTROSPECTION_FAMILIES, INTROSPECTION_TYPES } from '../introspection/index.js';
import { standardDomains } from '../introspection/standard/domains.js';

let registry: Registry | undefined;

/** What every database starts with. It never changes, so the whole process shares it. */
export function builtinObjects(): Registry {
  registry ??= new Registry({
    types: [...TYPES, ...INTROSPECTION_TYPES],
    domains: standardDomains(),
    families: [...FAMILIES, ...INTROSPECTION_FAMILIES],
  });
  return registry;
}
