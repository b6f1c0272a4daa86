import { Catalog } from '../catalog/catalog.js';
import type { SearchPath } from '../catalog/namespace.js';
import { SCHEMA } from '../catalog/objects.js';
import { hasPrivilege } from '../catalog/privileges.js';
import { splitIdentifiers } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';

/** What the `search_path` setting means for a role. Schemas that are missing, or that it may not use, are left out. */
export function resolveSearchPath(catalog: Catalog, setting: string, role: Oid, temporaryName: string): SearchPath {
  const temporary = catalog.named('schema', temporaryName)[0]?.oid;
  const listed = (splitIdentifiers(setting, ',') ?? []).flatMap((name): (Oid | 'temporary')[] => {
    if (name === 'pg_temp') return [temporary ?? 'temporary'];
    const [schema] = catalog.named('schema', name === '$user' ? (catalog.find('role', role)?.name ?? '') : name);
    return schema && hasPrivilege(catalog, role, schema, 'USAGE') ? [schema.oid] : [];
  });
  const explicit = [...new Set(listed.filter((each) => each !== 'temporary'))];
  const implied = [temporary, SCHEMA.catalog].filter((oid): oid is Oid => oid !== undefined && !explicit.includes(oid));
  return {
    schemas: [...implied, ...explicit],
    explicit,
    creation: listed[0] === temporary && temporary !== undefined ? 'temporary' : listed[0],
    temporary,
  };
}
