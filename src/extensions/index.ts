/**
 * What CREATE EXTENSION can install. An extension is a folder here and a line in the list below;
 * nothing else in the engine knows its name. It is written like a family of built-ins
 * (`builtins/declare.ts`), and may use `builtins` and the layers beneath.
 *
 * CREATE EXTENSION (`commands/database/extensions.ts`) calls `findExtension`, and `install.ts`
 * turns the declaration into catalog objects. From then on the engine meets them as it meets a
 * user's. What else it must know is declared too: a `Type` says how it compares and is subscripted,
 * and `indexSupport` lists operator classes.
 *
 * A folder's `index.ts` exports only `load`. In the bundles, the folder's code is not evaluated
 * until that is first called (`scripts/build/deferred.js`).
 */
import type { AvailableExtension, ExtensionDeclaration } from '../builtins/declare.js';
import * as btreeGin from './btree_gin/index.js';
import * as btreeGist from './btree_gist/index.js';
import * as citext from './citext/index.js';
import * as hstore from './hstore/index.js';
import * as pgTrgm from './pg_trgm/index.js';
import * as pgcrypto from './pgcrypto/index.js';
import * as tablefunc from './tablefunc/index.js';
import * as unaccent from './unaccent/index.js';
import * as uuidOssp from './uuid-ossp/index.js';

const EXTENSIONS = new Map<string, () => ExtensionDeclaration>([
  ['citext', citext.load],
  ['pgcrypto', pgcrypto.load],
  ['pg_trgm', pgTrgm.load],
  ['unaccent', unaccent.load],
  ['uuid-ossp', uuidOssp.load],
  ['btree_gist', btreeGist.load],
  ['btree_gin', btreeGin.load],
  ['hstore', hstore.load],
  ['tablefunc', tablefunc.load],
]);

export function findExtension(name: string): ExtensionDeclaration | undefined {
  return EXTENSIONS.get(name)?.();
}

export function availableExtensions(): AvailableExtension[] {
  return Array.from(EXTENSIONS, ([name, load]) => ({ name, ...load() }));
}
