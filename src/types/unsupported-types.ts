import { sqlError, unsupported } from '../errors/sql-error.js';
import type { Category, Type } from './type.js';
import type { Oid } from './value.js';

/** A type that exists, so that a column may have it, but whose input and output fail with 0A000. */
function declaredOnly(name: string, oid: Oid, array: Oid, category: Category, length = -1): Type {
  const refuse = (): never => {
    throw unsupported(`type ${name}`);
  };
  return { oid, name, array, kind: 'base', category, length, parse: refuse, format: refuse };
}

/** The languages that PostgreSQL's text search comes with. */
export const STEMMED =
  `arabic armenian basque catalan danish dutch english estonian finnish french german greek hindi hungarian
  indonesian irish italian lithuanian nepali norwegian portuguese romanian russian serbian spanish swedish tamil turkish
  yiddish`.split(/\s+/);

export function isBuiltInConfiguration(name: string): boolean {
  return name === 'simple' || STEMMED.includes(name);
}

/**
 * Reads a `regconfig`, only so that an index on `to_tsvector('english', ...)` can be created. Such
 * an index's keys are never computed.
 */
function parseConfiguration(text: string): string {
  const name = text.toLowerCase().replace(/^pg_catalog\./, '');
  if (isBuiltInConfiguration(name)) return name;
  if (!/^[a-z_]\w*$/.test(name) || name !== text.toLowerCase()) throw unsupported('type regconfig');
  throw sqlError('undefined_object', `text search configuration "${name}" does not exist`);
}

export const UNSUPPORTED_TYPES: readonly Type[] = [
  declaredOnly('point', 600, 1017, 'G', 16),
  declaredOnly('lseg', 601, 1018, 'G', 32),
  declaredOnly('path', 602, 1019, 'G'),
  declaredOnly('box', 603, 1020, 'G', 32),
  declaredOnly('polygon', 604, 1027, 'G'),
  declaredOnly('line', 628, 629, 'G', 24),
  declaredOnly('circle', 718, 719, 'G', 24),
  declaredOnly('xml', 142, 143, 'U'),
  declaredOnly('tsvector', 3614, 3643, 'U'),
  declaredOnly('tsquery', 3615, 3645, 'U'),
  {
    ...declaredOnly('regconfig', 3734, 3735, 'N', 4),
    parse: parseConfiguration,
    format: (name) => name as string,
  },
  declaredOnly('regdictionary', 3769, 3770, 'N', 4),
  declaredOnly('jsonpath', 4072, 4073, 'U'),
];
