import { displayName } from '../catalog/namespace.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type {
  AggregateCall,
  Constant,
  Expression,
  FunctionCall,
  WindowCall,
} from '../tree/expression.js';
import type { FrameBound, SortKey, Window, WindowFrame } from '../tree/query.js';
import { TYPE } from '../types/oids.js';
import { printExpression, printOperand } from './expressions.js';
import type { Printer } from './printer.js';
import { isSqlJson, printSqlJson } from './sql-json.js';

/**
 * Functions that SQL spells in its own way, by name and argument count. `$1` is the first argument,
 * and `#1` its bare text.
 */
const SYNTAX: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'now 0': 'CURRENT_TIMESTAMP',
    'current_database 0': 'CURRENT_CATALOG',
    'extract 2': 'EXTRACT(#1 FROM $2)',
    'timezone 2': '($2 AT TIME ZONE $1)',
    'timezone 1': '($1 AT LOCAL)',
    'overlaps 4': '(($1, $2) OVERLAPS ($3, $4))',
    'position 2': 'POSITION(($2) IN ($1))',
    'substring 2': 'SUBSTRING($1 FROM $2)',
    'substring 3': 'SUBSTRING($1 FROM $2 FOR $3)',
    'substring pattern 3': 'SUBSTRING($1 SIMILAR $2 ESCAPE $3)',
    'overlay 3': 'OVERLAY($1 PLACING $2 FROM $3)',
    'overlay 4': 'OVERLAY($1 PLACING $2 FROM $3 FOR $4)',
    'btrim 1': 'TRIM(BOTH FROM $1)',
    'btrim 2': 'TRIM(BOTH $2 FROM $1)',
    'ltrim 1': 'TRIM(LEADING FROM $1)',
    'ltrim 2': 'TRIM(LEADING $2 FROM $1)',
    'rtrim 1': 'TRIM(TRAILING FROM $1)',
    'rtrim 2': 'TRIM(TRAILING $2 FROM $1)',
    'normalize 1': 'NORMALIZE($1)',
    'normalize 2': 'NORMALIZE($1, #2)',
    'is_normalized 1': '($1 IS NORMALIZED)',
    'is_normalized 2': '($1 IS #2 NORMALIZED)',
    'pg_collation_for 1': 'COLLATION FOR ($1)',
  }),
);

export function printCall(p: Printer, node: FunctionCall): void {
  if (isSqlJson(p, node)) return printSqlJson(p, node);
  const routine = p.cx.catalog.get('routine', node.routine);
  const written = node.written ?? node.args.map((_, position) => ({ position, name: undefined }));
  const template = node.form === 'syntax' && templateOf(routine.name, node, written.length);
  if (template) return printTemplate(p, template, node);
  p.write(`${displayName(p.cx, routine)}(`);
  // Arguments that were spread over a variadic parameter have been gathered into one.
  const distinct = written.filter(
    ({ position }, i) => written.findIndex((other) => other.position === position) === i,
  );
  p.list(distinct, ({ position, name }) => {
    p.write(
      node.variadic && position === node.args.length - 1 && 'VARIADIC ',
      name && `${quoteIdentifier(name)} => `,
    );
    printExpression(p, node.args[position]);
  });
  p.write(')');
}

function templateOf(name: string, { args }: FunctionCall, count: number): string | undefined {
  const spelling = name === 'substring' && args[1]?.type === TYPE.text ? 'substring pattern' : name;
  // Any other syntax without arguments is a keyword, such as CURRENT_DATE.
  return SYNTAX.get(`${spelling} ${count}`) ?? (count === 0 ? name.toUpperCase() : undefined);
}

function printTemplate(p: Printer, template: string, node: FunctionCall): void {
  for (const part of template.split(/([$#]\d)/)) {
    const arg = /^[$#]\d$/.test(part) ? node.args[Number(part[1]) - 1] : undefined;
    if (!arg) p.write(part);
    else if (part[0] === '#') p.write((arg as Constant).value as string);
    else if (template.includes(' AT ') || template.includes(' IS '))
      printOperand(p, arg, node, false);
    else printExpression(p, arg, false);
  }
}

export function printAggregate(p: Printer, node: AggregateCall | WindowCall): void {
  const clauses: Partial<AggregateCall> = node.kind === 'aggregate' ? node : {};
  const { directArgs, orderBy = [], distinct, variadic } = clauses;
  const { filter } = node;
  const args = directArgs ?? node.args;
  const routine = p.cx.catalog.get('routine', node.routine);
  p.write(
    `${displayName(p.cx, routine)}(`,
    distinct && 'DISTINCT ',
    node.args.length === 0 && routine.variant === 'aggregate' && '*',
  );
  p.list(args, (arg, i) =>
    p.write(variadic && i === args.length - 1 && 'VARIADIC ', () => printExpression(p, arg)),
  );
  if (orderBy.length > 0)
    p.write(directArgs ? ') WITHIN GROUP (ORDER BY ' : ' ORDER BY ', () =>
      printSortKeys(p, orderBy),
    );
  if (filter) p.write(') FILTER (WHERE ', () => printExpression(p, filter, false));
  p.write(')');
  if (node.kind !== 'window') return;
  const window = p.windows[node.window];
  p.write(' OVER ', window.name ? quoteIdentifier(window.name) : () => printWindow(p, window));
}

/**
 * A key of ORDER BY, GROUP BY, DISTINCT ON or a window. A cast or parentheses keep it from being
 * read back as a column's number, or as CUBE or ROLLUP.
 */
export function printKey(p: Printer, key: Expression): void {
  if (key.kind === 'constant') {
    const text = p.capture(() => printExpression(p, key));
    return p.write(text, /^(true|false|[\d.]+)$/.test(text) && `::${p.cx.typeName(key.type)}`);
  }
  const isCall =
    key.kind === 'aggregate' ||
    key.kind === 'window' ||
    (key.kind === 'call' && key.form !== 'operator');
  p.parenthesized(key.kind !== 'column' && (p.options.pretty === true || isCall), () =>
    printExpression(p, key),
  );
}

export function printSortKeys(
  p: Printer,
  keys: readonly SortKey[],
  print = (key: Expression): void => printKey(p, key),
): void {
  p.list(keys, ({ expression, descending, nullsFirst }) => {
    p.write(
      () => print(expression),
      descending && ' DESC',
      nullsFirst !== descending && ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    );
  });
}

export function printWindow(p: Printer, { partitionBy, orderBy, frame }: Window): void {
  const clauses: (() => void)[] = [];
  if (partitionBy.length > 0)
    clauses.push(() =>
      p.write('PARTITION BY ', () => p.list(partitionBy, (key) => printKey(p, key))),
    );
  if (orderBy.length > 0) clauses.push(() => p.write('ORDER BY ', () => printSortKeys(p, orderBy)));
  if (frame) clauses.push(() => printFrame(p, frame));
  p.parenthesized(true, () => p.list(clauses, (print) => print(), ' '));
}

function printFrame(p: Printer, { unit, start, end, exclude }: WindowFrame): void {
  p.write(`${unit.toUpperCase()} BETWEEN `);
  printFrameBound(p, start);
  p.write(' AND ');
  printFrameBound(p, end);
  if (exclude) p.write(` EXCLUDE ${exclude.toUpperCase()}`);
}

function printFrameBound(p: Printer, { side, offset }: FrameBound): void {
  if (offset) p.write(() => printExpression(p, offset, false), ' ');
  p.write(side.toUpperCase());
}
