// Whole test suites, each timed from launch to exit. Only PostgreSQL's server is already running.
import { deepStrictEqual } from 'node:assert';
import type { Postgres } from '../../scripts/postgres.js';
import { CLI, launch, medians, node, type Printed } from '../measuring.js';
import { layOutProject, type Project } from '../suites/project.js';
import { besidePostgres, type Table } from '../table.js';

interface Suite {
  readonly label: string;
  onPostgres(): Printed;
  onPgplume(): Printed;
  onPGlite(): Printed;
  /** Throws unless the outputs have the same answers, and says how large the suite is. */
  check(outputs: readonly string[]): string;
}

interface DriverReport {
  readonly tests: number;
  readonly answers: readonly { readonly sql: string }[];
}

function driverSuite({ migrations, model }: Project): Suite {
  const on = (engine: string) => (): Printed =>
    node('bench/suites/driver.js', engine, migrations, model);
  return {
    label: 'driver tests',
    onPostgres: on('PostgreSQL'),
    onPgplume: on('pgplume'),
    onPGlite: on('PGlite'),
    check(outputs) {
      const [{ tests, answers }, ...others] = outputs.map((output): DriverReport =>
        JSON.parse(output),
      );
      for (const other of others)
        answers.forEach((answer, i) => deepStrictEqual(other.answers[i], answer));
      const texts = new Set(answers.map(({ sql }) => sql));
      return `${tests} tests send ${answers.length} statements, of ${texts.size} different texts`;
    },
  };
}

function passedIn(output: string): number {
  const failure = /^not ok .*(\n#.*)*/m.exec(output);
  if (failure) throw new Error(failure[0]);
  return output.match(/^ok \d/gm)?.length ?? 0;
}

function tapSuite(
  label: string,
  setup: readonly string[],
  scripts: readonly string[],
  { psql, url }: Postgres,
): Suite {
  const files = [...setup, ...scripts];
  const flagged = (flag: string, paths: readonly string[]): string[] =>
    paths.flatMap((path) => [flag, path]);
  return {
    label,
    onPostgres: () => launch(psql, '-XqAt', '-v', 'ON_ERROR_STOP=1', url, ...flagged('-f', files)),
    onPgplume: () =>
      node(CLI, 'test', '--reporter', 'tap', ...flagged('--setup', setup), ...scripts),
    onPGlite: () => node('bench/suites/tap-on-pglite.js', ...files),
    check(outputs) {
      const counts = outputs.map(passedIn);
      if (counts[0] === 0 || new Set(counts).size > 1)
        throw new Error(`${label}: the engines pass ${counts.join(', ')} assertions`);
      return `assertions: ${counts[0]}, files: ${scripts.length}`;
    },
  };
}

export async function* suites(rounds: number, postgres: Postgres): AsyncIterable<Table> {
  const project = await layOutProject(postgres);
  const all = [
    driverSuite(project),
    tapSuite('pgTAP tests', [project.pgtap, project.migrations], project.scripts, postgres),
    tapSuite('loading pgTAP', [project.pgtap], ['bench/suites/one-assertion.sql'], postgres),
  ];
  const rows: string[][] = [];
  for (const suite of all) {
    const runs = await medians([
      { rounds, run: () => postgres.inScratchDatabase(async () => suite.onPostgres()) },
      { rounds, run: suite.onPgplume },
      { rounds, run: suite.onPGlite },
    ]);
    console.log(`${suite.label}: ${suite.check(runs.map(({ output }) => output))}`);
    rows.push([suite.label, ...besidePostgres(runs)]);
  }
  yield [['Test suites', 'PostgreSQL', 'pgplume', 'PGlite'], ...rows];
}
