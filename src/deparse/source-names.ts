import type { Column } from '../catalog/relations.js';
import type { FunctionSource, Source } from '../tree/query.js';
import { baseOf } from '../types/type.js';
import type { Printer, SourceNames } from './printer.js';

/** What a source and its columns are called before any alias. */
export function ownNames(p: Printer, source: Source): SourceNames {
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
      return p.namesOf(source.cte);
  }
}

/** The positions of the columns that a list of aliases names. */
export function aliasedColumns(p: Printer, source: Source): number[] {
  let columns: readonly Column[] | undefined;
  if (source.kind === 'relation') columns = p.cx.catalog.get('relation', source.relation).columns;
  if (source.kind === 'function') columns = source.functions.flatMap((each) => each.columns);
  return ownNames(p, source).columns.flatMap((_, i) => (columns?.[i]?.dropped ? [] : [i]));
}

function unused(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let suffix = 1; taken.includes(name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}

/**
 * The aliases for the columns that functions return today. Their composite types may have lost or
 * gained fields since the query was written, and aliases go by position.
 */
export function resultAliases(
  p: Printer,
  source: FunctionSource,
  names: readonly string[],
): string[] {
  const aliases: string[] = [];
  let first = 0;
  for (const { expression, columns, result } of source.functions) {
    const fields = result === 'record' ? baseOf(p.cx.type(expression.type)).fields : undefined;
    for (const [i, { name, dropped }] of (fields ?? (columns as readonly Column[])).entries()) {
      if (dropped) continue;
      aliases.push(i < columns.length ? names[first + i] : unused(name, [...names, ...aliases]));
    }
    first += columns.length;
  }
  return [...aliases, ...names.slice(first)];
}

/** Gives a source a name that no other in sight has, and its columns distinct names. */
export function nameSource(p: Printer, source: Source): void {
  const own = ownNames(p, source);
  const name = unused(source.alias ?? own.name, p.namesInUse);
  const columns: string[] = [];
  for (const [i, position] of aliasedColumns(p, source).entries())
    columns[position] = unused(source.columnAliases?.[i] ?? own.columns[position], columns);
  if (source.kind !== 'setOperation') p.namesInUse.push(name);
  p.sources.set(source.id, { name, columns, depth: p.depth });
}
