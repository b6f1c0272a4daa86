import { times } from './table.js';

export interface Bar {
  readonly label: string;
  /** Speed as a multiple of PostgreSQL's, for each of its group's engines. */
  readonly ratios: readonly number[];
}

export interface Group {
  readonly title: string;
  readonly engines: readonly string[];
  readonly bars: readonly Bar[];
}

const LAYOUT = { left: 150, plot: 520, row: 32, top: 44 };
const TICKS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50];
const [LEAST, MOST] = [TICKS[0], TICKS[TICKS.length - 1]];
const COLORS: Record<string, string> = {
  pgplume: '#1f6feb',
  '`serve`': '#1f6feb',
  Library: '#6cb6ff',
  PGlite: '#8c959f',
};

/**
 * Bars on a logarithmic scale, growing right from PostgreSQL's speed where we are faster and left
 * where slower.
 */
export function chart(groups: readonly Group[]): string {
  const x = (ratio: number): number =>
    LAYOUT.left +
    (LAYOUT.plot * Math.log(Math.min(Math.max(ratio, LEAST), MOST) / LEAST)) /
      Math.log(MOST / LEAST);
  const text = (at: number, y: number, words: string, extra = ''): string =>
    `<text x="${at.toFixed(0)}" y="${y}" ${extra}>${words}</text>`;
  const parts: string[] = [];
  let y = LAYOUT.top;
  for (const { title, engines, bars } of groups) {
    const names = engines.map(
      (name) => `<tspan fill="${COLORS[name]}">${name.replaceAll('`', '')}</tspan>`,
    );
    y += LAYOUT.row;
    parts.push(text(8, y - 8, `${title}: ${names.join(' · ')}`, 'font-weight="bold"'));
    for (const { label, ratios } of bars) {
      parts.push(
        text(LAYOUT.left - 8, y + 17, label, 'text-anchor="end"'),
        text(Math.max(x(ratios[0]), x(1)) + 4, y + 8, times(ratios[0])),
      );
      ratios.forEach((ratio, i) => {
        const [from, to] = [x(1), x(ratio)].sort((a, b) => a - b);
        parts.push(
          `<rect x="${from.toFixed(1)}" y="${y + 9 * i}" width="${(to - from).toFixed(1)}" height="8" fill="${COLORS[engines[i]]}"/>`,
        );
      });
      y += LAYOUT.row;
    }
  }
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${x(tick).toFixed(1)} ${LAYOUT.top}V${y}" stroke="${tick === 1 ? '#444' : '#e3e6ea'}"/>${text(x(tick), LAYOUT.top - 4, `${tick}×`, 'text-anchor="middle"')}`,
  );
  const legend = text(8, 16, "Speed as a multiple of PostgreSQL 18's");
  const size = `width="${LAYOUT.left + LAYOUT.plot + 50}" height="${y + 8}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`,
    `<rect ${size} fill="#fff"/>`,
    legend,
    ...grid,
    ...parts,
    '</svg>\n',
  ].join('\n');
}
