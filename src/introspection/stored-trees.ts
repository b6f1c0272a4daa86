import type { Context } from '../builtins/context.js';
import type { CatalogObject } from '../catalog/objects.js';
import { ownColumnsIn } from '../catalog/references.js';
import type { Table } from '../catalog/relations.js';
import { withoutCollation } from '../deparse/definitions/indexes.js';
import { partitionBoundText } from '../deparse/definitions/partitions.js';
import { expressionText } from '../deparse/index.js';
import { sqlError } from '../errors/sql-error.js';
import type { Expression } from '../tree/expression.js';
import type { Oid } from '../types/value.js';

type Part =
  'default' | 'check' | 'keys' | 'predicate' | 'bound' | 'using' | 'withCheck' | 'when' | 'query';

/**
 * A `pg_node_tree` value. PostgreSQL's holds a serialised expression. Ours only says where the
 * catalog keeps the expression, so that `pg_get_expr` can look it up.
 */
export function storedTree(part: Part, oid: Oid, column = 0): string {
  return `{STORED :part ${part} :oid ${oid} :column ${column}}`;
}

/** The keys that are not plain columns, of an index, a partitioned table or a statistics object. */
export function computedKeys(keys: readonly Expression[]): Expression[] {
  return keys.map(withoutCollation).filter(({ kind }) => kind !== 'column');
}

function expressionsOf(
  object: CatalogObject,
  part: Part,
  column: number,
): readonly (Expression | undefined)[] {
  switch (object.kind) {
    case 'relation': {
      if (part === 'default')
        return [object.columns[column].default ?? object.columns[column].generated?.expression];
      if (object.variant === 'table') return computedKeys(object.partitionKey?.keys ?? []);
      if (object.variant !== 'index') return [];
      return part === 'keys'
        ? computedKeys(object.keys.map(({ expression }) => expression))
        : [object.predicate];
    }
    case 'constraint':
      return object.variant === 'check' ? [object.expression] : [];
    case 'policy':
      return [part === 'using' ? object.using : object.withCheck];
    case 'type':
      return object.variant === 'domain' ? [object.default] : [];
    case 'routine':
      return object.parameters.map((parameter) => parameter.default);
    case 'statistics':
      return computedKeys(object.expressions);
    default:
      return [];
  }
}

/** As `pg_get_expr`. */
export function storedTreeText(
  cx: Context,
  tree: string,
  relationOid: Oid,
  pretty = false,
): string | null {
  const [, part, oid, column] = /:part (\w+) :oid (\d+) :column (\d+)/.exec(tree) ?? [];
  if (part === undefined)
    throw sqlError('feature_not_supported', 'cannot accept a value of type pg_node_tree');
  const object = cx.catalog.object(Number(oid));
  const relation = cx.catalog.find('relation', relationOid);
  if (!object || (relationOid !== 0 && !relation)) return null;
  if (part === 'query')
    throw sqlError('invalid_parameter_value', 'input is a query rather than an expression');
  if (part === 'when')
    throw sqlError(
      'invalid_parameter_value',
      'expression contains variables of more than one relation',
    );
  if (part === 'bound')
    return (object as Table).partitionOf ? partitionBoundText(cx, object as Table) : null;
  const expressions = expressionsOf(object, part as Part, Number(column)).filter(
    (each) => each !== undefined,
  );
  if (!relation && ownColumnsIn(expressions).length > 0)
    throw sqlError('invalid_parameter_value', 'expression contains variables');
  const options = { relation, pretty, parameterNames: ['VALUE'] };
  return (
    expressions.map((expression) => expressionText(cx, expression, options)).join(', ') || null
  );
}
