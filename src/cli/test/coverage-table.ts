import type {
  CoverageReport,
  CoverageSummary,
  FileCoverage,
  Tally,
} from '../../testing/coverage/model.js';
import { lineCounts, summarize } from '../../testing/coverage/report.js';
import { displayWidth, visible } from '../print/width.js';

export const MEASURES = ['statements', 'branches', 'routines'] as const;

const HEADINGS = ['File', 'Statements', 'Branches', 'Routines', 'Lines not run'];
const MOST_LINES_SHOWN = 8;

export function coverageTable(report: CoverageReport): string {
  const cell = ({ covered, total, percent }: Tally): string => `${percent}% (${covered}/${total})`;
  const cells = (summary: CoverageSummary): string[] =>
    MEASURES.map((measure) => cell(summary[measure]));
  const rows = [
    HEADINGS,
    ...report.files.map((file) => [
      visible(file.path, 1),
      ...cells(summarize([file])),
      linesNotRun(file),
    ]),
    ['All files', ...cells(report), ''],
  ];
  const widths = HEADINGS.map((_, i) => Math.max(...rows.map((row) => displayWidth(row[i]))));
  const padded = (text: string, i: number): string => {
    const padding = ' '.repeat(widths[i] - displayWidth(text));
    return i === 0 || i === HEADINGS.length - 1 ? text + padding : padding + text;
  };
  return rows.map((row) => `${row.map(padded).join('   ').trimEnd()}\n`).join('');
}

function linesNotRun(file: FileCoverage): string {
  const lines = lineCounts(file).flatMap(([line, count]) => (count === 0 ? [line] : []));
  return (
    lines.slice(0, MOST_LINES_SHOWN).join(', ') + (lines.length > MOST_LINES_SHOWN ? ', ...' : '')
  );
}
