/**
 * `testing` has what `pgplume test` and `pgplume compare` are made of. It may use every layer up to
 * `check`, and it is the only room that connects to a real server (`server/`, `connecting/`).
 *
 * `runSuite` loads the setup into a `Sandbox`, runs each test file in a fork of that, and each
 * `test_` routine that the file defines in a fork of what the file has committed. `tap.ts` reads
 * assertions from the rows that they return, which are lines of TAP (the Test Anything Protocol).
 * The sandbox is in memory (`local-sandbox.ts`), or is a scratch database on a server, to which
 * `remote-sandbox.ts` replays what a local run sent. `compare/` records statements and compares
 * their answers, driven by `cli/compare.ts`, and `coverage/` counts which parts of the routines
 * have run.
 */
import { definedName, readDefinition } from '../../check/hints/definitions.js';
import type { Diagnostic } from '../../scripts/diagnostics.js';
import { generatedExcerpt, linePlace, wholePlace, type Excerpt } from '../../scripts/places.js';
import type { TextRow } from '../../scripts/results.js';
import type { Source } from '../../scripts/sources.js';
import { quoteLiteral } from '../../syntax/identifiers.js';
import type { Run, Sandbox } from './sandbox.js';
import { readTap, type Tap, type TapAssertion } from './tap.js';

export interface TestResult {
  readonly file: string;
  readonly name: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly milliseconds: number;
  readonly failure?: Diagnostic;
  readonly hasUnreadableFile?: boolean;
  /** The notices that the test raised. */
  readonly notices: readonly string[];
}

export interface TestListener {
  started(name: string): void;
  finished(result: TestResult): void;
}

export interface Suite {
  readonly setup: readonly Source[];
  readonly files: readonly Source[];
  /** Only tests whose name or file contains this, in any case, are run. */
  readonly filter?: string;
}

const TEST_PREFIX = 'test_';

/** Finds the test routines. The columns are the fields of `TestRoutine`, and none can be NULL. */
const TEST_ROUTINES = `
  SELECT p.oid || ' ' || p.prosrc, p.proname,
         pg_catalog.format(CASE p.prokind WHEN 'p' THEN 'CALL %I.%I()' ELSE 'SELECT %I.%I()' END, n.nspname, p.proname),
         p.proretset AND p.prorettype = 'text'::regtype
    FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
   WHERE p.proname LIKE 'test\\_%' AND p.pronargs = 0 AND p.prokind IN ('f', 'p') AND p.prorettype <> 'trigger'::regtype
   ORDER BY p.oid`;
const START_PGTAP =
  "DO $$ BEGIN IF to_regproc('no_plan') IS NOT NULL THEN PERFORM no_plan(); END IF; END $$";

/**
 * Loads the setup and runs every test in a fork of it. Gives the run of the setup, and runs nothing
 * if that failed.
 */
export async function runSuite(base: Sandbox, suite: Suite, listener: TestListener): Promise<Run> {
  const origin = { text: '', placeOf: () => linePlace('<setup>', 1, '') };
  const usualPath = await searchPathOf(base, origin);
  const setup = await base.load(suite.setup);
  if (setup.failure) return setup;
  const state = await stateOf(base, origin, usualPath);
  for (const file of suite.files)
    await new FileRun(file, suite.filter ?? '', listener).run(base, state);
  return setup;
}

interface TestRoutine {
  /** Changes when the routine's body is replaced. */
  readonly identity: string;
  readonly name: string;
  /** The statement that calls it. */
  readonly call: string;
  /** Whether it returns lines of TAP, as pgTAP's test functions do. */
  readonly givesLines: boolean;
}

function testRoutineOf([identity, name, call, givesLines]: TextRow): TestRoutine {
  return { identity: identity!, name: name!, call: call!, givesLines: givesLines === 't' };
}

/** What scripts have left behind that tests depend on. */
interface State {
  readonly routines: readonly TestRoutine[];
  /** The search path of a session that has not set one. */
  readonly usualPath: string;
  /** A fork starts with the database's settings, so a path that a script has set is carried over. */
  readonly restoreSearchPath: string;
}

async function rowsOf(sandbox: Sandbox, sql: string, origin: Excerpt): Promise<readonly TextRow[]> {
  const { steps } = await sandbox.send(generatedExcerpt(sql, origin));
  return steps.at(0)?.answer.results.at(0)?.rows ?? [];
}

async function searchPathOf(sandbox: Sandbox, origin: Excerpt): Promise<string> {
  const rows = await rowsOf(sandbox, 'SHOW search_path', origin);
  return rows.at(0)?.[0] ?? '';
}

async function stateOf(sandbox: Sandbox, origin: Excerpt, usualPath: string): Promise<State> {
  const searchPath = await searchPathOf(sandbox, origin);
  // pg_dump empties the path, which no test wants.
  const isOwn = ![usualPath, '', '""'].includes(searchPath);
  return {
    routines: sandbox.mayHaveRoutines(TEST_PREFIX)
      ? (await rowsOf(sandbox, TEST_ROUTINES, origin)).map(testRoutineOf)
      : [],
    usualPath,
    restoreSearchPath: isOwn
      ? `SELECT FROM pg_catalog.set_config('search_path', ${quoteLiteral(searchPath)}, false)`
      : 'RESET search_path',
  };
}

function tapOf({ steps }: Run, needsPlan: boolean): Tap | undefined {
  const lines = steps.flatMap(({ statement, answer }) => {
    const values = answer.results.flatMap(({ rows }) =>
      rows.flatMap((row) => (row.length === 1 ? (row[0] ?? []) : [])),
    );
    if (values.length === 0) return [];
    const place = wholePlace(statement);
    return values.flatMap((value) => value.split('\n')).map((text) => ({ text, place }));
  });
  return readTap(lines, needsPlan);
}

function failureOf({ description, notes, place }: TapAssertion): Diagnostic {
  return { severity: 'error', code: 'not ok', message: description, place, trace: notes };
}

class FileRun {
  private readonly origin: Excerpt;

  constructor(
    private readonly file: Source,
    private readonly filter: string,
    private readonly listener: TestListener,
  ) {
    this.origin = {
      text: '',
      placeOf: () => ({ ...linePlace(file.name, 1, ''), text: undefined }),
    };
  }

  async run(base: Sandbox, before: State): Promise<void> {
    const { file, origin } = this;
    this.listener.started(file.name);
    const sandbox = await base.fork();
    await sandbox.send(generatedExcerpt(before.restoreSearchPath, origin));
    const started = performance.now();
    const run = await sandbox.load([file]);
    const milliseconds = performance.now() - started;
    const tap = tapOf(run, !run.failure);
    const assertions = tap?.assertions ?? [];
    for (const assertion of assertions) {
      const { description: name, status } = assertion;
      const failure = status === 'failed' ? failureOf(assertion) : undefined;
      if (this.selects(name))
        this.listener.finished({
          file: file.name,
          name,
          status,
          failure,
          notices: [],
          milliseconds: milliseconds / assertions.length,
        });
    }
    const failure =
      run.failure ?? (tap?.problem && { ...tap.problem, severity: 'error', code: 'plan' });
    const state =
      failure || !sandbox.mayHaveRoutines(TEST_PREFIX)
        ? before
        : await stateOf(sandbox, origin, before.usualPath);
    // A script that prints TAP has run its own pgTAP functions, with runtests().
    const routines = state.routines.filter(
      ({ identity, givesLines }) =>
        !(tap && givesLines) && before.routines.every((old) => old.identity !== identity),
    );
    const isPlainScript =
      !tap &&
      routines.length === 0 &&
      run.steps.some(({ statement }) => /^(?:do|call|select)\b/i.test(statement.text));
    if (failure || (isPlainScript && this.selects('')))
      this.finish('(the script)', run, milliseconds, failure);
    for (const routine of routines)
      if (this.selects(routine.name)) await this.runRoutine(sandbox, state, run, routine);
    await sandbox.discard();
  }

  private async runRoutine(
    parent: Sandbox,
    state: State,
    script: Run,
    { name, call, givesLines }: TestRoutine,
  ): Promise<void> {
    this.listener.started(name);
    const defines = ({ statement }: Run['steps'][number]): boolean => {
      const definition =
        statement.text.toLowerCase().includes(name.toLowerCase()) && readDefinition(statement);
      return !!definition && definedName(definition) === name;
    };
    const origin = script.steps.findLast(defines)?.statement ?? this.origin;
    const sandbox = await parent.fork();
    for (const sql of [state.restoreSearchPath, ...(givesLines ? [START_PGTAP] : [])])
      await sandbox.send(generatedExcerpt(sql, origin));
    const started = performance.now();
    const run = await sandbox.send(generatedExcerpt(call, origin));
    const failed = tapOf(run, false)?.assertions.find(({ status }) => status === 'failed');
    // The runner made the outermost call, so there is no place in the user's files to show for it.
    const trace = run.failure?.trace?.map((line, i, { length }) =>
      i === length - 1 ? line.replace(/, called at .*$/, '') : line,
    );
    this.finish(
      name,
      run,
      performance.now() - started,
      run.failure ? { ...run.failure, trace } : failed && failureOf(failed),
    );
    await sandbox.discard();
  }

  private selects(name: string): boolean {
    return [name, this.file.name].some((text) =>
      text.toLowerCase().includes(this.filter.toLowerCase()),
    );
  }

  private finish(
    name: string,
    { steps, hasUnreadableFile }: Run,
    milliseconds: number,
    failure: Diagnostic | undefined,
  ): void {
    const notices = steps.flatMap(({ answer }) => answer.notices);
    this.listener.finished({
      file: this.file.name,
      name,
      status: failure ? 'failed' : 'passed',
      milliseconds,
      failure,
      hasUnreadableFile,
      notices,
    });
  }
}
