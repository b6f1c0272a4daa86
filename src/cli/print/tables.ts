import type { PrintOptions } from '../../scripts/print-options.js';
import type { Table, TextRow } from '../../scripts/results.js';
import { alignedLines, expandedLines } from './aligned.js';
import { displayWidth } from './width.js';

/** A result in the chosen format, in parts. `screenWidth` is for `\x auto`. */
export function formatTable(
  table: Table,
  options: PrintOptions,
  screenWidth = Infinity,
): Iterable<string> {
  switch (options.format) {
    case 'aligned':
      return aligned(table, options, screenWidth);
    case 'unaligned':
      return [unaligned(table, options)];
    case 'csv':
      return csv(table, options);
    case 'json':
      return json(table);
  }
}

function footersOf(
  { rows, footers }: Table,
  { tuplesOnly, footer }: PrintOptions,
  isExpanded: boolean,
): readonly string[] {
  if (tuplesOnly) return [];
  if (footers) return footers;
  if (!footer || isExpanded) return [];
  return [`(${rows.length} ${rows.length === 1 ? 'row' : 'rows'})`];
}

function* aligned(table: Table, options: PrintOptions, screenWidth: number): Generator<string> {
  const isTooWide = (): boolean =>
    displayWidth(alignedLines(table, options).next().value ?? '') > screenWidth;
  const isExpanded = options.expanded === 'auto' ? isTooWide() : options.expanded;
  const hasRecords = table.rows.length > 0 && table.columns.length > 0;
  let lines: Iterable<string> = [];
  if (!isExpanded) lines = alignedLines(table, options);
  else if (hasRecords) lines = expandedLines(table, options);
  for (const line of lines) yield `${line}\n`;
  for (const line of footersOf(table, options, isExpanded && hasRecords)) yield `${line}\n`;
  yield '\n';
}

function unaligned(table: Table, options: PrintOptions): string {
  const { fieldSeparator, recordSeparator, nullText, tuplesOnly, title } = options;
  const names = table.columns.map(({ name }) => name);
  const record = (fields: TextRow): string =>
    fields.map((field) => field ?? nullText).join(fieldSeparator);
  const titles = title === undefined || tuplesOnly ? [] : [title];
  const rows = names.length > 0 ? table.rows : [];
  const records =
    options.expanded === true
      ? [
          ...titles,
          ...rows.map((row) =>
            row.map((value, i) => record([names[i], value])).join(recordSeparator),
          ),
        ]
      : [
          ...titles,
          ...(tuplesOnly ? [] : [record(names)]),
          ...rows.map(record),
          ...footersOf(table, options, false),
        ];
  if (records.length === 0) return '';
  const separator = recordSeparator.repeat(options.expanded === true ? 2 : 1);
  return `${records.join(separator)}\n`;
}

function* csv(
  { columns, rows }: Table,
  { csvSeparator, nullText, tuplesOnly, expanded }: PrintOptions,
): Generator<string> {
  const field = (text: string): string =>
    text.includes(csvSeparator) || /["\r\n]|^\\\.$/.test(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  const line = (fields: TextRow): string =>
    `${fields.map((text) => field(text ?? nullText)).join(csvSeparator)}\n`;
  if (!tuplesOnly && expanded !== true) yield line(columns.map(({ name }) => name));
  if (columns.length === 0) return;
  for (const row of rows)
    yield expanded === true
      ? row.map((value, i) => line([columns[i].name, value])).join('')
      : line(row);
}

/** One line for each result: an array with an object for each row. The values are JSON already. */
function* json({ columns, rows }: Table): Generator<string> {
  const keys = columns.map(({ name }) => JSON.stringify(name));
  yield '[';
  for (const [i, row] of rows.entries()) {
    // A line break in JSON text can only be white space.
    const members = row.map(
      (value, column) => `${keys[column]}:${value?.replace(/[\r\n]/g, ' ') ?? 'null'}`,
    );
    yield `${i > 0 ? ',' : ''}{${members.join(',')}}`;
  }
  yield ']\n';
}
