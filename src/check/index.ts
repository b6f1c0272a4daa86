/**
 * Finds mistakes in routines without calling them. This room may use every layer up to `scripts`,
 * and it puts SQL through the engine's own parser and analyser, so its errors are PostgreSQL's.
 *
 * `checkSources` first runs the scripts, calls and DO blocks included, to build the schema;
 * `hints/` explains each statement that fails, and a DO block is checked as soon as it has run.
 * Then it reads every routine that the scripts defined: `plpgsql/` follows each path through a
 * body, and `sql/` checks the statements met on the way, and routines in LANGUAGE sql. Both give
 * their findings to `reporter.ts`, which leaves out errors that a handler names, features that the
 * engine lacks, and missing objects that may exist by the time of a call (`unseen-objects.ts`).
 * Last, `silencing.ts` applies the `pgplume-ignore` comments. `formats.ts` writes the result as
 * JSON or SARIF.
 *
 * A new rule is named in `rules.ts` and reported from `sql/lints.ts` if it is about one statement's
 * typed tree, from `plpgsql/` if it is about variables or the flow of control, or from
 * `hints/errors.ts` if it names an error that the engine raises already. CONTRIBUTING.md has an
 * example.
 */
import type { Routine } from '../catalog/routines.js';
import { SqlError } from '../errors/sql-error.js';
import type { ScriptOptions } from '../scripts/client.js';
import type { Diagnostic } from '../scripts/diagnostics.js';
import { FileError } from '../scripts/file-error.js';
import { runScripts } from '../scripts/index.js';
import type { Excerpt } from '../scripts/places.js';
import { send } from '../scripts/results.js';
import { SourceMap, type RoutineSource } from '../scripts/source-map.js';
import type { Source } from '../scripts/sources.js';
import type { Session } from '../session/session.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import { severityOf, withoutRepeats, type Finding } from './findings.js';
import { readDefinition } from './hints/definitions.js';
import { explainFailure } from './hints/index.js';
import { checkBlock, checkPlpgsql } from './plpgsql/index.js';
import { Silences } from './silencing.js';
import { checkSqlRoutine } from './sql/routine.js';
import { UnseenObjects } from './unseen-objects.js';

export interface CheckResult {
  /** In the order of the files and their lines. */
  readonly findings: readonly Finding[];
  readonly routines: number;
  /** Errors in reading the files, which leave the findings incomplete. */
  readonly unreadable: readonly Diagnostic[];
}

/** Loads the sources, going on after errors, and analyses every routine. */
export function checkSources(
  session: Session,
  sources: readonly Source[],
  options: ScriptOptions = {},
): CheckResult {
  const project = new Project(session);
  project.load(sources, options);
  return project.check();
}

class Project {
  private readonly findings: Finding[] = [];
  /** Statements that failed. Each is reported only if analysis finds no error on its line. */
  private readonly failures: Finding[] = [];
  private readonly unreadable: Diagnostic[] = [];
  private readonly files = new Set<string>();
  private readonly sourceMap = new SourceMap();
  private readonly unseen = new UnseenObjects();
  private readonly silences = new Silences();
  /** Every search path that the scripts have used, the latest last. */
  private readonly searchPaths = new Set<string>();
  private readonly searchPathAt = new Map<Excerpt, string>();

  constructor(private readonly session: Session) {}

  load(sources: readonly Source[], options: ScriptOptions): void {
    const { session, sourceMap } = this;
    const variables = [['ON_ERROR_ROLLBACK', 'on'] as const, ...(options.variables ?? [])];
    const listener = { error: this.failed.bind(this), executed: this.executed.bind(this) };
    this.searchPaths.add(session.cx.setting('search_path'));
    runScripts(session, sources, listener, {
      ...options,
      variables,
      sourceMap,
      keepGoing: true,
      explain: undefined,
    });
    if (session.status === 'failed') send(session, 'ROLLBACK');
    send(session, 'RESET SESSION AUTHORIZATION');
  }

  check(): CheckResult {
    const routines = this.session.cx.catalog.allOwn('routine').flatMap((routine) => {
      const source = this.sourceMap.find(routine.oid, routine.source);
      return source && ['plpgsql', 'sql'].includes(routine.language) ? [{ routine, source }] : [];
    });
    for (const { routine } of routines) this.unseen.noteCreations(routine.source);
    for (const { routine, source } of routines) this.checkRoutine(routine, source);
    const lineOf = ({ place }: Finding): string => `${place.line} ${place.file}`;
    const faultyLines = new Set(
      this.findings.filter((each) => severityOf(each) === 'error').map(lineOf),
    );
    const files = [...this.files];
    const findings = withoutRepeats([
      ...this.findings,
      ...this.failures.filter((each) => !faultyLines.has(lineOf(each))),
    ])
      .filter((finding) => !this.silences.covers(finding))
      .sort(
        ({ place: a }, { place: b }) =>
          files.indexOf(a.file) - files.indexOf(b.file) || a.line - b.line || a.column - b.column,
      );
    return { findings, routines: routines.length, unreadable: this.unreadable };
  }

  private failed(diagnostic: Diagnostic, error: SqlError, statement: Excerpt | undefined): void {
    const { session, unseen } = this;
    const { place } = diagnostic;
    if (error instanceof FileError || !place) {
      this.unreadable.push(diagnostic);
      return;
    }
    // Errors about transactions are not the script's fault: migration tools open one around each
    // file, which LOCK counts on, and the subtransactions come from our own ON_ERROR_ROLLBACK.
    const isAboutTransaction =
      error.is('in_failed_sql_transaction') ||
      error.is('no_active_sql_transaction') ||
      error.message.endsWith('a subtransaction');
    if (!unseen.explains(error) && !isAboutTransaction)
      this.failures.push(explainFailure(session.cx, error, { ...diagnostic, place }, statement));
    if (!statement) return;
    // The head of the statement only, since a body's own statements never ran.
    unseen.noteCreations(
      /^do\b/i.test(statement.text) ? statement.text : statement.text.split(/\$\w*\$|'/, 1)[0],
    );
    if (/^create\s+extension\b/i.test(statement.text)) unseen.lacksExtension = true;
  }

  /** A DO block is checked at once, since it must fit the schema of that moment only. */
  private executed(statement: Excerpt): void {
    const { session } = this;
    const searchPath = session.cx.setting('search_path');
    this.files.add(statement.placeOf(0, 0).file);
    this.silences.read(statement);
    this.searchPaths.add(searchPath);
    if (/function|procedure/i.test(statement.text)) this.searchPathAt.set(statement, searchPath);
    const block =
      /^do\b/i.test(statement.text) && session.status !== 'failed' && readDefinition(statement);
    if (block && block.language === 'plpgsql')
      this.inspect(() => checkBlock(session.cx, block.body, this.unseen));
  }

  private checkRoutine(routine: Routine, source: RoutineSource): void {
    const { cx } = this.session;
    // Without a search path of its own a routine uses its caller's, so any that the project has
    // used will do.
    const ownSchema = quoteIdentifier(cx.catalog.get('schema', routine.schema).name);
    const paths = [this.searchPathAt.get(source.definition) ?? '', ...this.searchPaths, ownSchema];
    const searchPath = {
      name: 'search_path',
      value: paths.filter((path) => path !== '' && path !== '""').join(', '),
    };
    const check = routine.language === 'sql' ? checkSqlRoutine : checkPlpgsql;
    const own = routine.settings ?? [];
    const settings = own.some(({ name }) => name.toLowerCase() === searchPath.name)
      ? own
      : [searchPath, ...own];
    this.inspect(() => cx.settings.during(settings, () => check(cx, routine, source, this.unseen)));
  }

  private inspect(work: () => readonly Finding[]): void {
    const { session } = this;
    session.startQuery('');
    this.findings.push(...session.perform(work, false));
    session.sync();
  }
}
