import type { VariableResolver } from '../../analyze/analysis.js';
import { coerce, coerceToBoolean } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { isVisible, schemaName } from '../../catalog/namespace.js';
import type { Relation } from '../../catalog/relations.js';
import type { Operator, Routine } from '../../catalog/routines.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { A_Expr_Kind, Node } from '../../syntax/nodes.js';
import { columnOf, placeholderOf } from '../../tree/build.js';
import type { Case, Expression, FunctionCall } from '../../tree/expression.js';
import { instantiate, mapChildren } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import { requireCollatable } from '../relations/columns.js';
import { withoutPositions } from '../relations/stored-expressions.js';

/**
 * Analyses a stored expression again for the present types of its columns. Every cast in it counts
 * as explicit, because PostgreSQL does this by printing the expression and parsing the text.
 */
export function retype(
  cx: ExecutionContext,
  expression: Expression,
  table: Relation | undefined,
): Expression {
  return withoutPositions(() => new Retyper(cx, table).retype(expression, undefined));
}

const operand = (at: number): Node => ({ ParamRef: { number: at + 1, location: -1 } });
const operands = (list: readonly unknown[]): Node[] => list.map((_, at) => operand(at));
const sameType = (a: Expression, b: Expression): boolean =>
  a.type === b.type && a.typmod === b.typmod;

class Retyper {
  constructor(
    private readonly cx: ExecutionContext,
    private readonly table: Relation | undefined,
  ) {}

  /** `subject` is the value that the innermost CASE compares, for which a placeholder stands. */
  retype(node: Expression, subject: Expression | undefined): Expression {
    const { cx } = this;
    switch (node.kind) {
      case 'column':
        return node.index < 0
          ? node
          : columnOf(node.source, node.index, this.table!.columns[node.index]);
      case 'placeholder':
        return subject ? placeholderOf(subject.type, subject.typmod) : node;
      case 'field': {
        const record = this.retype(node.record, subject);
        const field = baseOf(cx.type(record.type)).fields?.[node.index];
        if (record.type !== node.record.type)
          throw unsupported('changing the type of a column whose fields an expression reads');
        return field
          ? {
              ...node,
              record,
              type: field.type.oid,
              typmod: field.typmod,
              collation: field.collation,
            }
          : { ...node, record };
      }
      case 'cast':
        return this.recast(node, node.arg, subject);
      case 'case':
        return this.retypeCase(node, subject);
      case 'distinct':
      case 'nullIf':
        return this.reapply(
          node,
          node.equality,
          node.kind === 'distinct' ? 'AEXPR_DISTINCT' : 'AEXPR_NULLIF',
          subject,
        );
      case 'quantified':
        return this.reapply(
          node,
          node.comparison,
          node.quantifier === 'any' ? 'AEXPR_OP_ANY' : 'AEXPR_OP_ALL',
          subject,
        );
      case 'call':
        if (node.form === 'operator') return this.reapply(node, node, 'AEXPR_OP', subject);
        if (node.form.endsWith('Cast')) return this.recast(node, node.args[0], subject);
    }
    let changed = false;
    const result = mapChildren(node, (child) => {
      const retyped = this.retype(child as Expression, subject);
      changed ||= !sameType(retyped, child as Expression);
      return retyped;
    });
    return changed ? this.reanalyze(result) : result;
  }

  private recast(cast: Expression, arg: Expression, subject: Expression | undefined): Expression {
    const { cx } = this;
    const retyped = this.retype(arg, subject);
    if (sameType(retyped, arg))
      return mapChildren(cast, (child) => (child === arg ? retyped : child));
    const result = coerce(cx, retyped, cast.type, cast.typmod, 'explicit');
    if (!result)
      throw sqlError(
        'cannot_coerce',
        `cannot cast type ${cx.typeName(retyped.type)} to ${cx.typeName(cast.type)}`,
      );
    return result;
  }

  /** Resolves the operator again in an operator call, IS DISTINCT FROM, NULLIF, ANY or ALL. */
  private reapply(
    node: Expression,
    call: FunctionCall,
    kind: A_Expr_Kind,
    subject: Expression | undefined,
  ): Expression {
    const args = call.args.map((arg) => this.retype(arg, subject));
    if (args.every((arg, at) => sameType(arg, call.args[at]))) {
      return node === call ? { ...call, args } : mapChildren(node, () => ({ ...call, args }));
    }
    const name = this.nameOf(this.cx.catalog.get('operator', call.operator!));
    const [rexpr, lexpr] = operands(args).reverse();
    return this.analyze({ A_Expr: { kind, name, lexpr, rexpr } }, args);
  }

  private retypeCase(node: Case, outer: Expression | undefined): Expression {
    const subject = node.subject && this.retype(node.subject, outer);
    const parts = node.branches.flatMap(({ condition, result }) => [
      this.retype(condition, subject ?? outer),
      this.retype(result, outer),
    ]);
    const args = node.branches.map((_, at) => ({
      CaseWhen: { expr: operand(2 * at), result: operand(2 * at + 1) },
    }));
    const result = this.analyze({ CaseExpr: { args, defresult: operand(parts.length) } }, [
      ...parts,
      this.retype(node.otherwise, outer),
    ]);
    return { ...(result as Case), subject };
  }

  /** Analyses a node again, given that its children have already been retyped. */
  private reanalyze(node: Expression): Expression {
    switch (node.kind) {
      case 'call': {
        const funcname = this.nameOf(this.cx.catalog.get('routine', node.routine));
        const call = this.analyze(
          { FuncCall: { funcname, args: operands(node.args), func_variadic: node.variadic } },
          node.args,
        );
        return call.kind === 'call' ? { ...call, form: node.form } : call;
      }
      case 'logic':
        return {
          ...node,
          args: node.args.map((arg) => coerceToBoolean(this.cx, arg, node.operator.toUpperCase())),
        };
      case 'booleanTest': {
        const expected = String(node.expected ?? 'unknown').toUpperCase();
        const construct = `IS ${node.negated ? 'NOT ' : ''}${expected}`;
        return { ...node, arg: coerceToBoolean(this.cx, node.arg, construct) };
      }
      case 'nullTest':
        return { ...node, rowwise: baseOf(this.cx.type(node.arg.type)).kind === 'composite' };
      case 'collate':
        requireCollatable(this.cx, node.arg.type);
        return { ...node, type: node.arg.type, typmod: node.arg.typmod };
      case 'choice': {
        const args = operands(node.args);
        const op = node.operator === 'least' ? 'IS_LEAST' : 'IS_GREATEST';
        return this.analyze(
          node.operator === 'coalesce' ? { CoalesceExpr: { args } } : { MinMaxExpr: { op, args } },
          node.args,
        );
      }
      case 'array':
        return this.analyze({ A_ArrayExpr: { elements: operands(node.elements) } }, node.elements);
      case 'row':
        return coerce(this.cx, { ...node, type: TYPE.record }, node.type, node.typmod, 'explicit')!;
      case 'subscript': {
        const parts = [node.container];
        const bound = (value: Expression | undefined): Node | undefined => {
          if (!value) return undefined;
          parts.push(value);
          return operand(parts.length - 1);
        };
        const indirection = node.subscripts.map(({ lower, upper }) => ({
          A_Indices: { is_slice: node.slice, lidx: bound(lower), uidx: bound(upper) },
        }));
        return this.analyze({ A_Indirection: { arg: operand(0), indirection } }, parts);
      }
      default:
        throw unsupported('changing the type of a column that this kind of expression reads');
    }
  }

  private nameOf(object: Routine | Operator): Node[] {
    const parts = isVisible(this.cx, object)
      ? [object.name]
      : [schemaName(this.cx, object.schema), object.name];
    return parts.map((sval) => ({ String: { sval } }));
  }

  /** Analyses one level of syntax whose operands are already analysed. */
  private analyze(node: Node, parts: readonly Expression[]): Expression {
    const variables: VariableResolver = {
      conflict: 'variable',
      variable: () => undefined,
      parameter: (number) => parts[number - 1],
    };
    return instantiate(analyzeExpression(this.cx, node, { clause: 'check', variables }));
  }
}
