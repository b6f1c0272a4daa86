import { FAMILIES, TYPES } from '../builtins/families.js';
import { Registry } from '../builtins/registry.js';
import { newCollator } from '../catalog/collators.js';
import { INTROSPECTION_FAMILIES, INTROSPECTION_TYPES } from '../introspection/index.js';
import { standardDomains } from '../introspection/standard/domains.js';

const registries = new Map<string | undefined, Registry>();

/**
 * What every database of one locale starts with. It never changes, so the whole process shares it.
 * Each locale has objects of its own, so nothing that is cached by object can pass to another.
 */
export function builtinObjects(locale?: string): Registry {
  let registry = registries.get(locale);
  if (!registry) {
    registry = new Registry({
      types: [...TYPES, ...INTROSPECTION_TYPES],
      domains: standardDomains(),
      families: [...FAMILIES, ...INTROSPECTION_FAMILIES],
      collator: locale === undefined ? undefined : newCollator(locale, true),
    });
    registries.set(locale, registry);
  }
  return registry;
}
