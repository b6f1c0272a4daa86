import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { description, version } from '../../package.json';
import { withoutPasswords } from '../testing/compare/passwords.js';
import { EXIT } from './exit-status.js';
import { statusOf } from './failure.js';
import { stderr, stdout } from './print/terminal.js';
import { repeatable, withScriptFlags } from './script-flags.js';

const SOURCES = 'a file, a folder of .sql files (in natural order), or - for standard input';
const EPILOGUE = `
Examples:
  pgplume run schema.sql -c "select total_due(42)"
  pgplume shell migrations/
  pgplume check migrations/

Exit status: 0 fine; 1 an SQL error, a failed test, a difference or a finding; 2 wrong usage or an unreadable file.`;

/**
 * Reads the arguments and runs the command that they name, whose code is loaded only then. Gives
 * the exit status.
 */
export async function runProgram(args: readonly string[]): Promise<number> {
  let status: number = EXIT.ok;
  const perform = async (command: () => Promise<number>): Promise<void> => {
    status = await statusOf(command);
  };
  const program = new Command('pgplume')
    .description(description)
    .version(version)
    .addHelpText('after', EPILOGUE)
    .showHelpAfterError('(add --help to see how it is used)')
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(withoutPasswords(text)),
    })
    .exitOverride();
  const subcommand = (name: string, summary: string): Command =>
    program.command(name).description(summary);

  withScriptFlags(subcommand('run', 'run scripts in a fresh database and print their results'))
    .argument('[source...]', SOURCES)
    .option('-c, --command <sql>', 'run this after the sources (repeatable)', repeatable)
    .addOption(
      new Option('--format <format>', 'how to print rows')
        .choices(['table', 'csv', 'json'])
        .default('table'),
    )
    .option('-q, --quiet', 'do not print command tags such as CREATE TABLE')
    .option('--keep-going', 'go on after an error')
    .option('--show-js', 'print the JavaScript of each routine and statement, on standard error')
    .option('--dump <file>', 'if all went well, write the database to this file as SQL')
    .action((paths, flags, command: Command) => {
      if (paths.length === 0 && !flags.command)
        command.error('error: name a source, or give SQL with -c');
      return perform(async () => (await import('./run.js')).run(paths, flags));
    });

  withScriptFlags(subcommand('shell', 'an interactive prompt, after loading the sources'))
    .argument('[source...]', SOURCES)
    .action((paths, flags) =>
      perform(async () => (await import('./shell/index.js')).shell(paths, flags)),
    );

  withScriptFlags(
    subcommand('serve', "speak PostgreSQL's wire protocol, after loading the sources"),
  )
    .argument('[source...]', SOURCES)
    .option('-p, --port <number>', 'the port to listen on; 0 picks a free one', readPort, 5432)
    .option(
      '--host <address>',
      'the address to listen on; any but loopback needs a password',
      '127.0.0.1',
    )
    .addOption(
      new Option('--password <password>', 'the password that clients must give').env(
        'PGPLUME_PASSWORD',
      ),
    )
    .option('--allow-files', "let clients COPY to and from this machine's files")
    .action((paths, flags) =>
      perform(async () => (await import('./serve-sources.js')).serveSources(paths, flags)),
    );

  withScriptFlags(subcommand('check', 'find mistakes in routines without calling them'))
    .argument('<source...>', SOURCES)
    .addOption(
      new Option('--format <format>', 'how to print findings')
        .choices(['text', 'json', 'sarif'])
        .default('text'),
    )
    .action((paths, flags) =>
      perform(async () => (await import('./check.js')).check(paths, flags)),
    );

  withScriptFlags(subcommand('test', 'run test_ routines and pgTAP scripts, each in its own fork'))
    .argument('<test...>', SOURCES)
    .option('--setup <source>', 'load this once, before the tests (repeatable)', repeatable)
    .option('--filter <text>', 'run only tests whose name or file contains this')
    .addOption(
      new Option('--reporter <name>', 'how to print results')
        .choices(['readable', 'tap', 'junit'])
        .default('readable'),
    )
    .option('--watch', 'run again whenever a source changes')
    .option('--coverage', 'measure the routines of the setup, and write lcov and HTML reports')
    .option('--coverage-dir <folder>', 'where to write them', 'coverage')
    .option(
      '--coverage-threshold <percent>',
      'fail if less of the statements, branches or routines has run',
      readPercent,
    )
    .addOption(
      new Option('--url <url>', 'run them in a scratch database on this server').conflicts([
        'coverage',
        'coverageThreshold',
      ]),
    )
    .action((paths, flags) =>
      perform(async () => (await import('./test/index.js')).test(paths, flags)),
    );

  withScriptFlags(
    subcommand(
      'compare',
      'run scripts here and on a real server, and show where the answers differ',
    ),
  )
    .argument('<source...>', SOURCES)
    .requiredOption(
      '--url <url>',
      'the server to make a scratch database on, as postgres://user@host:port/database',
    )
    .action((paths, flags) =>
      perform(async () => (await import('./compare.js')).compare(paths, flags)),
    );

  try {
    await program.parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  }
}

function readPort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('A port is a number up to 65535.');
  return Number(text);
}

function readPercent(text: string): number {
  if (!/^\d+(?:\.\d+)?$/.test(text) || Number(text) > 100)
    throw new InvalidArgumentError('Write a number from 0 to 100.');
  return Number(text);
}
