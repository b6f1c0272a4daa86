// Figures as Markdown tables.
import type { Timed } from './measuring.js';

/** Rows of cells. The first row is the heading, and its first cell names the table. */
export type Table = readonly (readonly string[])[];

/** Every table of a page. */
export const TABLES = /^\|.*(\n\|.*)*/gm;

export const times = (ratio: number): string => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`;

export function duration({ ms }: Timed): string {
  if (ms < 1) return `${(ms * 1000).toFixed(0)} µs`;
  return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** PostgreSQL's time, then each other's with its speed as a multiple of PostgreSQL's. */
export function besidePostgres([postgres, ...others]: readonly Timed[]): string[] {
  return [
    duration(postgres),
    ...others.map((each) => `${duration(each)}, ${times(postgres.ms / each.ms)}`),
  ];
}

export function toMarkdown([heading, ...rows]: Table): string {
  const alignment = heading.map((_, i) => (i === 0 ? '---' : '---:'));
  return [heading, alignment, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function fromMarkdown(text: string): Table {
  const [heading, , ...rows] = text.split('\n').map((line) => line.slice(2, -2).split(' | '));
  return [heading, ...rows];
}
