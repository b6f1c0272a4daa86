import type { Catalog } from '../catalog/catalog.js';
import type { SearchPath } from '../catalog/namespace.js';
import { SCHEMA } from '../catalog/objects.js';
import { hasPrivilege } from '../catalog/privileges.js';
import { Reads } from '../catalog/reads.js';
import { splitIdentifiers } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';

const MOST_KNOWN_PATHS = 200;

/**
 * A cache of resolved search paths. One is needed for each new connection and after each change to
 * the catalog, and nearly always comes out as before.
 */
export class SearchPaths {
  private readonly known = new Map<string, { readonly path: SearchPath; readonly reads: Reads }>();

  resolve(catalog: Catalog, setting: string, role: Oid, temporaryName: string): SearchPath {
    const key = `${role} ${temporaryName} ${setting}`;
    const known = this.known.get(key);
    if (known && catalog.agreesWith(known.reads)) return known.path;
    const reads = new Reads();
    const path = catalog.track(reads, () =>
      resolveSearchPath(catalog, setting, role, temporaryName),
    );
    if (this.known.size >= MOST_KNOWN_PATHS) this.known.clear();
    this.known.set(key, { path, reads });
    return path;
  }
}

/**
 * What the `search_path` setting means for a role. Schemas that are missing, or that it may not
 * use, are left out.
 */
function resolveSearchPath(
  catalog: Catalog,
  setting: string,
  role: Oid,
  temporaryName: string,
): SearchPath {
  const temporary = catalog.named('schema', temporaryName)[0]?.oid;
  const listed = (splitIdentifiers(setting, ',') ?? []).flatMap((name): (Oid | 'temporary')[] => {
    if (name === 'pg_temp') return [temporary ?? 'temporary'];
    const [schema] = catalog.named(
      'schema',
      name === '$user' ? (catalog.find('role', role)?.name ?? '') : name,
    );
    return schema && hasPrivilege(catalog, role, schema, 'USAGE') ? [schema.oid] : [];
  });
  const explicit = [...new Set(listed.filter((each) => each !== 'temporary'))];
  const implied = [temporary, SCHEMA.catalog].filter(
    (oid): oid is Oid => oid !== undefined && !explicit.includes(oid),
  );
  return {
    schemas: [...implied, ...explicit],
    explicit,
    creation: listed[0] === temporary && temporary !== undefined ? 'temporary' : listed[0],
    temporary,
  };
}
