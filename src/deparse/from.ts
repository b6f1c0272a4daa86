import { displayName, fullName } from '../catalog/namespace.js';
import { SCHEMA } from '../catalog/objects.js';
import type { Column } from '../catalog/relations.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { withoutImplicitCasts } from '../tree/build.js';
import type { FunctionCall } from '../tree/expression.js';
import type { FromItem, FunctionSource, Join, Source, TableFunction } from '../tree/query.js';
import { findExpression, freeSources } from '../tree/walk.js';
import { columnName, printExpression } from './expressions.js';
import { Printer, type SourceNames } from './printer.js';
import { printQuery, QUERY_INDENT } from './queries.js';

function ownNames(p: Printer, source: Source): SourceNames {
  const namesOf = (columns: readonly { readonly name: string }[]): string[] =>
    columns.map(({ name }) => name);
  switch (source.kind) {
    case 'relation':
    case 'transition': {
      const { name, columns } = p.cx.catalog.get('relation', source.relation);
      return { name, columns: namesOf(columns) };
    }
    case 'subquery':
      return { name: 'unnamed_subquery', columns: namesOf(source.query.targets) };
    case 'function': {
      const [{ expression }] = source.functions;
      const name =
        expression.kind === 'call'
          ? p.cx.catalog.get('routine', expression.routine).name
          : 'function';
      return {
        name,
        columns: [
          ...source.functions.flatMap(({ columns }) => namesOf(columns)),
          ...(source.ordinality ? ['ordinality'] : []),
        ],
      };
    }
    case 'values':
      return { name: '*VALUES*', columns: source.rows[0].map((_, i) => `column${i + 1}`) };
    case 'setOperation':
      return { name: '*SELECT*', columns: namesOf(source.columns) };
    case 'cte':
      return p.sources.get(source.cte)!;
  }
}

/** The positions of the columns that a list of aliases names. */
function aliasedColumns(p: Printer, source: Source): number[] {
  const columns: readonly Column[] | undefined =
    source.kind === 'relation'
      ? p.cx.catalog.get('relation', source.relation).columns
      : source.kind === 'function'
        ? source.functions.flatMap((each) => each.columns)
        : undefined;
  return ownNames(p, source).columns.flatMap((_, i) => (columns?.[i]?.dropped ? [] : [i]));
}

function unused(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let suffix = 1; taken.includes(name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}

export function nameSource(p: Printer, source: Source): void {
  const own = ownNames(p, source);
  const name = unused(source.alias ?? own.name, p.namesInUse);
  const columns: string[] = [];
  aliasedColumns(p, source).forEach(
    (position, i) =>
      (columns[position] = unused(source.columnAliases?.[i] ?? own.columns[position], columns)),
  );
  if (source.kind !== 'setOperation') p.namesInUse.push(name);
  p.sources.set(source.id, { name, columns, depth: p.depth });
}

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
  if (
    item.kind === 'function'
      ? item.lateral || readsNeighbors(p, item)
      : 'lateral' in item && item.lateral
  )
    p.write('LATERAL ');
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
  const { name, columns } = p.sources.get(item.id)!;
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
  else if (isRenamed || item.kind === 'function')
    p.write(`(${positions.map((position) => quoteIdentifier(columns[position])).join(', ')})`);
}

function readsNeighbors(p: Printer, { id, functions }: FunctionSource): boolean {
  return [...freeSources(functions)].some(
    (source) => p.sources.get(source)?.depth === p.sources.get(id)!.depth,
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

function printJoin(p: Printer, join: Join): void {
  const { type, left, right, condition } = join;
  const { using } = outline(p, join);
  const { pretty } = p.options;
  p.parenthesized(!pretty, () => {
    printFromItem(p, left);
    p.line(
      5 - QUERY_INDENT,
      type !== 'inner' ? `${type.toUpperCase()} JOIN ` : condition ? 'JOIN ' : 'CROSS JOIN ',
    );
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
  if (item.kind !== 'join') return { columns: p.sources.get(item.id)!.columns, using: [] };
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
