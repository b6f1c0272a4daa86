import type { Place } from '../../scripts/places.js';

/** A line that a script has printed, with the statement that printed it. */
export interface OutputLine {
  readonly text: string;
  readonly place: Place;
}

export interface TapAssertion {
  readonly description: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly place: Place;
  /** The comments that follow it. */
  readonly notes: string[];
}

export interface Tap {
  readonly assertions: readonly TapAssertion[];
  /** What is wrong with the run as a whole. */
  readonly problem?: { readonly message: string; readonly place: Place };
}

const PLAN = /^1\.\.(\d+)\s*(?:#.*)?$/;
const ASSERTION = /^(not )?ok (\d+)(?: -)? ?(.*)$/;
const DIRECTIVE = /(?:^|\s)# *(skip|todo)/i;

/** A failure that is marked TODO counts as skipped. */
function statusOf(description: string, isOk: boolean): TapAssertion['status'] {
  const directive = DIRECTIVE.exec(description)?.[1].toLowerCase();
  if (directive === 'skip') return 'skipped';
  if (isOk) return 'passed';
  return directive === 'todo' ? 'skipped' : 'failed';
}

/** Reads the Test Anything Protocol. Returns `undefined` if the lines contain none. */
export function readTap(lines: readonly OutputLine[], needsPlan: boolean): Tap | undefined {
  const assertions: TapAssertion[] = [];
  // A subtest is indented, and comes before the assertion that sums it up.
  let subtest: string[] = [];
  for (const { text, place } of lines) {
    const [, not, number, description] = ASSERTION.exec(text) ?? [];
    if (number !== undefined) {
      const status = statusOf(description, not === undefined);
      assertions.push({
        description: description.replace(/^# */, '') || `test ${number}`,
        status,
        place,
        notes: subtest,
      });
      subtest = [];
    } else if (/^\s+(?:not ok|#)/.test(text)) subtest.push(text.trim());
    else if (/^#(?! (?:Failed .*test \d|Looks like|Subtest))/.test(text))
      assertions.at(-1)?.notes.push(text.replace(/^#\s*/, ''));
  }
  const plan = lines.find(({ text }) => PLAN.test(text));
  const bailOut = lines.find(({ text }) => text.startsWith('Bail out!'));
  if (bailOut) return { assertions, problem: { message: bailOut.text, place: bailOut.place } };
  if (!plan && assertions.length === 0) return undefined;
  if (!needsPlan) return { assertions };
  if (!plan)
    return {
      assertions,
      problem: {
        message: 'no plan was printed: call plan() or finish()',
        place: assertions[0].place,
      },
    };
  const planned = Number(plan.text.replace(PLAN, '$1'));
  const message = `the plan is for ${planned} tests, but ${assertions.length} ran`;
  return {
    assertions,
    problem: planned === assertions.length ? undefined : { message, place: plan.place },
  };
}
