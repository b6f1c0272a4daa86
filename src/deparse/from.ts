import { displayName, fullName } from '../catalog/namespace.js';
import { SCHEMA } from '../catalog/objects.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type { FunctionCall } from '../tree/expression.js';
import type { FromItem, FunctionSource, Join, Source, TableFunction } from '../tree/query.js';
import { findExpression, freeSources } from '../tree/walk.js';
import { printExpression } from './expressions.js';
import { columnName } from './leaves.js';
import type { Printer, SourceNames } from './printer.js';
import { printQuery, QUERY_INDENT } from './queries.js';
import { aliasedColumns, ownNames, resultAliases } from './source-names.js';

export function printFrom(p: Printer, keyword: string, from: readonly FromItem[]): void {
  from.forEach((item, i) => {
    if (i > 0) p.write(',');
    p.line((i === 0 ? 3 : 4) - QUERY_INDENT, i === 0 ? `${keyword} ` : '');
    printFromItem(p, item);
  });
}

export function printFromItem(p: Printer, item: FromItem): void {
  if (item.kind === 'join') return printJoin(p, item);
  const own = ownNames(p, item);
  if (isLateral(p, item)) p.write('LATERAL ');
  if (item.kind === 'relation') {
    const nameOf = p.cteNames.includes(own.name) ? fullName : displayName;
    p.write(item.only && 'ONLY ', nameOf(p.cx, p.cx.catalog.get('relation', item.relation)));
  } else if (item.kind === 'subquery')
    p.parenthesized(true, () => p.withNames(true, () => printQuery(p, item.query)));
  else if (item.kind === 'function') printFunctions(p, item);
  else p.write(quoteIdentifier(own.name));
  printAlias(p, item, own);
  if (item.kind === 'relation' && item.sample) {
    const { method, argument } = item.sample;
    p.write(` TABLESAMPLE ${method} (`);
    printExpression(p, withoutImplicitCasts(argument));
    p.write(')');
  }
}

function printAlias(p: Printer, item: Source, own: SourceNames): void {
  const { name, columns } = p.namesOf(item.id);
  const positions = aliasedColumns(p, item);
  const isRenamed = positions.some((position) => columns[position] !== own.columns[position]);
  if (
    item.alias === undefined &&
    name === own.name &&
    !isRenamed &&
    item.kind !== 'subquery' &&
    item.kind !== 'function'
  )
    return;
  p.write(` ${quoteIdentifier(name)}`);
  if (item.kind === 'function' && isSoleDefinedRecord(item))
    p.write(definitions(p, item.functions[0], columns));
  else if (isRenamed || item.kind === 'function') {
    const aliases =
      item.kind === 'function'
        ? resultAliases(p, item, columns)
        : positions.map((position) => columns[position]);
    p.write(aliases.length > 0 && `(${aliases.map(quoteIdentifier).join(', ')})`);
  }
}

function isLateral(p: Printer, source: Source): boolean {
  if (source.kind === 'function') return source.lateral || readsNeighbors(p, source);
  return source.kind === 'subquery' && source.lateral;
}

function readsNeighbors(p: Printer, { id, functions }: FunctionSource): boolean {
  return [...freeSources(functions)].some(
    (source) => p.sources.get(source)?.depth === p.namesOf(id).depth,
  );
}

function isSoleDefinedRecord({ functions, ordinality }: FunctionSource): boolean {
  return functions.length === 1 && !ordinality && functions[0].result === 'defined record';
}

function definitions(
  p: Printer,
  { columns }: TableFunction,
  names = columns.map(({ name }) => name) as readonly string[],
): string {
  return `(${columns.map(({ type, typmod }, i) => `${quoteIdentifier(names[i])} ${p.cx.typeName(type, typmod)}`).join(', ')})`;
}

function isUnnest({ cx }: Printer, { expression, result }: TableFunction): boolean {
  if (expression.kind !== 'call' || result === 'defined record') return false;
  const { name, schema } = cx.catalog.get('routine', expression.routine);
  return name === 'unnest' && schema === SCHEMA.catalog;
}

function printFunctions(p: Printer, source: FunctionSource): void {
  const { functions, ordinality } = source;
  const printOne = ({ expression }: TableFunction): void => {
    const isCallLike =
      (expression.kind === 'call' &&
        (expression.form === 'function' || expression.form === 'syntax')) ||
      expression.kind === 'choice' ||
      expression.kind === 'nullIf';
    p.write(
      !isCallLike && 'CAST(',
      () => printExpression(p, expression),
      !isCallLike && ` AS ${p.cx.typeName(expression.type, expression.typmod)})`,
    );
  };
  if (functions.length === 1 && (functions[0].result !== 'defined record' || !ordinality))
    printOne(functions[0]);
  else if (functions.every((each) => isUnnest(p, each)))
    p.write(
      'UNNEST(',
      () =>
        p.list(functions, ({ expression }) =>
          printExpression(p, (expression as FunctionCall).args[0]),
        ),
      ')',
    );
  else
    p.write(
      'ROWS FROM(',
      () =>
        p.list(functions, (each) =>
          p.write(
            () => printOne(each),
            each.result === 'defined record' && ` AS ${definitions(p, each)}`,
          ),
        ),
      ')',
    );
  p.write(ordinality && ' WITH ORDINALITY');
}

function joinKeywords({ type, condition }: Join): string {
  if (type !== 'inner') return `${type.toUpperCase()} JOIN`;
  return condition ? 'JOIN' : 'CROSS JOIN';
}

function printJoin(p: Printer, join: Join): void {
  const { type, left, right, condition } = join;
  const { using } = outline(p, join);
  const { pretty } = p.options;
  p.parenthesized(!pretty, () => {
    printFromItem(p, left);
    p.line(5 - QUERY_INDENT, `${joinKeywords(join)} `);
    p.parenthesized(pretty === true && right.kind === 'join', () => printFromItem(p, right));
    if (using.length > 0) p.write(` USING (${using.map(quoteIdentifier).join(', ')})`);
    else if (condition)
      p.write(' ON ', () => p.parenthesized(!pretty, () => printExpression(p, condition, false)));
    else if (type !== 'inner') p.write(' ON TRUE');
  });
}

/**
 * The columns that a FROM item shows, and the names that it joins by. USING is given up if columns
 * have since been renamed or added so that it would mean something else.
 */
function outline(
  p: Printer,
  item: FromItem,
): { columns: readonly string[]; using: readonly string[] } {
  if (item.kind !== 'join') return { columns: p.namesOf(item.id).columns, using: [] };
  const [left, right] = [item.left, item.right].map((side) => outline(p, side).columns);
  const { condition, using: written = [] } = item;
  const stillHolds =
    written.length > 0 &&
    written.every((name) =>
      [left, right].every((side) => side.filter((each) => each === name).length === 1),
    ) &&
    !findExpression(
      condition,
      (node) => node.kind === 'column' && !written.includes(columnName(p, node)),
    );
  const using = stillHolds ? written : [];
  return { columns: [...left, ...right.filter((name) => !using.includes(name))], using };
}
