import { displayName, isVisible, schemaName } from '../catalog/namespace.js';
import { isOutput } from '../catalog/routines.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import {
  SYSTEM_COLUMN,
  type Case,
  type ColumnReference,
  type Constant,
  type Expression,
  type FunctionCall,
  type Subquery,
  type Subscript,
  type WholeRow,
} from '../tree/expression.js';
import { TYPE } from '../types/oids.js';
import { writeValue } from '../types/text-io.js';
import { baseOf } from '../types/type.js';
import { printAggregate, printCall } from './calls.js';
import { Printer, quoteString } from './printer.js';
import { printQuery } from './queries.js';
import { isJsonPredicate } from './sql-json.js';

/**
 * Conversions that nobody wrote are shown only where leaving them out could change which function
 * is called.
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

/** For the lists in which `t.*` would be read as all of the columns of `t`. */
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

export function fieldName(p: Printer, record: Expression, index: number): string {
  const fields =
    baseOf(p.cx.type(record.type)).fields ?? ('fields' in record ? record.fields : undefined);
  const outputs =
    record.kind === 'call'
      ? p.cx.catalog.get('routine', record.routine).parameters.filter(isOutput)
      : undefined;
  return (
    fields?.[index].name ??
    (outputs ? (outputs[index].name ?? `column${index + 1}`) : `f${index + 1}`)
  );
}

export function operatorName({ cx }: Printer, { operator }: FunctionCall): string {
  const object = cx.catalog.get('operator', operator!);
  return isVisible(cx, object)
    ? object.name
    : `OPERATOR(${quoteIdentifier(schemaName(cx, object.schema))}.${object.name})`;
}

export function columnName(p: Printer, { source, index }: ColumnReference): string {
  return index < 0
    ? Object.entries(SYSTEM_COLUMN).find(([, own]) => own === index)![0]
    : p.sources.get(source)!.columns[index];
}

function printColumn(p: Printer, node: ColumnReference | WholeRow): void {
  const table = quoteIdentifier(p.sources.get(node.source)!.name);
  p.write(
    node.kind === 'wholeRow'
      ? `${table}.*`
      : `${p.qualifies ? `${table}.` : ''}${quoteIdentifier(columnName(p, node))}`,
  );
}

function printParameter(p: Printer, index: number): void {
  const { parameterNames, routineName } = p.options;
  const name = parameterNames?.[index];
  p.write(
    name && routineName && p.namesInUse.length > 0 && `${quoteIdentifier(routineName)}.`,
    name ?? `$${index + 1}`,
  );
}

export function printConstant(
  p: Printer,
  { type, typmod, value }: Constant,
  withType: boolean,
): void {
  const text = writeValue(p.cx.type(type), value, p.cx);
  if (text !== null && type === TYPE.bool) return p.write(String(value));
  const isBare =
    text !== null &&
    ((type === TYPE.int4 && /^\d/.test(text)) || (type === TYPE.numeric && /^\d.*[.e]/.test(text)));
  p.write(
    text === null ? 'NULL' : isBare ? text : quoteString(text),
    withType &&
      !isBare &&
      (type !== TYPE.unknown || text === null) &&
      `::${p.cx.typeName(type, typmod)}`,
  );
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

/** A conversion and the modifiers or domain check that follow it were written as one cast. */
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

function printSubquery(p: Printer, { mode, query, test }: Subquery): void {
  const body = (): void => p.withNames(false, () => printQuery(p, query));
  if (mode === 'exists') return p.write('(EXISTS (', body, '))');
  if (!test) return p.write(mode === 'array' ? 'ARRAY(' : '(', body, ')');
  const pairs = (
    test.kind === 'logic' ? test.args : test.kind === 'rowComparison' ? test.pairs : [test]
  ) as readonly FunctionCall[];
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
 * In the plain style every operation has its own parentheses. In the pretty one it has them only
 * where it needs them.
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
