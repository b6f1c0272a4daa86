import {
  displayName,
  findAll,
  fullName,
  isVisible,
  qualifiedName,
  requireSchema,
  schemaName,
} from '../../catalog/namespace.js';
import type { ObjectKind, ObjectOf } from '../../catalog/objects.js';
import type { Operator, Routine } from '../../catalog/routines.js';
import { formatType, routineSignature } from '../../catalog/type-names.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { isInvalidTypeName } from '../../syntax/type-text.js';
import { parseOid } from '../../types/integer.js';
import { TYPE } from '../../types/oids.js';
import { compareNatively, identityKey } from '../../types/ordering.js';
import { NO_TYPMOD, type Type } from '../../types/type.js';
import type { Int8, Oid } from '../../types/value.js';
import type { Context } from '../context.js';
import { cast, contextual, fn, relabel, type Family } from '../declare.js';
import {
  collationNamed,
  nameParts,
  onlyNamed,
  relationNamed,
  roleNamed,
  schemaNamed,
  typeNamed,
  withArguments,
  type Lookup,
} from './object-names.js';

/** An OID that reads and prints as an object's name. */
interface Alias {
  readonly name: keyof typeof TYPE;
  readonly array: Oid;
  readonly find: Lookup;
  /** The object's name, or undefined if there is no such object. */
  show(cx: Context, oid: Oid): string | undefined;
}

function shown<Kind extends ObjectKind>(
  kind: Kind,
  show: (cx: Context, object: ObjectOf<Kind>) => string,
): Alias['show'] {
  return (cx, oid) => {
    const object = cx.catalog.find(kind, oid);
    return object && show(cx, object);
  };
}

function isOnlyOne(cx: Context, { kind, name, oid }: Routine | Operator): boolean {
  const found = findAll(cx, kind, { name });
  return found.length === 1 && found[0].oid === oid;
}

function operatorName(cx: Context, object: Operator, isBare: boolean): string {
  return isBare ? object.name : `${quoteIdentifier(schemaName(cx, object.schema))}.${object.name}`;
}

function operatorSignature(cx: Context, object: Operator): string {
  const name = operatorName(cx, object, isVisible(cx, object));
  const left = object.left ? formatType(cx, object.left) : 'NONE';
  return `${name}(${left},${formatType(cx, object.right)})`;
}

const ALIASES: readonly Alias[] = [
  { name: 'regclass', array: 2210, find: relationNamed, show: shown('relation', displayName) },
  {
    name: 'regtype',
    array: 2211,
    find: typeNamed,
    show: shown('type', (cx, { oid }) => formatType(cx, oid)),
  },
  {
    name: 'regproc',
    array: 1008,
    find: onlyNamed('routine'),
    show: shown('routine', (cx, object) =>
      isOnlyOne(cx, object) ? quoteIdentifier(object.name) : fullName(cx, object),
    ),
  },
  {
    name: 'regprocedure',
    array: 2207,
    find: withArguments('routine'),
    show: shown('routine', routineSignature),
  },
  {
    name: 'regoper',
    array: 2208,
    find: onlyNamed('operator'),
    show: shown('operator', (cx, object) => operatorName(cx, object, isOnlyOne(cx, object))),
  },
  {
    name: 'regoperator',
    array: 2209,
    find: withArguments('operator'),
    show: shown('operator', operatorSignature),
  },
  {
    name: 'regnamespace',
    array: 4090,
    find: schemaNamed,
    show: shown('schema', (_, { name }) => quoteIdentifier(name)),
  },
  {
    name: 'regrole',
    array: 4097,
    find: roleNamed,
    show: shown('role', (_, { name }) => quoteIdentifier(name)),
  },
  {
    name: 'regcollation',
    array: 4192,
    find: collationNamed,
    show: shown('collation', displayName),
  },
];

function noObject({ name }: Alias): string {
  return name.startsWith('regoper') ? '0' : '-';
}

function find(alias: Alias, cx: Context, text: string): Oid | SqlError {
  if (text === noObject(alias)) return 0;
  return /^\d+$/.test(text) ? parseOid(text) : alias.find(cx, text);
}

export function found(result: Oid | SqlError): Oid {
  if (result instanceof SqlError) throw result;
  return result;
}

export const OBJECT_IDENTIFIER_TYPES: readonly Type<Oid>[] = ALIASES.map((alias) => ({
  oid: TYPE[alias.name],
  name: alias.name,
  array: alias.array,
  kind: 'base',
  category: 'N',
  length: 4,
  primitive: true,
  compare: compareNatively,
  key: identityKey,
  parse: (text, env) => found(find(alias, env as Context, text)),
  format: (oid, env) =>
    oid === 0 ? noObject(alias) : (alias.show(env as Context, oid) ?? String(oid)),
}));

/**
 * For `to_regclass` and its kin. A malformed name gives null, but the SQL parser's errors stand.
 */
function findQuietly(alias: Alias, cx: Context, text: string): Oid | null {
  if (text.trim() === '') return null;
  try {
    const result = find(alias, cx, text);
    return result instanceof SqlError ? null : result;
  } catch (error) {
    if (
      error instanceof SqlError &&
      (error.is('invalid_name') || error.is('invalid_text_representation'))
    )
      return null;
    if (isInvalidTypeName(error)) return null;
    throw error;
  }
}

function typmodIn(cx: Context, text: string): number | null {
  try {
    return cx.findType(text)?.typmod ?? null;
  } catch (error) {
    if (isInvalidTypeName(error)) return null;
    throw error;
  }
}

function int8ToOid(value: Int8): Oid {
  if (value < 0 || value > 0xffffffff)
    throw sqlError('numeric_value_out_of_range', 'OID out of range');
  return Number(value);
}

export function relationFromText(cx: Context, text: string): Oid {
  const { schema } = qualifiedName(cx, nameParts(text));
  if (schema !== undefined) requireSchema(cx, schema);
  return found(relationNamed(cx, text));
}

export const objectIdentifiers: Family = () => [
  ALIASES.map((alias) => [
    relabel('oid', alias.name, 'implicit'),
    relabel(alias.name, 'oid', 'implicit'),
    ['int2', 'int4'].map(
      (source) =>
        ({
          kind: 'cast',
          source,
          target: alias.name,
          context: 'implicit',
          signature: `${source}_to_${alias.name}(${source}) ${alias.name}`,
          native: { run: (value: number) => value >>> 0 },
        }) as const,
    ),
    {
      kind: 'cast',
      source: 'int8',
      target: alias.name,
      context: 'implicit',
      signature: `int8_to_${alias.name}(int8) ${alias.name}`,
      native: { run: int8ToOid },
    } as const,
    {
      kind: 'cast',
      source: alias.name,
      target: 'int4',
      context: 'assignment',
      signature: `${alias.name}_to_int4(${alias.name}) int4`,
      native: { run: (oid: Oid) => oid | 0 },
    } as const,
    relabel(alias.name, 'int8', 'assignment'),
    fn(
      `to_${alias.name}(text) ${alias.name} stable`,
      contextual((cx, text: string) => findQuietly(alias, cx, text)),
    ),
  ]),
  [
    ['regproc', 'regprocedure'],
    ['regoper', 'regoperator'],
  ].map(([a, b]) => [relabel(a, b, 'implicit'), relabel(b, a, 'implicit')]),
  cast('text', 'regclass', 'implicit', contextual(relationFromText), 'stable'),
  {
    kind: 'cast',
    source: 'varchar',
    target: 'regclass',
    context: 'implicit',
    signature: 'regclass(text) regclass stable',
  },
  fn('to_regtypemod(text) int4 stable', contextual(typmodIn)),
  fn(
    'format_type(oid, int4) text stable nonstrict',
    contextual((cx, oid: Oid | null, typmod: number | null) =>
      oid === null
        ? null
        : formatType(cx, oid, typmod === null ? undefined : Math.max(typmod, NO_TYPMOD)),
    ),
  ),
];
