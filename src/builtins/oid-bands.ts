import { FIRST_USER_OID } from '../catalog/objects.js';
import type { Oid } from '../types/value.js';

export interface OidBand {
  readonly first: Oid;
  /** The first OID that is not in the band. */
  readonly end: Oid;
}

/**
 * Where built-in objects are numbered when they do not have PostgreSQL's own OIDs, which are all
 * lower. The gap from 12300 to 14300 holds operator classes, `information_schema` and languages.
 * Nothing checks at run time: `test/catalog/oids.test.ts` fails if a band overflows or two objects
 * share an OID.
 */
export const OID_BANDS = {
  routine: { first: 7000, end: 11000 },
  operator: { first: 11000, end: 12300 },
  cast: { first: 14300, end: 14700 },
  relation: { first: 14700, end: 15000 },
  /** Each extension picks fixed OIDs here for its types and their arrays. */
  extensionType: { first: 15000, end: 15299 },
  collation: { first: 15299, end: 15500 },
  /** The row type of each system view, and its array type. */
  rowType: { first: 15500, end: FIRST_USER_OID },
} as const satisfies Record<string, OidBand>;
