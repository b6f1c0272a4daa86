/**
 * What can be derived from a typed expression: its volatility, its position in the text, its
 * collation and the columns that it makes.
 */
import type { Catalog } from '../catalog/catalog.js';
import { collationOf, inputCollation } from '../catalog/expression-collations.js';
import type { Column } from '../catalog/relations.js';
import { inputTypes, isOutput, type Volatility } from '../catalog/routines.js';
import type { ColumnType, Expression, FunctionCall } from '../tree/expression.js';
import type { Target } from '../tree/query.js';
import { isExpression, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { baseOf, NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import { bindPolymorphicTypes } from './polymorphism.js';
import { compositeColumns } from './scope-items.js';

export {
  collationOf,
  inputCollation,
  requireOneCollation,
} from '../catalog/expression-collations.js';
export { startOf } from '../tree/leftmost.js';
export { outputName } from './output-name.js';

/** Whether a type's text form depends on settings or on the catalog. */
export function hasStableText(catalog: Catalog, oid: Oid): boolean {
  const type = baseOf(catalog.type(oid));
  return (
    type.kind !== 'base' ||
    type.category === 'D' ||
    type.category === 'T' ||
    type.name.startsWith('reg') ||
    type.name === 'money'
  );
}

export function volatilityOf(catalog: Catalog, tree: unknown): Volatility {
  const seen = { immutable: false, stable: false, volatile: false };
  walk(tree, (node) => {
    if (node.kind === 'call' || node.kind === 'aggregate' || node.kind === 'window') {
      const { name, volatility, native } = catalog.get('routine', node.routine);
      // These two are only as stable as the text of what they join.
      const joinsText = native !== undefined && (name === 'anytextcat' || name === 'textanycat');
      if (!joinsText || node.args.some(({ type }) => hasStableText(catalog, type)))
        seen[volatility] = true;
    } else if (node.kind === 'cast' && node.method === 'text') {
      if (hasStableText(catalog, node.type) || hasStableText(catalog, node.arg.type))
        seen.stable = true;
    } else if (node.kind === 'currentOf' || (node.kind === 'select' && node.locks.length > 0))
      seen.volatile = true;
  });
  if (seen.volatile) return 'volatile';
  return seen.stable ? 'stable' : 'immutable';
}

export function columnTypeOf(catalog: Catalog, name: string, expression: Expression): ColumnType {
  const { type, typmod } = expression;
  const collation = collationOf(catalog, expression);
  return {
    name,
    type,
    typmod,
    collation: collation === catalog.type(type).collation ? undefined : collation,
    fields: type === TYPE.record ? recordFieldsOf(catalog, expression) : undefined,
  };
}

/** The type of a column that holds all of `values`, which must have one type. */
export function commonColumnOf(
  catalog: Catalog,
  name: string,
  values: readonly Expression[],
): ColumnType {
  const column = columnTypeOf(catalog, name, values[0]);
  const collation = inputCollation(catalog, values);
  const isOwn = collation !== 'conflicting' && collation !== catalog.type(column.type).collation;
  return { ...column, collation: isOwn ? collation : undefined };
}

export function columnsOf(catalog: Catalog, targets: readonly Target[]): ColumnType[] {
  return targets.map(({ name, expression }) => columnTypeOf(catalog, name, expression));
}

/**
 * The fields of a composite expression, dropped ones included. Returns `undefined` if the
 * expression is not composite, or is a record whose fields are known only at run time.
 */
export function recordFieldsOf(
  catalog: Catalog,
  expression: Expression,
): readonly Column[] | undefined {
  if (expression.type !== TYPE.record) return compositeColumns(catalog, expression.type);
  if ('fields' in expression) return expression.fields;
  if (expression.kind === 'row')
    return expression.args.map((arg, i) => columnTypeOf(catalog, expression.names[i], arg));
  if (expression.kind === 'subquery' && expression.mode === 'record')
    return columnsOf(catalog, expression.query.targets);
  return expression.kind === 'call' ? outputColumnsOf(catalog, expression) : undefined;
}

/** The columns that a call's OUT parameters make, if it has several. */
export function outputColumnsOf(catalog: Catalog, call: FunctionCall): ColumnType[] | undefined {
  const routine = catalog.get('routine', call.routine);
  const outputs = routine.parameters.filter(isOutput);
  if (outputs.length < 2) return undefined;
  const resolve = bindPolymorphicTypes(
    catalog,
    inputTypes(routine),
    call.args.map(({ type }) => type),
  );
  return outputs.map(({ name, type }, i) => ({
    name: name ?? `column${i + 1}`,
    type: resolve(type),
    typmod: NO_TYPMOD,
  }));
}

export function containsSetCall(tree: unknown): boolean {
  let found = false;
  walk(tree, (node) => {
    found ||= node.kind === 'call' && node.returnsSet === true;
    return !found && isExpression(node);
  });
  return found;
}
