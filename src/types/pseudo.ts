import { sqlError } from '../errors/sql-error.js';
import { TYPE } from './oids.js';
import { identityKey } from './ordering.js';
import { compareText, PLAIN_STRING } from './text.js';
import type { Type, TypeIdentity } from './type.js';
import type { Oid } from './value.js';

function valueless(identity: TypeIdentity, length: number, description: string): Type {
  return {
    ...identity,
    kind: 'pseudo',
    category: 'P',
    length,
    parse() {
      throw sqlError('feature_not_supported', `cannot accept a value of ${description}`);
    },
    format() {
      throw sqlError('feature_not_supported', `cannot display a value of ${description}`);
    },
  };
}

/** A type that has been named but not yet defined. */
export function shellType(identity: TypeIdentity): Type {
  return valueless(identity, 4, 'a shell type');
}

function placeholder(name: string, oid: Oid, length = 4): Type {
  return valueless({ oid, name }, length, `type ${name}`);
}

const FIXED_LENGTH = [
  'any',
  'anyelement',
  'anynonarray',
  'anyenum',
  'anycompatible',
  'anycompatiblenonarray',
  'trigger',
  'event_trigger',
] as const;
const VARIABLE_LENGTH = [
  'anyarray',
  'anyrange',
  'anymultirange',
  'anycompatiblearray',
  'anycompatiblerange',
  'anycompatiblemultirange',
] as const;

const STRING = { ...PLAIN_STRING, kind: 'pseudo', category: 'P', length: -2 } as const;

export const PSEUDO_TYPES: readonly Type[] = [
  {
    ...STRING,
    oid: TYPE.unknown,
    name: 'unknown',
    category: 'X',
    compare: compareText,
    key: identityKey,
  },
  { ...STRING, oid: TYPE.cstring, name: 'cstring', array: TYPE.cstringArray },
  { ...STRING, oid: TYPE.void, name: 'void', length: 4, parse: () => '', format: () => '' },
  ...FIXED_LENGTH.map((name) => placeholder(name, TYPE[name])),
  ...VARIABLE_LENGTH.map((name) => placeholder(name, TYPE[name], -1)),
  placeholder('internal', TYPE.internal, 8),
  placeholder('pg_ddl_command', 32, 8),
  placeholder('language_handler', 2280),
  placeholder('fdw_handler', 3115),
  placeholder('index_am_handler', 325),
  placeholder('table_am_handler', 269),
  placeholder('tsm_handler', 3310),
];
