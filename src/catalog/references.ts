import type { Expression } from '../tree/expression.js';
import {
  OLD_ROW,
  OWN_ROW,
  sourcesOf,
  type FunctionSource,
  type Query,
  type SourceId,
} from '../tree/query.js';
import { findExpression, sameTree, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import type { CatalogObject } from './objects.js';

/** An object, one of a relation's columns, or that column's default. */
export interface Address {
  readonly oid: Oid;
  readonly column?: number;
  readonly isDefault?: boolean;
}

/** The object that another one refers to. Dependencies keep it from being dropped first. */
export function requireObject(catalog: Catalog, oid: Oid): CatalogObject {
  const object = catalog.object(oid);
  if (!object) throw new Error(`the catalog has no object ${oid}`);
  return object;
}

/** Constants of these types name an object. */
const OBJECT_IDENTIFIER_TYPES: readonly Oid[] = [
  TYPE.regclass,
  TYPE.regtype,
  TYPE.regproc,
  TYPE.regprocedure,
  TYPE.regoper,
  TYPE.regoperator,
  TYPE.regnamespace,
  TYPE.regcollation,
];

/**
 * Every object and column that a stored tree mentions, with repeats. `owner` is the relation that
 * OWN_ROW and OLD_ROW are rows of.
 */
export function referencesIn(catalog: Catalog, tree: unknown, owner?: Oid): Address[] {
  const relations = new Map<SourceId, Oid | undefined>([
    [OWN_ROW, owner],
    [OLD_ROW, owner],
  ]);
  walk(tree, (node) => {
    if (node.kind === 'relation') relations.set(node.id, node.relation);
  });
  const references: Address[] = [];
  const add = (oid: Oid | undefined, column?: number): void => {
    if (oid !== undefined) references.push({ oid, column });
  };
  const addField = (recordType: Oid, index: number): void => {
    let type = catalog.find('type', recordType);
    while (type?.variant === 'domain') type = catalog.find('type', type.base);
    if (type?.variant === 'composite') add(type.relation, index);
  };
  walk(tree, (node) => {
    switch (node.kind) {
      case 'relation':
        return add(node.relation);
      case 'column':
        return add(relations.get(node.source), node.index < 0 ? undefined : node.index);
      case 'constant':
        if (node.value !== null && OBJECT_IDENTIFIER_TYPES.includes(node.type))
          add(node.value as Oid);
        return add(node.type);
      case 'call':
        return add(node.operator ?? node.routine);
      case 'aggregate':
      case 'window':
        return add(node.routine);
      case 'cast':
      case 'row':
      case 'parameter':
        return add(node.type);
      case 'collate':
        return add(node.collation);
      case 'field':
      case 'fieldStore':
        return addField(node.record.type, node.index);
      case 'function':
        for (const { expression, columns, result } of node.functions) {
          if (result === 'defined record') columns.forEach(({ type }) => add(type));
          else if (result === 'record')
            columnsRead(tree, node, expression).forEach((index) =>
              addField(expression.type, index),
            );
        }
        return;
      case 'select':
        return primaryKeysReliedOn(catalog, node).forEach((oid) => add(oid));
      case 'insert':
        add(node.onConflict?.constraint);
        return node.assignments.forEach(({ column }) => add(node.target.relation, column));
      case 'update':
        return node.changes.assignments.forEach(({ column }) => add(node.target.relation, column));
      default:
        return;
    }
  });
  return references;
}

/** The fields of one function's result that a tree reads through the function's source. */
function columnsRead(tree: unknown, source: FunctionSource, call: Expression): number[] {
  const at = source.functions.findIndex(({ expression }) => expression === call);
  const first = source.functions
    .slice(0, at)
    .reduce((width, { columns }) => width + columns.length, 0);
  const fields: number[] = [];
  walk(tree, (node) => {
    if (node.kind === 'column' && node.source === source.id) fields.push(node.index - first);
  });
  return fields.filter((field) => field >= 0 && field < source.functions[at].columns.length);
}

/**
 * The primary keys that a grouped query depends on: it may read an ungrouped column only because it
 * groups by the primary key of that column's table.
 */
function primaryKeysReliedOn(catalog: Catalog, query: Query): Oid[] {
  const { grouping } = query;
  if (!grouping) return [];
  const ungrouped = new Set<SourceId>();
  walk([query.targets, query.orderBy, grouping.having], (node) => {
    if (node.kind === 'aggregate' || grouping.keys.some((key) => sameTree(key, node))) return false;
    if (node.kind === 'column') ungrouped.add(node.source);
    return true;
  });
  return query.from
    .flatMap(sourcesOf)
    .flatMap((source) =>
      source.kind === 'relation' && ungrouped.has(source.id)
        ? catalog.constraintsOn(source.relation)
        : [],
    )
    .filter(({ variant }) => variant === 'primaryKey')
    .map(({ oid }) => oid);
}

/** The positions of the columns of its own row that a stored expression reads, each once. */
export function ownColumnsIn(tree: unknown): number[] {
  const columns = new Set<number>();
  walk(tree, (node) => {
    if (node.kind === 'column' && node.source === OWN_ROW) columns.add(node.index);
  });
  return [...columns];
}

export function readsWholeRow(tree: unknown): boolean {
  return findExpression(tree, ({ kind }) => kind === 'wholeRow') !== undefined;
}
