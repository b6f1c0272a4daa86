import type { PrintOptions } from '../../scripts/print-options.js';
import type { Table } from '../../scripts/results.js';
import { displayWidth, visible } from './width.js';

/** The lines of one cell. */
type Cell = readonly string[];
type Alignment = 'left' | 'right' | 'center';

const RIGHT_ALIGNED = new Set(
  'int2 int4 int8 float4 float8 numeric oid xid xid8 cid money'.split(' '),
);
const TAB_STOP = 8;

/** Each rule is its left end, its crossing and its right end. */
const STYLES = {
  ascii: { dash: '-', bar: '|', more: '+', top: '+++', middle: '+++', bottom: '+++' },
  unicode: { dash: '─', bar: '│', more: '↵', top: '┌┬┐', middle: '├┼┤', bottom: '└┴┘' },
};

function cellOf(text: string): Cell {
  return /^[ -~]*$/.test(text) ? [text] : text.split('\n').map((line) => visible(line, TAB_STOP));
}

function widthOf(cells: readonly Cell[]): number {
  let width = 0;
  for (const cell of cells) for (const line of cell) width = Math.max(width, displayWidth(line));
  return width;
}

/** The space to put before and after a line. */
function margins(line: string, width: number, alignment: Alignment): [string, string] {
  const spare = Math.max(0, width - displayWidth(line));
  if (alignment === 'left') return ['', ' '.repeat(spare)];
  const before = alignment === 'right' ? spare : spare >> 1;
  return [' '.repeat(before), ' '.repeat(spare - before)];
}

function rule(
  widths: readonly number[],
  kind: 'top' | 'middle' | 'bottom',
  { border, linestyle }: PrintOptions,
): string {
  const { dash, [kind]: joints } = STYLES[linestyle];
  if (border === 0) return widths.map((width) => dash.repeat(width)).join(' ');
  const inner = (widths.length > 0 ? widths : [0])
    .map((width) => dash.repeat(width + 2))
    .join(joints[1]);
  return border > 1 ? joints[0] + inner + joints[2] : inner;
}

/**
 * The lines of one row. Without a frame, psql pads the last cell of a heading, but not the last
 * cell of a row of data.
 */
function rowLines(
  cells: readonly Cell[],
  widths: readonly number[],
  alignments: readonly Alignment[],
  options: PrintOptions,
): string[] {
  const { border } = options;
  const { bar, more } = STYLES[options.linestyle];
  const height = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
  return Array.from({ length: height }, (_, row) => {
    const parts = cells.map((cell, i) => {
      const line = cell[row] ?? '';
      const [before, after] = margins(line, widths[i], row < cell.length ? alignments[i] : 'left');
      const continues = row < cell.length - 1;
      const isPadded =
        continues || border > 1 || i < cells.length - 1 || alignments[i] === 'center';
      const start = `${border > 0 ? ' ' : ''}${before}${line}`;
      if (!isPadded) return start;
      return start + after + (continues ? more : ' ');
    });
    return border > 1 ? bar + parts.join(bar) + bar : parts.join(border > 0 ? bar : '');
  });
}

/** psql's usual table, without its footer. */
export function* alignedLines({ columns, rows }: Table, options: PrintOptions): Generator<string> {
  const { tuplesOnly, border, title } = options;
  const headings = columns.map(({ name }) => cellOf(name));
  const cells = rows.map((row) => row.map((value) => cellOf(value ?? options.nullText)));
  const widths = headings.map((heading, i) => widthOf([heading, ...cells.map((row) => row[i])]));
  const alignments = columns.map(({ type }): Alignment =>
    RIGHT_ALIGNED.has(type.name) ? 'right' : 'left',
  );
  if (!tuplesOnly) {
    const middle = rule(widths, 'middle', options);
    if (title !== undefined) yield margins(title, middle.length, 'center')[0] + title;
    if (border > 1) yield rule(widths, 'top', options);
    yield* rowLines(
      headings,
      widths,
      columns.map(() => 'center'),
      options,
    );
    yield middle;
  }
  for (const row of cells) yield* rowLines(row, widths, alignments, options);
  if (border > 1) yield rule(widths, 'bottom', options);
}

/** One record after another, as with `\x`. */
export function* expandedLines({ columns, rows }: Table, options: PrintOptions): Generator<string> {
  const { tuplesOnly, border, title } = options;
  const headings = columns.map(({ name }) => cellOf(name));
  const cells = rows.map((row) => row.map((value) => cellOf(value ?? options.nullText)));
  const widths = [widthOf(headings), widthOf(cells.flat())];
  // With a single bar, the table has no margin at either side.
  const trimmed = (line: string): string => (border === 1 ? line.slice(1) : line);
  const ruleOf = (kind: 'top' | 'middle'): string =>
    border === 0
      ? ' '.repeat(widths[0] + widths[1])
      : trimmed(rule(widths, kind, options)).slice(0, border === 1 ? -1 : undefined);
  if (title !== undefined && !tuplesOnly) yield title;
  for (const [i, row] of cells.entries()) {
    const line = ruleOf(i === 0 ? 'top' : 'middle');
    const heading = border === 0 ? `* Record ${i + 1}` : `[ RECORD ${i + 1} ]`;
    const label = tuplesOnly ? '' : heading;
    const at = Math.min(border, 2);
    const end =
      border > 1
        ? line.slice(Math.min(at + label.length, line.length - 2))
        : line.slice(at + label.length);
    if (!tuplesOnly || i > 0 || border > 1) yield line.slice(0, at) + label + end;
    for (const [column, cell] of row.entries()) {
      const lines = rowLines([headings[column], cell], widths, ['left', 'left'], options);
      yield* lines.map((text, at) =>
        trimmed(border === 1 && at >= cell.length ? text.trimEnd() : text),
      );
    }
  }
  if (border > 1) yield rule(widths, 'bottom', options);
}
