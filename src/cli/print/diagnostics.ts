import type { Diagnostic } from '../../scripts/diagnostics.js';
import type { Place } from '../../scripts/places.js';
import type { Colors } from './terminal.js';
import { displayWidth, visible } from './width.js';

const TAB_STOP = 4;
/** Of a longer line, in characters, only the part around the fault is shown. */
const LONGEST_LINE = 160;
const LEAD_IN = 60;
/** Of a deeper call stack, only the two ends are shown. */
const LONGEST_TRACE = 12;

/**
 * An error or a warning in full, with its line of source. `code` is shown in brackets, and may be a
 * rule's name.
 */
export function formatDiagnostic(diagnostic: Diagnostic, colors: Colors): string {
  const { severity, code, message, place, detail, hint, trace = [], help = [] } = diagnostic;
  const paint = severity === 'error' ? colors.red : colors.yellow;
  const margin = ' '.repeat(String(place?.line ?? 0).length + 1);
  const lines = [colors.bold(`${paint(`${severity}[${code}]`)}: ${printable(message)}`)];
  if (place)
    lines.push(`${margin}${colors.blue('-->')} ${place.file}:${place.line}:${place.column}`);
  if (place?.text !== undefined) {
    const { text, indent, width } = snippetOf(place, place.text);
    const bar = colors.blue(`${margin} |`);
    lines.push(
      bar,
      `${colors.blue(` ${place.line} |`)} ${text}`,
      `${bar} ${' '.repeat(indent)}${paint('^'.repeat(width))}`,
    );
  }
  const labelled = (label: string, text: string | undefined): string[] =>
    text === undefined ? [] : [`${label}: ${text}`];
  const notes = [
    ...labelled('detail', detail),
    ...labelled('hint', hint),
    ...help.flatMap((text) => labelled('help', text)),
    ...abridged(trace),
  ];
  for (const note of notes)
    lines.push(
      `${margin} ${colors.blue('=')} ${printable(note).replaceAll('\n', `\n${margin}   `)}`,
    );
  return `${lines.join('\n')}\n`;
}

/** A notice as psql shows it. */
export function formatNotice(
  { severity, message, detail, hint }: Diagnostic,
  colors: Colors,
): string {
  const paint = severity === 'warning' ? colors.yellow : colors.cyan;
  const extra = (label: string, text: string | undefined): string =>
    text === undefined ? '' : `${label}:  ${text}\n`;
  return `${paint(`${severity.toUpperCase()}:`)}  ${message}\n${extra('DETAIL', detail)}${extra('HINT', hint)}`;
}

function printable(text: string): string {
  return text
    .split('\n')
    .map((line) => visible(line, TAB_STOP))
    .join('\n');
}

function snippetOf(
  { line, column, endLine, endColumn }: Place,
  source: string,
): { text: string; indent: number; width: number } {
  const characters = Array.from(source.trimEnd());
  const from = characters.length > LONGEST_LINE ? Math.max(0, column - 1 - LEAD_IN) : 0;
  const to = from + LONGEST_LINE;
  const upTo = (end: number): string =>
    visible((from > 0 ? '...' : '') + characters.slice(from, Math.min(end, to)).join(''), TAB_STOP);
  const indent = displayWidth(upTo(column - 1));
  const width = Math.max(1, displayWidth(upTo(endLine > line ? to : endColumn - 1)) - indent);
  return { text: upTo(to) + (to < characters.length ? '...' : ''), indent, width };
}

function abridged(trace: readonly string[]): readonly string[] {
  const counted: { text: string; count: number }[] = [];
  for (const text of trace) {
    const last = counted.at(-1);
    if (last?.text === text) last.count++;
    else counted.push({ text, count: 1 });
  }
  const lines = counted.map(({ text, count }) => (count > 1 ? `${text} (${count} times)` : text));
  if (lines.length <= LONGEST_TRACE) return lines;
  const half = LONGEST_TRACE / 2;
  return [
    ...lines.slice(0, half),
    `... ${lines.length - LONGEST_TRACE} more`,
    ...lines.slice(-half),
  ];
}
