import { isOutput } from '../../catalog/routines.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import {
  itemsOf,
  locationOf,
  nodeAs,
  nodesAs,
  stringsOf,
  type Node,
  type RangeFunction,
} from '../../syntax/nodes.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { newSourceId, type FunctionSource, type TableFunction } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { resolveUnknown } from '../coerce.js';
import { analyze } from '../expressions/expression.js';
import { nestedSetInFrom } from '../expressions/set-calls.js';
import { outputName } from '../output-name.js';
import { columnTypeOf, recordFieldsOf, startOf } from '../properties.js';
import { aliasFields, derivedItem } from '../scope-items.js';
import type { Scope, ScopeItem } from '../scope.js';
import { resolveCollation, resolveTypeName } from '../type-name.js';

const ORDINALITY: ColumnType = { name: 'ordinality', type: TYPE.int8, typmod: NO_TYPMOD };

/** A function in FROM as written, with its own column definition list. */
interface Written {
  readonly node: Node;
  readonly definitions: readonly Node[];
}

export function analyzeTableFunctions(scope: Scope, node: RangeFunction): ScopeItem {
  const written = node.functions.flatMap((pair) =>
    splitUnnest({ node: itemsOf(pair)[0], definitions: itemsOf(itemsOf(pair)[1]) }),
  );
  const expressions = scope.with({ clause: 'FROM function', lateralActive: true }, () =>
    written.map((each) => {
      const before = scope.lastSetCall;
      const expression = analyze(scope, each.node);
      if (scope.lastSetCall !== before && scope.lastSetCall !== expression)
        throw nestedSetInFrom(scope);
      return resolveUnknown(scope.cx, expression);
    }),
  );
  if (node.coldeflist) checkOuterDefinitions(node, node.coldeflist, written);
  const soleAlias = written.length === 1 ? node.alias?.aliasname : undefined;
  const functions = written.map((each, i) =>
    describe(
      scope,
      expressions[i],
      outputName(each.node),
      soleAlias,
      node.coldeflist ?? each.definitions,
    ),
  );
  const ordinality = node.ordinality ?? false;
  const source: FunctionSource = {
    kind: 'function',
    id: newSourceId(),
    functions,
    ordinality,
    lateral: node.lateral ?? false,
    ...aliasFields(node.alias),
  };
  const columns = [
    ...functions.flatMap((each) => each.columns),
    ...(ordinality ? [ORDINALITY] : []),
  ];
  const sole = functions.length === 1 && !ordinality ? functions[0] : undefined;
  const rowType =
    sole?.result === 'record' && sole.expression.type !== TYPE.record
      ? sole.expression.type
      : undefined;
  const item = derivedItem(source, outputName(written[0].node), columns, rowType);
  return sole?.result === 'scalar' ? { ...item, wholeRow: item.columns[0].expression } : item;
}

/** `unnest(a, b)` is `ROWS FROM (unnest(a), unnest(b))`. */
function splitUnnest(written: Written): Written[] {
  const call = nodeAs(written.node, 'FuncCall');
  const isPlain =
    call &&
    !call.func_variadic &&
    !call.agg_distinct &&
    !call.agg_order &&
    written.definitions.length === 0;
  if (!isPlain || stringsOf(call.funcname).join() !== 'unnest') return [written];
  if (!call.args || call.args.length < 2) return [written];
  const funcname = ['pg_catalog', 'unnest'].map((sval) => ({ String: { sval } }));
  return call.args.map((arg) => ({
    node: { FuncCall: { ...call, funcname, args: [arg] } },
    definitions: [],
  }));
}

function definitionError(definitions: readonly Node[], message: string, hint?: string): SqlError {
  return sqlError('syntax_error', message, {
    hint,
    location: locationOf(nodeAs(definitions[0], 'ColumnDef')),
  });
}

/** Checks a column definition list that follows the alias, outside any ROWS FROM. */
function checkOuterDefinitions(
  { is_rowsfrom, ordinality }: RangeFunction,
  definitions: readonly Node[],
  written: readonly Written[],
): void {
  const refuse = (message: string, hint?: string): SqlError =>
    definitionError(definitions, message, hint);
  if (written.length > 1 && is_rowsfrom) {
    throw refuse(
      'ROWS FROM() with multiple functions cannot have a column definition list',
      'Put a separate column definition list for each function inside ROWS FROM().',
    );
  }
  if (written.length > 1) {
    throw refuse(
      'UNNEST() with multiple arguments cannot have a column definition list',
      'Use separate UNNEST() calls inside ROWS FROM(), and attach a column definition list to each one.',
    );
  }
  if (ordinality)
    throw refuse(
      'WITH ORDINALITY cannot be used with a column definition list',
      'Put the column definition list inside ROWS FROM().',
    );
  if (written[0].definitions.length > 0)
    throw refuse('multiple column definition lists are not allowed for the same function');
}

function describe(
  scope: Scope,
  expression: Expression,
  name: string,
  alias: string | undefined,
  definitions: readonly Node[],
): TableFunction {
  const { cx } = scope;
  const fields = recordFieldsOf(cx.catalog, expression);
  const isRecord = expression.type === TYPE.record;
  if (definitions.length > 0) {
    if (isRecord && !fields)
      return { expression, columns: definedColumns(scope, definitions), result: 'defined record' };
    if (!fields)
      throw definitionError(
        definitions,
        'a column definition list is only allowed for functions returning "record"',
      );
    throw definitionError(
      definitions,
      `a column definition list is redundant for a function ${isRecord ? 'with OUT parameters' : 'returning a named composite type'}`,
    );
  }
  if (fields)
    return {
      expression,
      columns: fields.map((field) => ({ ...columnTypeOnly(field), dropped: field.dropped })),
      result: 'record',
    };
  const location = startOf(expression);
  if (isRecord)
    throw sqlError(
      'syntax_error',
      'a column definition list is required for functions returning "record"',
      { location },
    );
  if (
    cx.type(expression.type).kind === 'pseudo' &&
    expression.type !== TYPE.void &&
    expression.type !== TYPE.cstring
  ) {
    throw sqlError(
      'datatype_mismatch',
      `function "${name}" in FROM has unsupported return type ${cx.typeName(expression.type)}`,
      { location },
    );
  }
  const output =
    expression.kind === 'call'
      ? cx.catalog.get('routine', expression.routine).parameters.find(isOutput)
      : undefined;
  return {
    expression,
    columns: [columnTypeOf(cx.catalog, output?.name ?? alias ?? name, expression)],
    result: 'scalar',
  };
}

function columnTypeOnly({ name, type, typmod, collation, fields }: ColumnType): ColumnType {
  return { name, type, typmod, collation, fields };
}

function definedColumns({ cx }: Scope, definitions: readonly Node[]): ColumnType[] {
  const columns = nodesAs(definitions, 'ColumnDef').map(({ colname, typeName, collClause }) => ({
    name: colname!,
    ...resolveTypeName(cx, typeName!),
    collation:
      collClause && resolveCollation(cx, stringsOf(collClause.collname), locationOf(collClause)),
  }));
  for (const [i, { name, type }] of columns.entries()) {
    if (columns.findIndex((other) => other.name === name) < i)
      throw sqlError('duplicate_column', `column name "${name}" specified more than once`);
    if (cx.type(type).kind === 'pseudo' && type !== TYPE.record && type !== TYPE.recordArray) {
      throw sqlError(
        'invalid_table_definition',
        `column "${name}" has pseudo-type ${cx.typeName(type)}`,
      );
    }
  }
  return columns;
}
