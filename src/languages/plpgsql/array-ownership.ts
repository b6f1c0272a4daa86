import { volatilityOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { ExecutionContext } from '../../execute/context.js';
import { fold } from '../../execute/evaluate.js';
import type { Expression } from '../../tree/expression.js';
import { mapChildren, walk } from '../../tree/walk.js';
import { baseOf } from '../../types/type.js';

/**
 * Values are immutable, but a variable that holds the only reference to an array may change it in
 * place unseen. It becomes the owner by copying at its first write, and stops being one whenever
 * SQL might keep the array.
 */
export interface ArrayUpdate {
  readonly operation: 'set' | 'append' | 'concatenate';
  /** Any subscripts, then the value. */
  readonly operands: readonly Expression[];
}

/** Recognises `a[i] := x` and `a := a || x`, where `a` is the given parameter. */
export function arrayUpdateOf(
  catalog: Catalog,
  value: Expression,
  parameter: number,
): ArrayUpdate | undefined {
  const isTarget = (each: Expression): boolean =>
    each.kind === 'parameter' && each.index === parameter && each.type === value.type;
  if (catalog.type(value.type).kind !== 'array') return undefined;
  if (value.kind === 'subscript' && value.value && !value.slice && isTarget(value.container)) {
    const subscripts = value.subscripts.map(({ upper }) => upper!);
    const element = withOldElement(value.value, { ...value, value: undefined });
    const mayRepeatSubscripts =
      element === value.value || volatilityOf(catalog, subscripts) !== 'volatile';
    return mayRepeatSubscripts
      ? { operation: 'set', operands: [...subscripts, element] }
      : undefined;
  }
  if (value.kind !== 'call' || value.args.length !== 2 || !isTarget(value.args[0]))
    return undefined;
  const { name, language } = catalog.get('routine', value.routine);
  if (language !== 'internal') return undefined;
  if (name === 'array_append') return { operation: 'append', operands: [value.args[1]] };
  if (name === 'array_cat') return { operation: 'concatenate', operands: [value.args[1]] };
  return undefined;
}

/**
 * In `a[i].f := x` the new element is made from the old one, so this puts `old` where `value` has a
 * placeholder for it. Returns `value` itself if there is no placeholder.
 */
function withOldElement(value: Expression, old: Expression): Expression {
  const inner = containerOf(value);
  if (!inner)
    return value.kind === 'placeholder'
      ? { ...old, type: value.type, typmod: value.typmod }
      : value;
  return mapChildren(value, (child) => (child === inner ? withOldElement(inner, old) : child));
}

/** What evaluating a tree may do with its parameters' values, besides reading them. */
export interface ParameterUses {
  /** These may outlast the evaluation, or become part of its result. */
  readonly retained: ReadonlySet<number>;
  /**
   * These go to a user's routine that gives a scalar. Whatever its volatility, it could keep one in a
   * row or a cursor, but not without adding to the transaction's undo log.
   */
  readonly lent: ReadonlySet<number>;
}

export function parameterUses(catalog: Catalog, tree: unknown): ParameterUses {
  const onlyRead = new Set<Expression>();
  const retained = new Set<number>();
  const lent = new Set<number>();
  walk(tree, (node) => {
    if (node.kind === 'parameter' && !onlyRead.has(node)) retained.add(node.index);
    else if (node.kind === 'subscript' && !node.slice && !node.value) onlyRead.add(node.container);
    else if (node.kind === 'nullTest') onlyRead.add(node.arg);
    else if (node.kind === 'call' && baseOf(catalog.type(node.type)).kind === 'base') {
      const isBuiltIn = catalog.get('routine', node.routine).language === 'internal';
      for (const arg of node.args) {
        onlyRead.add(arg);
        if (!isBuiltIn && arg.kind === 'parameter') lent.add(arg.index);
      }
    }
  });
  return { retained, lent };
}

/**
 * Whether nothing else can refer to an expression's result. A call that is folded gives the same
 * array every time.
 */
export function makesNewArray(cx: ExecutionContext, expression: Expression): boolean {
  const isFill = (node: Expression): boolean => {
    const routine = node.kind === 'call' ? cx.catalog.get('routine', node.routine) : undefined;
    return routine?.language === 'internal' && routine.name === 'array_fill';
  };
  return isFill(expression) && isFill(fold(cx, expression, false));
}

/** The operand that one step of a nested assignment converts or updates. */
function containerOf(value: Expression): Expression | undefined {
  if (value.kind === 'cast') return value.arg;
  if (value.kind === 'fieldStore') return value.record;
  return value.kind === 'subscript' ? value.container : undefined;
}
