import { atLocation, sqlError, unsupported } from '../errors/sql-error.js';
import { locationOf, stringsOf, type SortBy } from '../syntax/nodes.js';
import type { Expression } from '../tree/expression.js';
import type { SortKey } from '../tree/query.js';
import { COLLATION } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import type { AnalysisContext } from './analysis.js';
import { findOperator, requireComparable } from './operators.js';
import { requireOneCollation } from './properties.js';

export function sortKeyOf(cx: AnalysisContext, written: Expression, key: SortBy): SortKey {
  requireOneCollation(cx.catalog, [written]);
  let expression = written;
  let descending = key.sortby_dir === 'SORTBY_DESC';
  if (key.sortby_dir === 'SORTBY_USING') {
    const names = stringsOf(key.useOp);
    const location = locationOf(key);
    const operator = atLocation(location, () =>
      findOperator(cx, names, written.type, written.type),
    );
    const isBytewise = operator.name === '~<~' || operator.name === '~>~';
    if (!isBytewise && operator.comparison !== '<' && operator.comparison !== '>') {
      if (operator.name === '*<' || operator.name === '*>')
        throw unsupported(`ORDER BY ... USING ${operator.name}`, location);
      const hint = 'Ordering operators must be "<" or ">" members of btree operator families.';
      throw sqlError(
        'wrong_object_type',
        `operator ${names.at(-1)} is not a valid ordering operator`,
        { hint, location },
      );
    }
    if (isBytewise)
      expression = {
        kind: 'collate',
        arg: written,
        collation: COLLATION.c,
        type: written.type,
        typmod: NO_TYPMOD,
      };
    descending = operator.name.includes('>');
  } else requireComparable(cx, written, 'ordering');
  const nullsFirst =
    key.sortby_nulls === 'SORTBY_NULLS_FIRST' ||
    (descending && key.sortby_nulls !== 'SORTBY_NULLS_LAST');
  return { expression, descending, nullsFirst };
}
