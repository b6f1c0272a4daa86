import { outputName } from '../../analyze/output-name.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { ownColumnsIn } from '../../catalog/references.js';
import {
  columnIndex,
  type Index,
  type KeyConstraint,
  type Relation,
} from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { MAX_IDENTIFIER_BYTES, truncateIdentifier } from '../../syntax/identifiers.js';
import { itemsOf, nodesAs, stringsOf, type IndexElem, type IndexStmt } from '../../syntax/nodes.js';
import { columnOf } from '../../tree/build.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { UNSUPPORTED_TYPES } from '../../types/unsupported-types.js';
import type { Oid } from '../../types/value.js';
import { isSystemColumn, tableAt } from '../lookup.js';
import { notify } from '../notices.js';
import { isVirtual } from '../relations/columns.js';
import { checkTablespace, setOptions } from '../relations/storage-options.js';
import {
  analyzeCondition,
  isImmutable,
  keyColumn,
  mapColumn,
  mapColumns,
} from '../relations/stored-expressions.js';
import {
  analyzeKey,
  keyClauseWritten,
  methodLacks,
  notImmutable,
  withExclusion,
} from './index-keys.js';
import { indexMethod } from './methods.js';

/** An index that has not been made yet. */
export interface IndexDefinition extends Pick<
  Index,
  'method' | 'keys' | 'include' | 'predicate' | 'unique' | 'nullsNotDistinct' | 'options' | 'parent'
> {
  readonly name?: string;
  /** The names of the index's own columns: the keys, and then the included columns. */
  readonly columnNames: readonly string[];
  readonly constraint?: Pick<
    KeyConstraint,
    'variant' | 'deferrable' | 'initiallyDeferred' | 'parent'
  >;
}

const MAX_INDEX_COLUMNS = 32;

export function analyzeIndex(
  cx: ExecutionContext,
  table: Relation,
  node: IndexStmt,
  constraint?: IndexDefinition['constraint'],
): IndexDefinition {
  const [elements, included] = [node.indexParams, node.indexIncludingParams].map((list) =>
    nodesAs(list, 'IndexElem'),
  );
  const predicate =
    node.whereClause && analyzeCondition(cx, table, node.whereClause, 'index predicate');
  const expressions = elements.map(
    ({ expr }) =>
      expr &&
      instantiate(analyzeExpression(cx, expr, { clause: 'index expression', relation: table })),
  );
  if (elements.length + included.length > MAX_INDEX_COLUMNS) {
    throw sqlError(
      'too_many_columns',
      `cannot use more than ${MAX_INDEX_COLUMNS} columns in an index`,
    );
  }
  checkTablespace(node.tableSpace);
  const method = methodFor(cx, node);
  if (predicate && !isImmutable(cx, predicate)) throw notImmutable('predicate');
  const options = setOptions(method, node.options);
  const column = (name: string): Expression => columnNamed(table, name, constraint !== undefined);
  const keys = elements.map((element, at) => {
    const key = analyzeKey(cx, method, element, expressions[at] ?? column(element.name!));
    return node.excludeOpNames
      ? withExclusion(cx, method, key, stringsOf(itemsOf(node.excludeOpNames[at])))
      : key;
  });
  const valueless = keys.find(({ expression }) =>
    UNSUPPORTED_TYPES.some(({ oid }) => oid === expression.type),
  );
  if (node.unique && valueless)
    throw unsupported(`a unique index on type ${cx.typeName(valueless.expression.type)}`);
  const include = included.map((element) => {
    if (element.expr)
      throw sqlError('feature_not_supported', 'expressions are not supported in included columns');
    const position = keyColumn(column(element.name!))!;
    const extra = keyClauseWritten(element);
    if (extra)
      throw sqlError('invalid_object_definition', `including column does not support ${extra}`);
    return position;
  });
  checkColumnsRead(table, [...ownColumnsIn([keys, predicate]), ...include], constraint);
  const columnNames = distinctColumnNames([...elements, ...included]);
  return {
    name: node.idxname,
    method,
    keys,
    include,
    predicate,
    unique: !!node.unique,
    nullsNotDistinct: node.nulls_not_distinct,
    options,
    columnNames,
    constraint,
  };
}

function methodFor(cx: ExecutionContext, node: IndexStmt): string {
  let name = node.accessMethod;
  if (name === 'rtree') {
    notify(cx, 'substituting access method "gist" for obsolete method "rtree"');
    name = 'gist';
  }
  const method = indexMethod(name);
  if (node.unique && !method.unique) throw methodLacks(name, 'unique indexes');
  if (node.indexIncludingParams?.length && !method.include)
    throw methodLacks(name, 'included columns');
  if (node.indexParams.length > 1 && !method.multicolumn)
    throw methodLacks(name, 'multicolumn indexes');
  if (node.excludeOpNames && !method.exclusion) throw methodLacks(name, 'exclusion constraints');
  return name;
}

function columnNamed(table: Relation, name: string, inConstraint: boolean): Expression {
  const position = columnIndex(table, name);
  if (position >= 0) return columnOf(OWN_ROW, position, table.columns[position]);
  if (!isSystemColumn(name))
    throw sqlError(
      'undefined_column',
      `column "${name}" ${inConstraint ? 'named in key ' : ''}does not exist`,
    );

  return columnOf(OWN_ROW, SYSTEM_COLUMN[name as keyof typeof SYSTEM_COLUMN], {
    type: systemColumnType(name),
    typmod: NO_TYPMOD,
  });
}

function systemColumnType(name: string): Oid {
  if (name === 'ctid') return TYPE.tid;
  if (name === 'tableoid') return TYPE.oid;
  return name.startsWith('x') ? TYPE.xid : TYPE.cid;
}

function checkColumnsRead(
  table: Relation,
  columns: readonly number[],
  constraint: IndexDefinition['constraint'],
): void {
  if (columns.some((column) => column < 0))
    throw sqlError('feature_not_supported', 'index creation on system columns is not supported');
  if (!columns.some((column) => isVirtual(table.columns[column]))) return;
  const keys = constraint?.variant === 'primaryKey' ? 'primary keys' : 'unique constraints';
  const what = constraint ? keys : 'indexes';
  throw sqlError('feature_not_supported', `${what} on virtual generated columns are not supported`);
}

function distinctColumnNames(elements: readonly IndexElem[]): string[] {
  const names: string[] = [];
  for (const element of elements) {
    const written = element.name ?? outputName(element.expr!);
    const base = written === '?column?' ? 'expr' : written;
    let name = base;
    for (let n = 1; names.includes(name); n++)
      name = `${truncateIdentifier(base, MAX_IDENTIFIER_BYTES - String(n).length)}${n}`;
    names.push(name);
  }
  return names;
}

/** The definition of an existing index, translated to another table with the same column names. */
export function definitionFor(
  cx: ExecutionContext,
  index: Index,
  target: Relation,
): IndexDefinition {
  const source = tableAt(cx, index.table);
  const { method, unique, nullsNotDistinct, options } = index;
  const key =
    index.constraint === undefined
      ? undefined
      : (cx.catalog.get('constraint', index.constraint) as KeyConstraint);
  return {
    method,
    unique,
    nullsNotDistinct,
    options,
    keys: mapColumns(source, target, index.keys),
    predicate: mapColumns(source, target, index.predicate),
    include: index.include.map((column) => mapColumn(source, target, column)),
    columnNames: index.columns.map(({ name }) => name),
    constraint: key && {
      variant: key.variant,
      deferrable: key.deferrable,
      initiallyDeferred: key.initiallyDeferred,
    },
  };
}
