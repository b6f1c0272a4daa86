import type { CoverageReport, CoverageSummary, FileCoverage, Tally } from './model.js';

export function reportOf(files: FileCoverage[]): CoverageReport {
  return { ...summarize(files), files, lcov: files.map(lcovRecord).join('') };
}

export function summarize(files: readonly FileCoverage[]): CoverageSummary {
  return {
    statements: tally(files.flatMap(({ s }) => Object.values(s))),
    branches: tally(files.flatMap(({ b }) => Object.values(b).flat())),
    routines: tally(files.flatMap(({ f }) => Object.values(f))),
  };
}

function tally(counts: readonly number[]): Tally {
  const covered = counts.filter((count) => count > 0).length;
  const total = counts.length;
  return { covered, total, percent: total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10 };
}

/** For each line on which statements start, the lowest of their counts. */
export function lineCounts({ statementMap, s }: FileCoverage): [line: number, count: number][] {
  const counts = new Map<number, number>();
  Object.values(statementMap).forEach(({ start: { line } }, i) =>
    counts.set(line, Math.min(s[i], counts.get(line) ?? Infinity)),
  );
  return [...counts].sort(([a], [b]) => a - b);
}

function lcovRecord(file: FileCoverage): string {
  const { routines, branches } = summarize([file]);
  const lines = lineCounts(file);
  // A comma or a line break would end the field.
  const functions = Object.values(file.fnMap).map(({ name, line }) => ({
    name: name.replace(/[,\r\n]/g, ' '),
    line,
  }));
  return [
    'TN:',
    `SF:${file.path.replace(/[\r\n]/g, ' ')}`,
    ...functions.map(({ name, line }) => `FN:${line},${name}`),
    ...functions.map(({ name }, i) => `FNDA:${file.f[i]},${name}`),
    `FNF:${routines.total}`,
    `FNH:${routines.covered}`,
    ...lines.map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(([, count]) => count > 0).length}`,
    ...Object.values(file.branchMap).flatMap(({ line }, i) =>
      file.b[i].map((count, j) => `BRDA:${line},${i},${j},${count}`),
    ),
    `BRF:${branches.total}`,
    `BRH:${branches.covered}`,
    'end_of_record\n',
  ].join('\n');
}
