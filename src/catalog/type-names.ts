import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { displayName, type Namespace } from './namespace.js';
import { inputTypes, type Routine } from './routines.js';

/** The SQL names of built-in types. `%` is where modifiers go. */
const SQL_NAMES = new Map<Oid, string>([
  [TYPE.bool, 'boolean'],
  [TYPE.int2, 'smallint'],
  [TYPE.int4, 'integer'],
  [TYPE.int8, 'bigint'],
  [TYPE.float4, 'real'],
  [TYPE.float8, 'double precision'],
  [TYPE.numeric, 'numeric%'],
  [TYPE.bpchar, 'character%'],
  [TYPE.varchar, 'character varying%'],
  [TYPE.bit, 'bit%'],
  [TYPE.varbit, 'bit varying%'],
  [TYPE.time, 'time% without time zone'],
  [TYPE.timetz, 'time% with time zone'],
  [TYPE.timestamp, 'timestamp% without time zone'],
  [TYPE.timestamptz, 'timestamp% with time zone'],
  [TYPE.interval, 'interval%'],
  [TYPE.json, 'json'],
]);

/**
 * As `format_type`. Passing NO_TYPMOD differs from passing no `typmod`: the name must then read
 * back without modifiers, which `character` and `bit` would not, as they imply a length of 1.
 */
export function formatType(cx: Namespace, oid: Oid, typmod?: number): string {
  const definition = cx.catalog.find('type', oid);
  if (!definition) return oid === 0 ? '-' : '???';
  if (definition.variant === 'array') return `${formatType(cx, definition.element, typmod)}[]`;
  const hasModifiers = typmod !== undefined && typmod !== NO_TYPMOD;
  const modifiers = hasModifiers
    ? (cx.catalog.type(oid).modifiers?.format(typmod) ?? `(${typmod})`)
    : '';
  const needsOwnName = typmod === NO_TYPMOD && (oid === TYPE.bpchar || oid === TYPE.bit);
  const sqlName = needsOwnName ? undefined : SQL_NAMES.get(oid);
  return sqlName?.replace('%', modifiers) ?? displayName(cx, definition) + modifiers;
}

/** As `regprocedure` prints it: `share(integer,text)`. */
export function routineSignature(cx: Namespace, routine: Routine): string {
  const name = displayName(cx, routine);
  const types = inputTypes(routine).map((type) => formatType(cx, type));
  return `${name}(${types.join(',')})`;
}
