/* The keys of indexes and of partitioning, and whether an operand of a query is one of them. */
import { collationOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import { indexedType } from '../../catalog/index-methods.js';
import { columnMap } from '../../catalog/partitions.js';
import type { Index, Relation } from '../../catalog/relations.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW, type SourceId } from '../../tree/query.js';
import { rewrite, sameTree } from '../../tree/walk.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { compareText } from '../../types/text.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { Planner } from '../planner.js';

/** The operator classes that may be given to a key of another type, and compare it as their own. */
const CLASS_TYPES: ReadonlyMap<string | undefined, Oid> = new Map([
  ['text_ops', TYPE.text],
  ['text_pattern_ops', TYPE.text],
  ['varchar_ops', TYPE.text],
  ['varchar_pattern_ops', TYPE.text],
  ['bpchar_ops', TYPE.bpchar],
  ['bpchar_pattern_ops', TYPE.bpchar],
]);

/** A key as the type that its operator class compares. */
export function classedKey(key: Expression, operatorClass: string | undefined): Expression {
  const type = CLASS_TYPES.get(operatorClass);
  return type === undefined || type === indexedType(key.type) ? key : relabelled(key, type);
}

export function relabelled(arg: Expression, type: Oid): Expression {
  return { kind: 'cast', method: 'relabel', explicit: false, arg, type, typmod: NO_TYPMOD };
}

/** An index, with its expressions as a scan would write them. */
export interface IndexInScan {
  readonly index: Index;
  readonly keys: readonly Expression[];
  readonly predicate: Expression | undefined;
}

export function indexInScan(
  planner: Planner,
  index: Index,
  table: Relation,
  id: SourceId,
): IndexInScan {
  const owner = index.table === table.oid ? table : planner.cx.catalog.get('relation', index.table);
  const inScan = storedInScan(planner, owner, table, id);
  return {
    index,
    keys: index.keys.map((key) => classedKey(inScan(key.expression), key.operatorClass)),
    predicate: index.predicate && inScan(index.predicate),
  };
}

/** Rewrites what is stored with `owner`, a table or a partition of it, for a scan of `table`. */
export function storedInScan(
  planner: Planner,
  owner: Relation,
  table: Relation,
  source: SourceId,
): (stored: Expression) => Expression {
  const positions = owner === table ? undefined : columnMap(table, owner);
  const moved = (node: Expression): Expression | undefined => {
    if (node.kind === 'wholeRow' && owner === table) return { ...node, source };
    if (node.kind !== 'column' || node.source !== OWN_ROW) return undefined;
    return { ...node, source, index: positions?.[node.index] ?? node.index };
  };
  return (stored) => moved(stored) ?? planner.simplify(rewrite(stored, moved));
}

/** An expression without what changes how its values compare, but not the values. */
export function bare(expression: Expression): Expression {
  const isLabel =
    expression.kind === 'collate' ||
    (expression.kind === 'cast' && expression.method === 'relabel');
  return isLabel ? bare(expression.arg) : expression;
}

/** Whether two expressions have the same values. They may still compare them differently. */
export function isSameOperand(one: Expression, other: Expression): boolean {
  const a = bare(one);
  const b = bare(other);
  if (a.kind === 'column' && b.kind === 'column')
    return a.source === b.source && a.index === b.index;
  return a.kind === b.kind && sameTree(a, b);
}

/** The rules that a comparison or a sort goes by. */
export interface Ordering {
  readonly type: Oid;
  readonly collation: Oid | 'conflicting' | undefined;
}

export function orderingOf(catalog: Catalog, expression: Expression): Ordering {
  return { type: expression.type, collation: collationOf(catalog, expression) };
}

function isSameTypeOrder(catalog: Catalog, a: Oid, b: Oid): boolean {
  return a === b || catalog.type(a).compare === catalog.type(b).compare;
}

export function sortAlike(catalog: Catalog, a: Ordering, b: Ordering): boolean {
  if (!isSameTypeOrder(catalog, a.type, b.type)) return false;
  return a.collation === b.collation || (isByCodePoint(catalog, a) && isByCodePoint(catalog, b));
}

/** Collations that tell all different strings apart agree on which are equal. */
export function equateAlike(catalog: Catalog, a: Ordering, b: Ordering): boolean {
  if (!isSameTypeOrder(catalog, a.type, b.type)) return false;
  return (
    a.collation === b.collation || (isDeterministic(catalog, a) && isDeterministic(catalog, b))
  );
}

export function isDeterministic(catalog: Catalog, { collation }: Ordering): boolean {
  if (collation === undefined || collation === COLLATION.default) return true;
  return collation !== 'conflicting' && catalog.get('collation', collation).deterministic;
}

/** Whether the values are strings, and sort as their code points do. */
export function isByCodePoint(catalog: Catalog, ordering: Ordering): boolean {
  const isString = baseOf(catalog.type(ordering.type)).compare === compareText;
  return isString && collatorFor(catalog, ordering.collation) === undefined;
}
