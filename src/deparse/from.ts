import { displayName } from '../catalog/namespace.js';
import type { Column } from '../catalog/relations.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Expression } from '../tree/expression.js';
import type { FromItem, FunctionSource, Join, Source, TableFunction } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { columnName, printExpression } from './expressions.js';
import { Printer, type SourceNames } from './printer.js';
import { printQuery, QUERY_INDENT } from './queries.js';

function ownNames(p: Printer, source: Source): SourceNames {
  const namesOf = (columns: readonly { readonly name: string }[]): string[] => columns.map(({ name }) => name);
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
      const name = expression.kind === 'call' ? p.cx.catalog.get('routine', expression.routine).name : 'function';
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
    (position, i) => (columns[position] = unused(source.columnAliases?.[i] ?? own.columns[position], columns)),
  );
  if (source.kind !== 'setOperation') p.namesInUse.push(name);
  p.sources.set(source.id, { name, columns });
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
  const { name, columns } = p.sources.get(item.id)!;
  const positions = aliasedColumns(p, item);
  if ('lateral' in item && item.lateral) p.write('LATERAL ');
  if (item.kind === 'relation')
    p.write(item.only && 'ONLY ', displayName(p.cx, p.cx.catalog.get('relation', item.relation)));
  else if (item.kind === 'subquery') p.parenthesized(true, () => p.withNames(true, () => printQuery(p, item.query)));
  else if (item.kind === 'function') printFunctions(p, item);
  else p.write(quoteIdentifier(own.name));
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
  if (item.kind === 'function' && isSoleDefinedRecord(item)) p.write(definitions(p, item.functions[0], columns));
  else if (isRenamed || item.kind === 'function')
    p.write(`(${positions.map((position) => quoteIdentifier(columns[position])).join(', ')})`);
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

function printFunctions(p: Printer, source: FunctionSource): void {
  const { functions, ordinality } = source;
  const printOne = ({ expression }: TableFunction): void => {
    const isCallLike =
      (expression.kind === 'call' && (expression.form === 'function' || expression.form === 'syntax')) ||
      expression.kind === 'choice' ||
      expression.kind === 'nullIf';
    p.write(
      !isCallLike && 'CAST(',
      () => printExpression(p, expression),
      !isCallLike && ` AS ${p.cx.typeName(expression.type, expression.typmod)})`,
    );
  };
  if (functions.length === 1 && (functions[0].result !== 'defined record' || !ordinality)) printOne(functions[0]);
  else
    p.write(
      'ROWS FROM(',
      () =>
        p.list(functions, (each) =>
          p.write(() => printOne(each), each.result === 'defined record' && ` AS ${definitions(p, each)}`),
        ),
      ')',
    );
  p.write(ordinality && ' WITH ORDINALITY');
}

function printJoin(p: Printer, { type, left, right, condition, using }: Join): void {
  const { pretty } = p.options;
  p.parenthesized(!pretty, () => {
    printFromItem(p, left);
    p.line(5 - QUERY_INDENT, type !== 'inner' ? `${type.toUpperCase()} JOIN ` : condition ? 'JOIN ' : 'CROSS JOIN ');
    p.parenthesized(pretty === true && right.kind === 'join', () => printFromItem(p, right));
    if (using?.length && stillShareNames(p, condition, using))
      p.write(` USING (${using.map(quoteIdentifier).join(', ')})`);
    else if (condition) p.write(' ON ', () => p.parenthesized(!pretty, () => printExpression(p, condition, false)));
    else if (type !== 'inner') p.write(' ON TRUE');
  });
}

/** A column may have been renamed since USING named it. */
function stillShareNames(p: Printer, condition: Expression | undefined, using: readonly string[]): boolean {
  return !findExpression(condition, (node) => node.kind === 'column' && !using.includes(columnName(p, node)));
}
