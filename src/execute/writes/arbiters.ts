import { collationOf } from '../../analyze/properties.js';
import type { Index, Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { implies } from '../../plan/access/implication.js';
import { conjunctsOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW, type OnConflict, type SourceId } from '../../tree/query.js';
import { instantiate, sameTree } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { fold } from '../evaluate.js';
import { isExclusion } from './keys.js';

/** The indexes whose conflicts an ON CONFLICT clause handles, or `undefined` for all of them. */
export function inferArbiters(
  cx: ExecutionContext,
  table: Relation,
  source: SourceId,
  { keys, predicate, constraint }: OnConflict,
  isUpdate: boolean,
): Oid[] | undefined {
  const { catalog } = cx;
  if (constraint) {
    const named = catalog.get('constraint', constraint);
    if (!('index' in named) || named.variant === 'foreignKey')
      throw sqlError(
        'wrong_object_type',
        'constraint in ON CONFLICT clause has no associated index',
      );
    if (isUpdate && isExclusion(catalog.get('relation', named.index) as Index)) {
      throw sqlError(
        'wrong_object_type',
        'ON CONFLICT DO UPDATE not supported with exclusion constraints',
      );
    }
    return [named.index];
  }
  if (!keys) return undefined;
  const withoutCollation = (key: Expression): Expression =>
    key.kind === 'collate' ? key.arg : key;
  const isKey = (written: Expression, own: Expression): boolean =>
    sameTree(fold(cx, withoutCollation(written)), fold(cx, withoutCollation(own))) &&
    (written.kind !== 'collate' || written.collation === collationOf(catalog, own));
  const arbiters = catalog.indexesOn(table.oid).filter((index) => {
    const own = instantiate(
      { keys: index.keys.map(({ expression }) => expression), predicate: index.predicate },
      new Map([[OWN_ROW, source]]),
    );
    const isCovered =
      !own.predicate || implies(catalog, conjunctsOf(fold(cx, predicate)), fold(cx, own.predicate));
    const sameKeys =
      keys.every((key) => own.keys.some((each) => isKey(key, each))) &&
      own.keys.every((each) => keys.some((key) => isKey(key, each)));
    return index.unique && !index.invalid && !isExclusion(index) && sameKeys && isCovered;
  });
  if (arbiters.length > 0) return arbiters.map(({ oid }) => oid);
  throw sqlError(
    'invalid_column_reference',
    'there is no unique or exclusion constraint matching the ON CONFLICT specification',
  );
}
