import { fn, generic, type Family } from '../../builtins/declare.js';
import { unsupported } from '../../errors/sql-error.js';
import { relationKind } from '../relation-facts.js';
import { about } from './definitions.js';

function refuse(): never {
  throw unsupported('measuring storage');
}

/**
 * Rows are not laid out in pages here, so these functions answer only where the size does not
 * depend on the layout, and otherwise fail.
 */
export const sizeFunctions: Family = () => [
  about(
    'relation',
    [
      'pg_relation_size(regclass)',
      'pg_relation_size(regclass, text)',
      'pg_table_size(regclass)',
      'pg_total_relation_size(regclass)',
    ].map((call) => `${call} int8`),
    (cx, relation) => ('vcpI'.includes(relationKind(cx, relation)) ? 0 : refuse()),
  ),
  about('relation', 'pg_indexes_size(regclass) int8', ({ catalog }, { oid }) =>
    catalog.indexesOn(oid).length === 0 ? 0 : refuse(),
  ),
  ['database', 'tablespace'].map((noun) =>
    ['name', 'oid'].map((type) => fn(`pg_${noun}_size(${type}) int8 volatile`, refuse)),
  ),
  fn(
    'pg_column_size(any) int4 stable',
    generic(
      ({ argumentTypes: [{ length }] }) =>
        () =>
          length > 0 ? length : refuse(),
    ),
  ),
];
