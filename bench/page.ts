// Keeps docs/performance.md and its chart up to date. The chart is drawn from the page, so a part
// can be measured alone.
import { readFileSync, writeFileSync } from 'node:fs';
import { chart, type Group } from './chart.js';
import { fromMarkdown, TABLES, toMarkdown, type Table } from './table.js';

const PAGE = 'docs/performance.md';
const CHART = 'docs/performance.svg';

function groupOf([[title, , ...engines], ...rows]: Table): Group {
  // The rows in bold are summaries.
  const measured = rows.filter(([label]) => !label.startsWith('**'));
  const ratioIn = (cell: string): number => parseFloat(cell.split(', ')[1]);
  return {
    title,
    engines,
    bars: measured.map(([label, , ...cells]) => ({ label, ratios: cells.map(ratioIn) })),
  };
}

/** Replaces the page's table of the same name. */
export function writeTable(table: Table): void {
  const [[name]] = table;
  const page = readFileSync(PAGE, 'utf8');
  const old = page.match(TABLES)?.find((text) => text.startsWith(`| ${name} |`));
  if (!old) throw new Error(`${PAGE} has no table called ${name}`);
  writeFileSync(
    PAGE,
    page.replace(old, () => toMarkdown(table)),
  );
}

export function writeChart(): void {
  const tables = readFileSync(PAGE, 'utf8').match(TABLES)?.map(fromMarkdown) ?? [];
  const races = tables.filter(([heading]) => heading[1] === 'PostgreSQL');
  writeFileSync(CHART, chart(races.map(groupOf)));
}
