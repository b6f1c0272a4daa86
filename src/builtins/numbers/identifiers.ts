import { sqlError } from '../../errors/sql-error.js';
import { invalidParameter, outOfRange } from '../../types/data-errors.js';
import { addWhole } from '../../types/integer.js';
import { wholeFromNumeric } from '../../types/numeric/conversions.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, operator, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { UNCHANGED } from './integers.js';

function ordered(
  type: string,
  prefix: string,
  extremesPrefix: string,
  comparisonName: string,
): Declarations {
  return [
    comparisons(prefix, type, type, { nativeOrder: true }),
    extremes(type, extremesPrefix),
    threeWayComparison(comparisonName, type),
  ];
}

function oidFromInt8(value: Int8): Int8 {
  if (value < 0 || value >= 2 ** 32) throw outOfRange('OID out of range');
  return value;
}

function movePosition(position: Int8, bytes: Numeric): Int8 {
  const moved = wholeFromNumeric(Numeric.of(position).add(bytes), 'pg_lsn');
  if (moved < 0 || moved >= 2 ** 64) throw invalidParameter('pg_lsn out of range');
  return moved;
}

function addToPosition(position: Int8, bytes: Numeric): Int8 {
  if (bytes.isNaN) throw sqlError('feature_not_supported', 'cannot add NaN to pg_lsn');
  return movePosition(position, bytes);
}

function subtractFromPosition(position: Int8, bytes: Numeric): Int8 {
  if (bytes.isNaN) throw sqlError('feature_not_supported', 'cannot subtract NaN from pg_lsn');
  return movePosition(position, bytes.negate());
}

/** Numbers that name things: objects, rows, transactions, commands and places in the log. */
export const numericIdentifiers: Family = () => [
  ordered('oid', 'oid', 'oid', 'btoidcmp'),
  ['int2', 'int4'].map((type) => cast(type, 'oid', 'implicit', (value: number) => value >>> 0)),
  cast('int8', 'oid', 'implicit', oidFromInt8),
  cast('oid', 'int4', 'assignment', (value: number) => value | 0),
  cast('oid', 'int8', 'assignment', UNCHANGED),

  ordered('tid', 'tid', 'tid', 'bttidcmp'),
  ordered('xid8', 'xid8', 'xid8_', 'xid8cmp'),
  cast('xid8', 'xid', 'explicit', (value: Int8) => Number(BigInt.asUintN(32, BigInt(value)))),
  operator('=', 'xideq(xid, xid) bool', (a: number, b: number) => a === b),
  operator('<>', 'xidneq(xid, xid) bool', (a: number, b: number) => a !== b),
  operator('=', 'xideqint4(xid, int4) bool', (a: number, b: number) => a === b >>> 0),
  operator('<>', 'xidneqint4(xid, int4) bool', (a: number, b: number) => a !== b >>> 0),
  operator('=', 'cideq(cid, cid) bool', (a: number, b: number) => a === b),

  ordered('pg_lsn', 'pg_lsn_', 'pg_lsn_', 'pg_lsn_cmp'),
  operator('-', 'pg_lsn_mi(pg_lsn, pg_lsn) numeric', (a: Int8, b: Int8) =>
    Numeric.of(addWhole(a, -b)),
  ),
  fn('pg_wal_lsn_diff(pg_lsn, pg_lsn) numeric', (a: Int8, b: Int8) => Numeric.of(addWhole(a, -b))),
  operator('+', 'pg_lsn_pli(pg_lsn, numeric) pg_lsn', addToPosition),
  operator('+', 'numeric_pl_pg_lsn(numeric, pg_lsn) pg_lsn', (bytes: Numeric, position: Int8) =>
    addToPosition(position, bytes),
  ),
  operator('-', 'pg_lsn_mii(pg_lsn, numeric) pg_lsn', subtractFromPosition),
  fn('pg_lsn(numeric) pg_lsn', (bytes: Numeric) => movePosition(0, bytes)),
];
