import picocolors from 'picocolors';
import type { TestResult } from '../../testing/runner/runner.js';
import { formatDiagnostic } from '../print/diagnostics.js';
import type { Colors } from '../print/terminal.js';
import { visible } from '../print/width.js';

/** Gives the text to print after each test, and after all of them. */
export interface Reporter {
  each(result: TestResult, earlier: readonly TestResult[]): string;
  end(results: readonly TestResult[], milliseconds: number): string;
}

const PLAIN = picocolors.createColors(false);
/** A test that is quicker than this is shown without its time. */
const SLOW_MS = 100;

function count(results: readonly TestResult[], status: TestResult['status']): number {
  return results.filter((result) => result.status === status).length;
}

function failureText({ failure, notices }: TestResult, colors: Colors): string {
  return failure
    ? formatDiagnostic({ ...failure, trace: [...(failure.trace ?? []), ...notices] }, colors)
    : '';
}

function prefixed(prefix: string, text: string): string {
  return text.replace(/^(?=.)/gm, prefix);
}

function oneLine(text: string): string {
  return visible(text.replace(/[\r\n]+/g, ' '), 1);
}

function readable(colors: Colors): Reporter {
  const marks = {
    passed: colors.green('ok  '),
    failed: colors.red('FAIL'),
    skipped: colors.yellow('skip'),
  };
  return {
    each(result, earlier) {
      const { file, name, status, milliseconds } = result;
      const heading = earlier.at(-1)?.file === file ? '' : `${colors.bold(oneLine(file))}\n`;
      const time = milliseconds < SLOW_MS ? '' : colors.dim(` (${milliseconds.toFixed(0)} ms)`);
      return `${heading}  ${marks[status]} ${oneLine(name)}${time}\n${prefixed('       ', failureText(result, colors))}`;
    },
    end(results, milliseconds) {
      const statuses = (['passed', 'failed', 'skipped'] as const).filter(
        (status) => status === 'passed' || count(results, status) > 0,
      );
      const line = statuses.map((status) => `${count(results, status)} ${status}`).join(', ');
      const paint = count(results, 'failed') > 0 ? colors.red : colors.green;
      return `\n${paint(line)} in ${(milliseconds / 1000).toFixed(2)} s\n`;
    },
  };
}

function tap(): Reporter {
  const header = (earlier: readonly TestResult[]): string =>
    earlier.length === 0 ? 'TAP version 13\n' : '';
  return {
    each(result, earlier) {
      const { file, name, status } = result;
      const description = oneLine(`${file}: ${name}`).replace(/[\\#]/g, '\\$&');
      const line = `${status === 'failed' ? 'not ok' : 'ok'} ${earlier.length + 1} - ${description}${status === 'skipped' ? ' # SKIP' : ''}`;
      return `${header(earlier)}${line}\n${prefixed('# ', failureText(result, PLAIN))}`;
    },
    end: (results) => `${header(results)}1..${results.length}\n`,
  };
}

/** XML has no way to write most control characters. */
function xml(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function junit(): Reporter {
  const seconds = (results: readonly TestResult[]): string =>
    (results.reduce((sum, each) => sum + each.milliseconds, 0) / 1000).toFixed(3);
  const totals = (results: readonly TestResult[]): string =>
    `tests="${results.length}" failures="${count(results, 'failed')}" skipped="${count(results, 'skipped')}" time="${seconds(results)}"`;
  const testCase = (result: TestResult): string => {
    const { file, name, status, failure } = result;
    let content = status === 'skipped' ? '<skipped/>' : '';
    if (failure) {
      const attributes = `type="${xml(failure.code)}" message="${xml(failure.message)}"`;
      content = `<failure ${attributes}>${xml(failureText(result, PLAIN))}</failure>`;
    }
    return `    <testcase classname="${xml(file)}" name="${xml(name)}" time="${seconds([result])}">${content}</testcase>\n`;
  };
  return {
    each: () => '',
    end(results) {
      const suites = [...new Set(results.map(({ file }) => file))].map((file) => {
        const own = results.filter((result) => result.file === file);
        return `  <testsuite name="${xml(file)}" ${totals(own)}>\n${own.map(testCase).join('')}  </testsuite>\n`;
      });
      return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals(results)}>\n${suites.join('')}</testsuites>\n`;
    },
  };
}

export const REPORTERS = { readable, tap, junit };
