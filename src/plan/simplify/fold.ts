import { columnTypeOf, volatilityOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { constantOf } from '../../tree/build.js';
import type {
  Case,
  Choice,
  Constant,
  Expression,
  FunctionCall,
  Logic,
} from '../../tree/expression.js';
import { isNullConstant, type ConstantTraits } from '../../tree/open-literals.js';
import { isExpression, mapChildren, type TreeNode } from '../../tree/walk.js';
import { COLLATION, TYPE } from '../../types/oids.js';

/** What folding needs from the layers above it. */
export interface Folder {
  /** Computes an expression whose operands are all constants; nothing to leave it for run time. */
  evaluate(
    expression: Expression,
    operands: readonly Constant[],
    result: ConstantTraits,
  ): Constant | undefined;
  /** The folded body of a simple SQL function, to stand in place of its call. */
  inline(call: FunctionCall): Expression | undefined;
}

type Reshaper = (node: TreeNode) => TreeNode;

/**
 * Replaces immutable operations on constants by their results, and calls of simple SQL functions by
 * their bodies. `reshape` is given each statement, FROM item and subquery before it is folded.
 */
export function foldConstants<T>(catalog: Catalog, tree: T, folder: Folder, reshape?: Reshaper): T {
  const foldParts = (node: TreeNode): TreeNode => mapChildren(reshape?.(node) ?? node, foldNode);
  const foldNode = (node: TreeNode): TreeNode =>
    isExpression(node) ? fold(node) : foldParts(node);
  const foldOperands = (call: FunctionCall): FunctionCall => mapChildren(call, foldNode);

  function fold(node: Expression): Expression {
    switch (node.kind) {
      case 'constant':
      case 'column':
      case 'parameter':
        return node;
      case 'logic':
        return node.operator === 'not' ? computed(mapChildren(node, foldNode)) : foldLogic(node);
      case 'case':
        return foldCase(node);
      case 'choice':
        return node.operator === 'coalesce'
          ? foldCoalesce(node)
          : computed(mapChildren(node, foldNode));
      case 'distinct':
      case 'nullIf':
        return computed({ ...node, equality: foldOperands(node.equality) });
      case 'quantified':
        return { ...node, comparison: foldOperands(node.comparison) };
      case 'rowComparison':
        return { ...node, pairs: node.pairs.map(foldOperands) };
      case 'subquery':
        return foldParts(node) as Expression;
      case 'call':
        return foldCall(mapChildren(node, foldNode));
      default:
        return computed(mapChildren(node, foldNode));
    }
  }

  function foldCall(call: FunctionCall): Expression {
    if (call.returnsSet || call.type === TYPE.record) return call;
    const { strict, volatility, language } = catalog.get('routine', call.routine);
    if (strict && call.args.some(isNullConstant)) return constantOf(call.type, null, call.typmod);
    const result = volatility === 'immutable' ? computed(call) : call;
    return result === call && language === 'sql' ? (folder.inline(call) ?? call) : result;
  }

  function computed(node: Expression): Expression {
    const operands = operandsOf(node);
    if (!operands?.every((operand) => operand.kind === 'constant')) return node;
    const { collation } = columnTypeOf(catalog, '', node);
    const result = { type: node.type, typmod: node.typmod, location: undefined };
    return folder.evaluate(node, operands, collation ? { ...result, collation } : result) ?? node;
  }

  function operandsOf(node: Expression): readonly Expression[] | undefined {
    if (node.kind === 'array') return node.elements;
    if ('equality' in node)
      return volatilityOf(catalog, node) === 'immutable' && node.equality.routine < FIRST_USER_OID
        ? node.equality.args
        : undefined;
    if (node.kind === 'logic' || node.kind === 'choice' || node.kind === 'call') return node.args;
    if (node.kind === 'nullTest') return node.rowwise ? undefined : [node.arg];
    const isPure =
      node.kind === 'cast' &&
      node.method !== 'domain' &&
      node.method !== 'elements' &&
      volatilityOf(catalog, node) === 'immutable';
    return isPure ? [node.arg] : undefined;
  }

  function foldLogic(node: Logic): Expression {
    const decisive = node.operator === 'or';
    const args: Expression[] = [];
    for (const written of node.args) {
      const arg = fold(written);
      if (arg.kind !== 'constant' || arg.value === null) args.push(arg);
      else if (arg.value === decisive) return arg;
    }
    return args.length > 1 ? { ...node, args } : (args[0] ?? constantOf(TYPE.bool, !decisive));
  }

  function foldCase(node: Case): Expression {
    const subject = node.subject && fold(node.subject);
    const branches: Case['branches'][number][] = [];
    let { otherwise } = node;
    for (const { condition: written, result } of node.branches) {
      const condition = fold(
        subject?.kind === 'constant' ? withSubject(written, subject) : written,
      );
      if (condition.kind !== 'constant') branches.push({ condition, result: fold(result) });
      else if (condition.value === true) {
        otherwise = result;
        break;
      }
    }
    return branches.length > 0
      ? { ...node, subject, branches, otherwise: fold(otherwise) }
      : fold(otherwise);
  }

  function foldCoalesce(node: Choice): Expression {
    const args: Expression[] = [];
    for (const written of node.args) {
      const arg = fold(written);
      if (isNullConstant(arg)) continue;
      args.push(arg);
      if (arg.kind === 'constant') break;
    }
    return args.length > 1
      ? { ...node, args }
      : (args[0] ?? constantOf(node.type, null, node.typmod));
  }

  return mapChildren([tree], foldNode)[0];
}

/** The subject of a CASE is the first operand of each condition, beneath any conversions. */
export function withSubject(node: Expression, subject: Expression): Expression {
  if (node.kind === 'placeholder')
    return node.collation === undefined || node.collation === COLLATION.default ? subject : node;
  if (node.kind === 'cast') return { ...node, arg: withSubject(node.arg, subject) };
  return node.kind === 'call'
    ? { ...node, args: node.args.with(0, withSubject(node.args[0], subject)) }
    : node;
}
