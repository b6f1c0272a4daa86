import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import {
  outputOf,
  sourcesOf,
  type Cte,
  type FromItem,
  type Grouping,
  type GroupingElement,
  type Query,
  type SetOperationSource,
  type Target,
} from '../tree/query.js';
import { sameTree } from '../tree/walk.js';
import { printKey, printSortKeys, printWindow } from './calls.js';
import { printExpression, printItem } from './expressions.js';
import { printFrom } from './from.js';
import { columnName } from './leaves.js';
import { printModification } from './modifications.js';
import type { Printer } from './printer.js';
import { nameSource } from './source-names.js';

/** How far the inside of a query is indented. Its clauses hang to the left of that. */
export const QUERY_INDENT = 8;

function printClause(p: Printer, keyword: string, margin: number, print: () => void): void {
  p.line(margin - QUERY_INDENT, `${keyword} `);
  print();
}

export function printCondition(
  p: Printer,
  keyword: string,
  margin: number,
  condition: Expression | undefined,
): void {
  if (condition) printClause(p, keyword, margin, () => printExpression(p, condition, false));
}

/**
 * Names a statement's sources, prints its WITH clause, and runs `print` with those names in sight.
 */
export function withSources(
  p: Printer,
  ctes: readonly Cte[],
  from: readonly FromItem[],
  print: () => void,
): void {
  const { qualifies, windows, depth, cteNames } = p;
  p.cteNames = [...cteNames, ...ctes.map(({ name }) => name)];
  const taken = p.namesInUse.length;
  const sources = from.flatMap(sourcesOf);
  for (const { id, name, columns } of ctes)
    p.sources.set(id, { name, columns: columns.map((column) => column.name) });
  for (const source of sources) nameSource(p, source);
  printWith(p, ctes);
  p.depth++;
  p.qualifies =
    depth > 0 || taken > 0 || p.indent > 0 || sources.length !== 1 || from[0].kind === 'join';
  print();
  p.namesInUse.length = taken;
  Object.assign(p, { qualifies, windows, depth, cteNames });
}

function printWith(p: Printer, ctes: readonly Cte[]): void {
  if (ctes.length === 0) return;
  p.write(ctes.some(({ recursive }) => recursive) ? ' WITH RECURSIVE ' : ' WITH ');
  p.indented(QUERY_INDENT, () =>
    p.list(ctes, ({ name, columns, statement, materialized }) => {
      const isRenamed = outputOf(statement)?.some((target, i) => target.name !== columns[i].name);
      p.write(
        quoteIdentifier(name),
        isRenamed && `(${columns.map((column) => quoteIdentifier(column.name)).join(', ')})`,
      );
      p.write(
        ' AS ',
        materialized === false && 'NOT ',
        materialized !== undefined && 'MATERIALIZED ',
        '(',
      );
      p.line(0);
      p.withNames(true, () =>
        statement.kind === 'select' ? printQuery(p, statement) : printModification(p, statement),
      );
      p.line(0, ')');
    }),
  );
  p.line(0);
}

export function printQuery(p: Printer, query: Query, columnNames?: readonly string[]): void {
  const names = query.targets.map(({ name }, i) => columnNames?.[i] ?? name);
  withSources(p, query.ctes, query.from, () => {
    const [source] = query.from;
    p.windows = query.windows;
    if (query.bare && source.kind === 'setOperation') printSetOperation(p, source, columnNames);
    p.indented(QUERY_INDENT, () => {
      if (query.bare && source.kind === 'values') printValues(p, source.rows, ' VALUES ');
      else if (!query.bare) printSelect(p, query, names);
      printEnding(p, query, names);
    });
  });
}

function printValues(p: Printer, rows: readonly (readonly Expression[])[], keyword: string): void {
  p.write(keyword);
  p.list(rows, (row) =>
    p.parenthesized(true, () => p.list(row, (cell) => printItem(p, cell, false), ',')),
  );
}

function printSetOperation(
  p: Printer,
  source: SetOperationSource,
  names: readonly string[] | undefined,
): void {
  const { operator, all } = source;
  const [left, right] = [source.left, source.right].map(withoutUnifyingCasts);
  const isNested = (side: Query): boolean =>
    !!side.bare && side.from[0].kind === 'setOperation' && !hasOwnClauses(side);
  const printSide = (side: Query, setApart: boolean): void => {
    if (!setApart) return p.parenthesized(hasOwnClauses(side), () => printQuery(p, side, names));
    p.write('(');
    p.indented(QUERY_INDENT, () =>
      p.write(
        () => p.line(0),
        () => printQuery(p, side, names),
      ),
    );
    p.line(0, ')');
  };
  const inner = left.from[0] as SetOperationSource;
  const isLeftApart = isNested(left) && (inner.operator !== operator || inner.all !== all);
  printSide(left, isLeftApart);
  if (isLeftApart) p.write(' ');
  else p.line(0);
  p.write(operator.toUpperCase(), all && ' ALL');
  if (isNested(right)) p.write(' ');
  else p.line(0);
  p.withNames(false, () => printSide(right, isNested(right)));
}

function hasOwnClauses({ ctes, orderBy, locks, limit, offset }: Query): boolean {
  return ctes.length + orderBy.length + locks.length > 0 || !!limit || !!offset;
}

/**
 * Drops the conversions that give both sides of a set operation the same types, as reading the text
 * back makes them again.
 */
function withoutUnifyingCasts(side: Query): Query {
  const [source] = side.from;
  if (source?.kind === 'subquery' && source.alias === '*SELECT*') return source.query;
  return {
    ...side,
    targets: side.targets.map(({ name, expression }) => ({
      name,
      expression: withoutImplicitCasts(expression),
    })),
  };
}

function printSelect(p: Printer, query: Query, names: readonly string[]): void {
  const { distinct, grouping, windows } = query;
  p.write(p.options.flat ? 'SELECT' : ' SELECT', distinct && ' DISTINCT');
  if (distinct && distinct !== true)
    p.write(' ON (', () => p.list(distinct, (key) => printKey(p, key)), ')');
  printTargets(p, query.targets, names);
  printFrom(p, 'FROM', query.from);
  printCondition(p, 'WHERE', 2, query.where);
  if (grouping?.written || grouping?.keys.length)
    printClause(p, 'GROUP BY', 2, () => printGrouping(p, grouping));
  printCondition(p, 'HAVING', 1, grouping?.having);
  const named = windows.filter(({ name }) => name);
  if (named.length > 0)
    printClause(p, 'WINDOW', 2, () =>
      p.list(named, (window) =>
        p.write(`${quoteIdentifier(window.name!)} AS `, () => printWindow(p, window)),
      ),
    );
}

export function printTargets(
  p: Printer,
  targets: readonly Target[],
  names: readonly string[] = targets.map(({ name }) => name),
): void {
  let followsLongItem = false;
  targets.forEach(({ expression }, i) => {
    const unnamed = p.showsNames ? undefined : '?column?';
    const ownName = expression.kind === 'column' ? columnName(p, expression) : unnamed;
    const text = p.capture(() =>
      p.write(
        () => printItem(p, expression),
        ownName !== names[i] && ` AS ${quoteIdentifier(names[i])}`,
      ),
    );
    if (i > 0) p.write(',');
    if (!text.startsWith('\n')) {
      if (i > 0 && (p.overflows(text) || followsLongItem)) p.line(4 - QUERY_INDENT);
      else p.write(' ');
    }
    p.write(text);
    followsLongItem = text.includes('\n', 1);
  });
}

function printGrouping(p: Printer, { keys, written, isDistinct }: Grouping): void {
  const printElement = (element: GroupingElement, inSets: boolean): void => {
    if (element.kind === 'keys')
      return p.parenthesized(inSets || element.keys.length !== 1, () =>
        p.list(element.keys, (position) => printKey(p, keys[position])),
      );
    p.write(
      element.kind === 'sets' ? 'GROUPING SETS (' : `${element.kind.toUpperCase()}(`,
      () => p.list(element.items, (item) => printElement(item, element.kind === 'sets')),
      ')',
    );
  };
  p.write(isDistinct && 'DISTINCT ');
  if (written) p.list(written, (element) => printElement(element, false));
  else p.list(keys, (key) => printKey(p, key));
}

function printEnding(
  p: Printer,
  { orderBy, offset, limit, withTies, locks, bare, targets }: Query,
  names: readonly string[],
): void {
  const printOrderKey = (key: Expression): void => {
    if (bare && key.kind === 'column') return p.write(String(key.index + 1));
    // A bare name would mean the output column that has it.
    const isShadowed =
      key.kind === 'column' &&
      targets.some(
        ({ expression }, i) => names[i] === columnName(p, key) && !sameTree(expression, key),
      );
    p.write(isShadowed && !p.qualifies && `${quoteIdentifier(p.namesOf(key.source).name)}.`, () =>
      printKey(p, key),
    );
  };
  if (orderBy.length > 0)
    printClause(p, 'ORDER BY', 2, () => printSortKeys(p, orderBy, printOrderKey));
  printCondition(p, 'OFFSET', 1, offset);
  if (limit && withTies)
    printClause(p, 'FETCH FIRST', 1, () =>
      p.write('(', () => printExpression(p, limit, false), ') ROWS WITH TIES'),
    );
  else printCondition(p, 'LIMIT', 1, limit);
  for (const { source, strength, wait } of locks) {
    const table = quoteIdentifier(p.namesOf(source).name);
    p.line(1 - QUERY_INDENT, `FOR ${strength.toUpperCase()} OF ${table}`);
    if (wait !== 'wait') p.write(` ${wait.toUpperCase()}`);
  }
}
