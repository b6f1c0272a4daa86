export interface Bar {
  readonly label: string;
  /** Speed as a multiple of PostgreSQL's, for pgplume and then PGlite. */
  readonly ratios: readonly [number, number];
}

const LAYOUT = { left: 150, plot: 520, row: 26, top: 44 };
const TICKS = [0.25, 0.5, 1, 2, 5, 10, 20, 50];
const COLORS = ['#1f6feb', '#b0b8c1'];

/** Bars on a logarithmic scale, growing right from PostgreSQL's speed where we are faster and left where slower. */
export function chart(groups: ReadonlyMap<string, readonly Bar[]>): string {
  const x = (ratio: number): number =>
    LAYOUT.left + (LAYOUT.plot * Math.log(Math.min(Math.max(ratio, 0.2), 50) / 0.2)) / Math.log(250);
  const text = (at: number, y: number, words: string, extra = ''): string =>
    `<text x="${at.toFixed(0)}" y="${y}" ${extra}>${words}</text>`;
  const parts: string[] = [];
  let y = LAYOUT.top;
  for (const [title, bars] of groups) {
    parts.push(text(8, (y += LAYOUT.row) - 8, title, 'font-weight="bold"'));
    for (const { label, ratios } of bars) {
      parts.push(
        text(LAYOUT.left - 8, y + 14, label, 'text-anchor="end"'),
        text(Math.max(x(ratios[0]), x(1)) + 4, y + 10, `${ratios[0].toFixed(1)}×`),
      );
      ratios.forEach((ratio, i) => {
        const [from, to] = [x(1), x(ratio)].sort((a, b) => a - b);
        parts.push(
          `<rect x="${from.toFixed(1)}" y="${y + 11 * i}" width="${(to - from).toFixed(1)}" height="10" fill="${COLORS[i]}"/>`,
        );
      });
      y += LAYOUT.row;
    }
  }
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${x(tick).toFixed(1)} ${LAYOUT.top}V${y}" stroke="${tick === 1 ? '#444' : '#e3e6ea'}"/>${text(x(tick), LAYOUT.top - 4, `${tick}×`, 'text-anchor="middle"')}`,
  );
  const legend = text(
    8,
    16,
    `Speed as a multiple of PostgreSQL 18's: <tspan fill="${COLORS[0]}" font-weight="bold">pgplume</tspan> and <tspan fill="#7d8590" font-weight="bold">PGlite</tspan>`,
  );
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
