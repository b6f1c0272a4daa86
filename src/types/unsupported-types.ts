import { sqlError, unsupported } from '../errors/sql-error.js';
import type { Environment } from './environment.js';
import type { Category, Type } from './type.js';
import type { Datum, Oid } from './value.js';

/** A type that exists, so that a column may have it, but whose input and output fail with 0A000. */
function declaredOnly(name: string, oid: Oid, array: Oid, category: Category, length = -1): Type {
  const refuse = (): never => {
    throw unsupported(`type ${name}`);
  };
  return { oid, name, array, kind: 'base', category, length, parse: refuse, format: refuse };
}

/** One that PostgreSQL can sort and group by, as we can too while its columns hold only nulls. */
function ordered(type: Type): Type {
  const refuse = (): never => {
    throw unsupported(`type ${type.name}`);
  };
  return { ...type, compare: refuse, key: refuse };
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

/** A `regdictionary` is kept as its name, and is good only for calling `unaccent`. */
function parseDictionary(text: string): string {
  const name = text.toLowerCase().replace(/^pg_catalog\./, '');
  const isStemmer = STEMMED.some((language) => name === `${language}_stem`);
  if (name === 'simple' || isStemmer || /^(\w+\.)?unaccent$/.test(name)) return name;
  if (!/^[a-z_]\w*$/.test(name)) throw unsupported('type regdictionary');
  throw sqlError('undefined_object', `text search dictionary "${name}" does not exist`);
}

function formatDictionary(value: Datum, env: Environment): string {
  const [schema, name] = (value as string).split('.');
  const isVisible =
    name !== undefined &&
    env
      .setting('search_path')
      .split(/[\s,]+/)
      .includes(schema);
  return isVisible ? name : (value as string);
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
  ordered(declaredOnly('tsvector', 3614, 3643, 'U')),
  ordered(declaredOnly('tsquery', 3615, 3645, 'U')),
  {
    ...declaredOnly('regconfig', 3734, 3735, 'N', 4),
    parse: parseConfiguration,
    format: (name) => name as string,
  },
  {
    ...declaredOnly('regdictionary', 3769, 3770, 'N', 4),
    parse: parseDictionary,
    format: formatDictionary,
  },
  declaredOnly('jsonpath', 4072, 4073, 'U'),
];

/** Whether an index can keep values of the type in order. */
export function isIndexable({ oid, compare }: Type): boolean {
  return compare !== undefined && !UNSUPPORTED_TYPES.some((type) => type.oid === oid);
}
