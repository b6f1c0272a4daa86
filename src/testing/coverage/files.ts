import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { usingFile } from '../../scripts/file-error.js';
import { readText, type ReadOptions } from '../../scripts/sources.js';
import type { CoverageReport } from './model.js';
import { PageNames } from './page-names.js';

/** Writes `lcov.info`, and beside it `index.html` with a page for each file. */
export async function writeCoverage(
  { files, lcov }: CoverageReport,
  folder: string,
  options: ReadOptions,
): Promise<void> {
  const [{ default: coverage }, { default: report }, { default: reports }] = await Promise.all([
    import('istanbul-lib-coverage'),
    import('istanbul-lib-report'),
    import('istanbul-reports'),
  ]);
  const coverageMap = coverage.createCoverageMap();
  // Istanbul turns two control characters of a source into < and >.
  const texts = new Map<string, string>();
  const names = new PageNames();
  for (const file of files) {
    const path = names.pathFor(resolve(file.path));
    coverageMap.addFileCoverage({ ...file, path });
    texts.set(path, [...readText(file.path, options)].join('').replace(/[^\P{Cc}\s]/gu, '\ufffd'));
  }
  const sourceFinder = (path: string): string => texts.get(path)!;
  usingFile(folder, 'writing', () => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'lcov.info'), lcov);
    reports
      .create('html')
      .execute(report.createContext({ dir: folder, coverageMap, sourceFinder }));
  });
}
