import { fn, type Family } from '../../builtins/declare.js';
import { nameIn } from '../../builtins/signature.js';
import { unsupported } from '../../errors/sql-error.js';

/**
 * Clients tell the kinds of type apart by comparing columns such as `typinput` with the names of
 * these functions, so they must exist. They cannot be called.
 */
const SIGNATURES = [
  'array_in(cstring, oid, int4) anyarray',
  'array_recv(internal, oid, int4) anyarray',
  'array_subscript_handler(internal) internal',
  'record_in(cstring, oid, int4) record',
  'record_recv(internal, oid, int4) record',
  'enum_in(cstring, oid) anyenum',
  'domain_in(cstring, oid, int4) any',
  'range_in(cstring, oid, int4) anyrange',
  'multirange_in(cstring, oid, int4) anymultirange',
];

export const typeSupportFunctions: Family = () =>
  SIGNATURES.map((signature) =>
    fn(`${signature} stable`, () => {
      throw unsupported(`calling ${nameIn(signature)}`);
    }),
  );
