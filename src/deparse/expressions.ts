import { displayName } from '../catalog/namespace.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type {
  Case,
  Constant,
  Expression,
  FunctionCall,
  Subquery,
  Subscript,
} from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import { baseOf } from '../types/type.js';
import { printAggregate, printCall } from './calls.js';
import { fieldName, operatorName, printColumn, printConstant, printParameter } from './leaves.js';
import type { Printer } from './printer.js';
import { printQuery } from './queries.js';
import { isJsonPredicate } from './sql-json.js';

/**
 * `showImplicit` prints conversions that nobody wrote. Callers set it where leaving them out could
 * change which function is called when the text is read back.
 */
export function printExpression(p: Printer, node: Expression, showImplicit = true): void {
  const print =
    (child: Expression): (() => void) =>
    () =>
      printExpression(p, child);
  const list = (children: readonly Expression[]) => (): void =>
    p.list(children, (child) => printExpression(p, child));
  const operand =
    (child: Expression, show = true) =>
    (): void =>
      printOperand(p, child, node, show);
  const wrapped = (...parts: Parameters<Printer['write']>): void =>
    p.parenthesized(!p.options.pretty, () => p.write(...parts));
  switch (node.kind) {
    case 'constant':
      return printConstant(p, node, true);
    case 'column':
    case 'wholeRow':
      return printColumn(p, node);
    case 'parameter':
      return printParameter(p, node.index);
    case 'call':
      if (node.form === 'operator')
        return wrapped(
          node.args.length > 1 && operand(node.args[0]),
          `${node.args.length > 1 ? ' ' : ''}${operatorName(p, node)} `,
          operand(node.args.at(-1)!),
        );
      return isConversion(node)
        ? printConversion(p, node, node.args[0], node.form === 'explicitCast' || showImplicit)
        : printCall(p, node);
    case 'cast':
      return printConversion(p, node, node.arg, node.explicit || showImplicit);
    case 'aggregate':
    case 'window':
      return printAggregate(p, node);
    case 'grouping':
      return p.write('GROUPING(', list(node.args), ')');
    case 'logic':
      return wrapped(node.operator === 'not' && 'NOT ', () =>
        p.list(node.args, (arg) => operand(arg, false)(), ` ${node.operator.toUpperCase()} `),
      );
    case 'nullTest': {
      const comparesWhole =
        !node.rowwise && (node.arg.type === TYPE.record || baseOf(p.cx.type(node.arg.type)).fields);
      return wrapped(
        operand(node.arg),
        comparesWhole
          ? ` IS ${node.negated ? '' : 'NOT '}DISTINCT FROM NULL`
          : ` IS ${node.negated ? 'NOT ' : ''}NULL`,
      );
    }
    case 'booleanTest':
      return wrapped(
        operand(node.arg, false),
        ` IS ${node.negated ? 'NOT ' : ''}${String(node.expected ?? 'unknown').toUpperCase()}`,
      );
    case 'distinct':
      return wrapped(
        operand(node.equality.args[0]),
        ' IS DISTINCT FROM ',
        operand(node.equality.args[1]),
      );
    case 'nullIf':
      return p.write('NULLIF(', list(node.equality.args), ')');
    case 'choice':
      return p.write(`${node.operator.toUpperCase()}(`, list(node.args), ')');
    case 'case':
      return printCase(p, node);
    case 'quantified': {
      const [value, array] = node.comparison.args;
      const cast =
        array.kind === 'subquery' && array.mode === 'scalar' && `::${p.cx.typeName(array.type)}`;
      return wrapped(
        operand(value),
        ` ${operatorName(p, node.comparison)} ${node.quantifier.toUpperCase()} (`,
        operand(array),
        cast,
        ')',
      );
    }
    case 'array':
      return p.write(
        'ARRAY[',
        list(node.elements),
        ']',
        node.elements.length === 0 && `::${p.cx.typeName(node.type)}`,
      );
    case 'row': {
      const fields = baseOf(p.cx.type(node.type)).fields;
      return p.write(
        'ROW(',
        () =>
          p.list(
            node.args.filter((_, i) => !fields?.[i]?.dropped),
            (arg) => printItem(p, arg),
          ),
        ')',
        fields && `::${p.cx.typeName(node.type)}`,
      );
    }
    case 'rowComparison':
      return p.write(
        '(ROW(',
        list(node.pairs.map(({ args }) => args[0])),
        `) ${operatorName(p, node.pairs[0])} ROW(`,
        list(node.pairs.map(({ args }) => args[1])),
        '))',
      );
    case 'field':
      p.parenthesized(
        node.record.kind !== 'subscript' && node.record.kind !== 'field',
        print(node.record),
      );
      return p.write(`.${quoteIdentifier(fieldName(p, node.record, node.index))}`);
    case 'subscript':
      p.parenthesized(
        !['column', 'field'].includes(withoutImplicitCasts(node.container).kind),
        () => printExpression(p, node.container, false),
      );
      return printSubscripts(p, node);
    case 'collate':
      return wrapped(
        operand(node.arg, showImplicit),
        ` COLLATE ${displayName(p.cx, p.cx.catalog.get('collation', node.collation))}`,
      );
    case 'subquery':
      return printSubquery(p, node);
    case 'default':
      return p.write('DEFAULT');
    case 'currentOf':
      return p.write(`CURRENT OF ${quoteIdentifier((node.cursor as Constant).value as string)}`);
    case 'mergeAction':
      return p.write('MERGE_ACTION()');
    case 'placeholder':
    case 'fieldStore':
      throw new Error(`a node of kind ${node.kind} has no text of its own`);
  }
}

/** An item of a list in which a bare `t.*` would be read as all the columns of `t`. */
export function printItem(p: Printer, node: Expression, showImplicit = true): void {
  printExpression(p, node, showImplicit);
  if (node.kind === 'wholeRow') p.write(`::${p.cx.typeName(node.type)}`);
}

export function printSubscripts(p: Printer, { subscripts, slice }: Subscript): void {
  for (const { lower, upper } of subscripts) {
    p.write(
      '[',
      lower && (() => printExpression(p, lower, false)),
      slice && ':',
      upper && (() => printExpression(p, upper, false)),
      ']',
    );
  }
}

function isConversion(node: Expression): boolean {
  return (
    node.kind === 'cast' ||
    (node.kind === 'call' && (node.form === 'explicitCast' || node.form === 'implicitCast'))
  );
}

function printConversion(
  p: Printer,
  node: Expression,
  written: Expression,
  isShown: boolean,
): void {
  const keyword =
    node.kind === 'cast' &&
    node.method === 'modifiers' &&
    !node.explicit &&
    written.kind === 'call' &&
    written.form === 'syntax' &&
    written.typmod === node.typmod;
  if (keyword) return p.write(() => printExpression(p, written), `(${node.typmod})`);
  if (!isShown) return printOperand(p, written, node, false);
  let arg = written;
  for (let step = node; isSameCast(p, step, arg);) {
    step = arg;
    arg = arg.kind === 'cast' ? arg.arg : (arg as FunctionCall).args[0];
  }
  if (arg.kind === 'constant' && arg.type === node.type) printConstant(p, arg, false);
  else p.parenthesized(!p.options.pretty, () => printOperand(p, arg, node, false));
  p.write(`::${p.cx.typeName(node.type, node.typmod)}`);
}

/** Whether `outer` applies the modifiers or domain check of the cast that `inner` began. */
function isSameCast({ cx }: Printer, outer: Expression, inner: Expression): boolean {
  if (outer.kind !== 'cast' || !isConversion(inner) || inner.location !== outer.location)
    return false;
  const method = inner.kind === 'cast' ? inner.method : undefined;
  if (method === 'modifiers')
    return outer.method === 'domain' && inner.typmod === cx.type(outer.type).baseTypmod;
  return method !== 'domain' && (outer.method === 'modifiers' || outer.method === 'domain');
}

function printCase(p: Printer, { subject, branches, otherwise }: Case): void {
  p.line(0, 'CASE');
  p.indented(4, () => {
    if (subject) p.write(' ', () => printExpression(p, subject));
    for (const { condition, result } of branches) {
      p.line(0, 'WHEN ');
      printExpression(
        p,
        subject ? (withoutImplicitCasts(condition) as FunctionCall).args[1] : condition,
        false,
      );
      p.write(' THEN ', () => printExpression(p, result));
    }
    p.line(0, 'ELSE ');
    printExpression(p, otherwise);
  });
  p.line(0, 'END');
}

/** The comparisons, one for each column, that make up a subquery's test. */
function comparedPairs(test: Expression): readonly Expression[] {
  if (test.kind === 'logic') return test.args;
  return test.kind === 'rowComparison' ? test.pairs : [test];
}

function printSubquery(p: Printer, { mode, query, test }: Subquery): void {
  const body = (): void => p.withNames(false, () => printQuery(p, query));
  if (mode === 'exists') return p.write('(EXISTS (', body, '))');
  if (!test) return p.write(mode === 'array' ? 'ARRAY(' : '(', body, ')');
  const pairs = comparedPairs(test) as readonly FunctionCall[];
  const symbol = operatorName(p, pairs[0]);
  p.write('(', () =>
    p.parenthesized(pairs.length > 1, () =>
      p.list(pairs, ({ args }) => printExpression(p, args[0])),
    ),
  );
  p.write(
    mode === 'any' && symbol === '='
      ? ' IN ('
      : ` ${symbol} ${mode === 'row' ? '' : `${mode.toUpperCase()} `}(`,
    body,
    '))',
  );
}

/**
 * In the plain style every operation prints its own parentheses. In the pretty style they are added
 * here, and only where precedence needs them.
 */
export function printOperand(
  p: Printer,
  node: Expression,
  parent: Expression,
  showImplicit: boolean,
): void {
  p.parenthesized(p.options.pretty === true && !bindsTightly(p, node, parent), () =>
    printExpression(p, node, showImplicit),
  );
}

function bindsTightly(p: Printer, node: Expression, parent: Expression): boolean {
  if (node.kind === 'cast') return node.method === 'modifiers' || bindsTightly(p, node.arg, node);
  if (node.kind === 'logic')
    return (
      parent.kind === 'logic' &&
      (parent.operator === 'or' || (parent.operator === 'and' && node.operator !== 'or'))
    );
  const isOperator = node.kind === 'call' && node.form === 'operator';
  if (isOperator && parent.kind === 'call' && parent.form === 'operator') {
    const [own, outer] = [node, parent].map((call) =>
      call.args.length === 2 ? ARITHMETIC_LEVELS.get(operatorName(p, call)) : undefined,
    );
    return (
      own !== undefined &&
      outer !== undefined &&
      (own > outer || (own === outer && parent.args[0] === node))
    );
  }
  if (
    isOperator ||
    isJsonPredicate(p, node) ||
    ['subquery', 'nullTest', 'booleanTest', 'distinct'].includes(node.kind)
  )
    return parent.kind === 'logic';
  return !['quantified', 'collate', 'rowComparison'].includes(node.kind);
}

const ARITHMETIC_LEVELS = new Map([
  ['+', 1],
  ['-', 1],
  ['*', 2],
  ['/', 2],
  ['%', 2],
]);
