import type { Catalog } from '../../catalog/catalog.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { walk } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';

/**
 * Values are immutable, but a variable that holds the only reference to an array may change it in place unseen. It
 * becomes the owner by copying at its first write, and stops being one whenever SQL might keep the array.
 */
export interface ArrayUpdate {
  readonly operation: 'set' | 'append' | 'concatenate';
  /** Any subscripts, then the value. */
  readonly operands: readonly Expression[];
}

/** Recognises `a[i] := x` and `a := a || x`, where `a` is the given parameter. */
export function arrayUpdateOf(catalog: Catalog, value: Expression, parameter: number): ArrayUpdate | undefined {
  const isTarget = (each: Expression): boolean =>
    each.kind === 'parameter' && each.index === parameter && each.type === value.type;
  if (catalog.type(value.type).kind !== 'array') return undefined;
  if (value.kind === 'subscript' && value.value && !value.slice && isTarget(value.container)) {
    const subscripts = value.subscripts.map(({ upper }) => upper!);
    return readsOldValue(value.value) ? undefined : { operation: 'set', operands: [...subscripts, value.value] };
  }
  if (value.kind !== 'call' || value.args.length !== 2 || !isTarget(value.args[0])) return undefined;
  const { name, language } = catalog.get('routine', value.routine);
  const operation = name === 'array_append' ? 'append' : name === 'array_cat' ? 'concatenate' : undefined;
  return operation && language === 'internal' ? { operation, operands: [value.args[1]] } : undefined;
}

function readsOldValue(value: Expression): boolean {
  if (value.kind === 'cast') return readsOldValue(value.arg);
  if (value.kind === 'fieldStore') return readsOldValue(value.record);
  return value.kind === 'subscript' ? readsOldValue(value.container) : value.kind === 'placeholder';
}

/** The parameters whose values may outlast the evaluation of a tree, or become part of its result. */
export function retainedParameters(catalog: Catalog, tree: unknown): Set<number> {
  const onlyRead = new Set<Expression>();
  const retained = new Set<number>();
  walk(tree, (node) => {
    if (node.kind === 'parameter' && !onlyRead.has(node)) retained.add(node.index);
    else if (node.kind === 'subscript' && !node.slice && !node.value) onlyRead.add(node.container);
    else if (node.kind === 'nullTest') onlyRead.add(node.arg);
    else if (node.kind === 'call' && keepsNoArgument(catalog, node)) for (const arg of node.args) onlyRead.add(arg);
  });
  return retained;
}

function keepsNoArgument(catalog: Catalog, call: FunctionCall): boolean {
  const { language, volatility } = catalog.get('routine', call.routine);
  const isScalar = baseOf(catalog.type(call.type)).kind === 'base' && call.type !== TYPE.refcursor;
  return isScalar && (language === 'internal' || volatility !== 'volatile');
}
