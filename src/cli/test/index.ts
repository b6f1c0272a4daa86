/**
 * `pgplume test`. It runs a suite through `testing/runner`, here or on a server, prints each result
 * with one of `reporters.ts`, and works out the exit status.
 */

import { basename } from 'node:path';
import { sqlError } from '../../errors/sql-error.js';
import { SourceMap } from '../../scripts/source-map.js';
import { findSources, STANDARD_INPUT } from '../../scripts/sources.js';
import { Engine } from '../../session/engine.js';
import { loadParser } from '../../syntax/parser.js';
import { maskedDiagnostic, withoutPasswords } from '../../testing/compare/passwords.js';
import { destinationOf } from '../../testing/connecting/destination.js';
import { Counters } from '../../testing/coverage/counters.js';
import { writeCoverage } from '../../testing/coverage/files.js';
import { measure } from '../../testing/coverage/measure.js';
import { LocalSandbox } from '../../testing/runner/local-sandbox.js';
import { RemoteSandbox } from '../../testing/runner/remote-sandbox.js';
import { runSuite, type Suite, type TestResult } from '../../testing/runner/runner.js';
import type { Sandbox } from '../../testing/runner/sandbox.js';
import { EXIT } from '../exit-status.js';
import { localHost, scriptOptions } from '../load.js';
import { formatDiagnostic } from '../print/diagnostics.js';
import { stderr, stdout } from '../print/terminal.js';
import { visible } from '../print/width.js';
import { refuseUrls, usingServer } from '../remote.js';
import type { ScriptFlags } from '../script-flags.js';
import { coverageTable, MEASURES } from './coverage-table.js';
import { REPORTERS } from './reporters.js';
import { keepRunning } from './watch.js';

export interface TestFlags extends ScriptFlags {
  readonly setup?: readonly string[];
  readonly reporter: keyof typeof REPORTERS;
  readonly filter?: string;
  readonly watch?: boolean;
  readonly url?: string;
  readonly coverage?: boolean;
  readonly coverageDir: string;
  readonly coverageThreshold?: number;
}

const LONGEST_STATUS = 60;

export async function test(paths: readonly string[], flags: TestFlags): Promise<number> {
  const { setup = [], filter, url } = flags;
  refuseUrls([...setup, ...paths]);
  const findSuite = (): Suite => ({
    setup: findSources(setup, flags),
    files: findSources(paths, flags),
    filter,
  });
  const runOnce = (): Promise<number> =>
    url === undefined ? runHere(findSuite(), flags) : runOnServer(findSuite(), url, flags);
  await loadParser();
  if (!flags.watch) return runOnce();
  if ([...setup, ...paths].includes(STANDARD_INPUT))
    throw sqlError('invalid_parameter_value', 'standard input cannot be watched');
  findSuite();
  return keepRunning([...setup, ...paths], runOnce);
}

async function runHere(suite: Suite, flags: TestFlags): Promise<number> {
  const counters =
    flags.coverage || flags.coverageThreshold !== undefined ? new Counters() : undefined;
  const sourceMap = new SourceMap();
  const base = new LocalSandbox(new Engine({ ...localHost(flags), coverage: counters }), {
    ...scriptOptions(flags),
    sourceMap,
  });
  const { status, hasRun } = await runAndReport(base, suite, flags);
  if (!counters || !hasRun) return status;
  // The base has only what the setup defined. Of that, the test framework is not the user's code.
  const report = measure(base.session.cx, counters, ({ oid, source }) => {
    const found = sourceMap.find(oid, source);
    if (!found) return undefined;
    const { file } = found.definition.placeOf(0, 0);
    return /^(?:pgtap.*\.sql|<stdin>)$/i.test(basename(file)) ? undefined : found;
  });
  await writeCoverage(report, flags.coverageDir, flags);
  const output = flags.reporter === 'readable' ? stdout : stderr;
  output.write(`\n${coverageTable(report)}`);
  if (report.files.length === 0)
    stderr.write(
      'Coverage measures the PL/pgSQL routines that --setup defines, and it defines none.\n',
    );
  const short = MEASURES.filter((name) => report[name].percent < (flags.coverageThreshold ?? 0));
  for (const name of short)
    stderr.write(
      `${stderr.colors.red('error')}: coverage of ${name} is ${report[name].percent}%, below the threshold of ${flags.coverageThreshold}%\n`,
    );
  return short.length > 0 ? Math.max(status, EXIT.failed) : status;
}

/**
 * The scripts are read here before the server is touched, so that nothing can hold up an interrupt
 * afterwards.
 */
async function runOnServer(suite: Suite, url: string, flags: TestFlags): Promise<number> {
  const destination = destinationOf(url);
  const twin = new LocalSandbox(new Engine(localHost(flags)), {
    ...scriptOptions(flags),
    keepGoing: true,
  });
  const recordings = new Map([[suite.setup.at(0), twin.record(suite.setup)]]);
  for (const file of suite.files) recordings.set(file, (await twin.fork()).record([file]));
  return usingServer(destination, flags, async (server) => {
    const base = new RemoteSandbox(await server.createScratch(), recordings);
    return (await runAndReport(base, suite, flags)).status;
  });
}

function maskedResult(result: TestResult): TestResult {
  const { name, failure, notices } = result;
  return {
    ...result,
    name: withoutPasswords(name),
    failure: failure && maskedDiagnostic(failure),
    notices: notices.map(withoutPasswords),
  };
}

async function runAndReport(
  base: Sandbox,
  suite: Suite,
  flags: TestFlags,
): Promise<{ status: number; hasRun: boolean }> {
  const reporter = REPORTERS[flags.reporter](stdout.colors);
  const hidesPasswords = flags.url !== undefined;
  const results: TestResult[] = [];
  const started = performance.now();
  const setup = await runSuite(base, suite, {
    started: (name) =>
      stderr.status(`${results.length} done, running ${visible(name.slice(-LONGEST_STATUS), 1)}`),
    finished(outcome) {
      const result = hidesPasswords ? maskedResult(outcome) : outcome;
      stdout.write(reporter.each(result, results));
      results.push(result);
    },
  });
  stderr.status('');
  if (setup.failure) {
    const failure = hidesPasswords ? maskedDiagnostic(setup.failure) : setup.failure;
    stderr.write(
      `${formatDiagnostic(failure, stderr.colors)}The setup failed, so no test was run.\n`,
    );
    return { status: setup.hasUnreadableFile ? EXIT.unreadable : EXIT.failed, hasRun: false };
  }
  stdout.write(reporter.end(results, performance.now() - started));
  if (results.length === 0)
    stderr.write(
      'No test was found. A test is a routine named test_... that takes no arguments, or a pgTAP script.\n',
    );
  if (results.some(({ hasUnreadableFile }) => hasUnreadableFile))
    return { status: EXIT.unreadable, hasRun: true };
  const hasPassed = results.length > 0 && results.every(({ status }) => status !== 'failed');
  return { status: hasPassed ? EXIT.ok : EXIT.failed, hasRun: true };
}
