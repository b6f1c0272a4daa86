/**
 * A system view has no indexes, but it may have keys: columns by whose values it finds rows without
 * making the rest.
 */
import { inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import type { SystemView } from '../../catalog/relations.js';
import { conjunctsOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { isFixedDuringScan } from '../dependence.js';
import type { KeyAccess } from './scan.js';

/**
 * Two values of these types are equal only if they are identical, unless a collation says
 * otherwise.
 */
const KEY_TYPES: readonly (Oid | undefined)[] = [TYPE.oid, TYPE.name, TYPE.text];
const ASSUMED_LIST_LENGTH = 3;

export interface KeyMatch {
  readonly access: KeyAccess;
  readonly rows: number;
}

/**
 * The search that finds the fewest rows, among those that find all the rows that meet the
 * conditions.
 */
export function matchKey(
  catalog: Catalog,
  id: SourceId,
  view: SystemView,
  conditions: readonly Expression[],
): KeyMatch | undefined {
  const searchesFor = (condition: Expression): KeyAccess[] => {
    if (condition.kind === 'logic' && condition.operator === 'or')
      return commonSearches(condition.args.map((arm) => conjunctsOf(arm).flatMap(searchesFor)));
    const isList = condition.kind === 'quantified' && condition.quantifier === 'any';
    const operands = equatedBy(catalog, isList ? condition.comparison : condition);
    if (!operands) return [];
    return (isList ? [operands] : [operands, operands.toReversed()]).flatMap(([operand, value]) => {
      const column = keyColumn(catalog, id, view, operand);
      if (column === undefined || !isFixedDuringScan(catalog, id, value)) return [];
      return [
        isList ? { column, values: [], lists: [value] } : { column, values: [value], lists: [] },
      ];
    });
  };
  let best: KeyMatch | undefined;
  for (const access of conditions.flatMap(searchesFor)) {
    const rows =
      view.keys![access.column] *
      (access.values.length + access.lists.length * ASSUMED_LIST_LENGTH);
    if (!best || rows < best.rows) best = { access, rows };
  }
  return best;
}

/** The name of the key whose value an expression is, if it is one. */
export function keyColumn(
  catalog: Catalog,
  id: SourceId,
  view: SystemView,
  operand: Expression,
): string | undefined {
  const bare = unconverted(catalog, operand);
  const name =
    bare.kind === 'column' && bare.source === id ? view.columns[bare.index]?.name : undefined;
  return name !== undefined && view.keys?.[name] !== undefined ? name : undefined;
}

/** Looks through the conversions that leave a value as it is. */
function unconverted(catalog: Catalog, node: Expression): Expression {
  if (node.kind === 'collate' || (node.kind === 'cast' && node.method === 'relabel'))
    return unconverted(catalog, node.arg);
  const isNameAsText =
    node.kind === 'call' &&
    (node.type === TYPE.text || node.type === TYPE.varchar) &&
    node.routine === catalog.builtins.cast(TYPE.name, node.type)?.routine;
  return isNameAsText ? unconverted(catalog, node.args[0]) : node;
}

/** The operands of an equality that holds only for identical values. */
function equatedBy(catalog: Catalog, condition: Expression): readonly Expression[] | undefined {
  if (condition.kind !== 'call' || !condition.operator || condition.operator >= FIRST_USER_OID)
    return undefined;
  const { comparison, left, right } = catalog.get('operator', condition.operator);
  if (comparison !== '=' || !KEY_TYPES.includes(left) || !KEY_TYPES.includes(right))
    return undefined;
  const collation = inputCollation(catalog, condition.args);
  if (collation === 'conflicting') return undefined;
  return !collation || catalog.get('collation', collation).deterministic
    ? condition.args
    : undefined;
}

/** For each key that every arm of an OR can be searched by, a search for the values of them all. */
function commonSearches(arms: readonly (readonly KeyAccess[])[]): KeyAccess[] {
  return arms[0].flatMap(({ column }) => {
    const searches = arms.map((arm) => arm.find((search) => search.column === column));
    if (!searches.every((search) => search !== undefined)) return [];
    return [
      {
        column,
        values: searches.flatMap(({ values }) => values),
        lists: searches.flatMap(({ lists }) => lists),
      },
    ];
  });
}
