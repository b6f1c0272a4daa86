import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import type { Catalog } from '../../catalog/catalog.js';
import { liveColumns } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { Client } from '../../scripts/client.js';
import { COMMAND_NAMES } from '../../scripts/commands.js';
import { runScripts } from '../../scripts/index.js';
import { Script } from '../../scripts/script.js';
import { fileSource, findSources, STANDARD_INPUT } from '../../scripts/sources.js';
import { Engine } from '../../session/engine.js';
import { Session } from '../../session/session.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { loadParser } from '../../syntax/parser.js';
import { EXIT } from '../exit-status.js';
import { localHost, scriptOptions } from '../load.js';
import { PRINT_REPORTS, printEverything } from '../print/listener.js';
import { stderr } from '../print/terminal.js';
import { SIGNAL, type Input, type Prompt, type ShellStart, type Words } from './messages.js';

const TRANSACTION_MARKS = { idle: '', open: '*', failed: '!' };

/** Loads the sources, then runs what is typed. Gives the exit status. */
export async function runShellEngine({
  paths,
  flags,
  signals,
  hasTerminal,
}: ShellStart): Promise<number> {
  await loadParser();
  const session = new Session(new Engine(localHost(flags)));
  session.cx.interrupts.isCancelled = () => Atomics.load(signals, SIGNAL.cancel) === 1;
  const options = scriptOptions(flags);
  const loaded = runScripts(session, findSources(paths, options), PRINT_REPORTS, options);
  stderr.status('');
  if (loaded.status !== 'ok') return EXIT[loaded.status];

  const listener = printEverything(() => Atomics.load(signals, SIGNAL.screenWidth) || Infinity);
  const variables = loaded.variables.sorted();
  const client = new Client(session, listener, {
    ...options,
    variables,
    sourceMap: loaded.sourceMap,
  });
  client.isInteractive = true;
  const lines = hasTerminal
    ? typedLines(() => script, signals)
    : fileSource(STANDARD_INPUT, options).lines();
  const next = (): IteratorResult<string> => {
    const line = lines.next();
    // A Ctrl-C is meant for what was running, not for what comes after it.
    Atomics.store(signals, SIGNAL.cancel, 0);
    return line;
  };
  const script: Script = new Script(client, { name: '<stdin>', lines: () => ({ next }) });
  script.run();
  return hasTerminal ? EXIT.ok : EXIT[client.status];
}

function typedLines(current: () => Script, signals: Int32Array): Iterator<string> {
  const mainThread = parentPort!;
  // The catalog whose names the main thread already has, for completion.
  let described: Catalog | undefined;
  let hasEnded = false;
  const ask = ({ client: { session }, reader }: Script): Input => {
    const { state } = reader;
    const { catalog } = session.cx;
    const text = state === '>' ? '>> ' : `pgplume${state}${TRANSACTION_MARKS[session.status]}# `;
    stderr.status('');
    mainThread.postMessage({
      text,
      state,
      words: catalog === described ? undefined : wordsOf(catalog),
    } satisfies Prompt);
    described = catalog;
    Atomics.wait(signals, SIGNAL.inputReady, 0);
    Atomics.store(signals, SIGNAL.inputReady, 0);
    return receiveMessageOnPort(mainThread)!.message as Input;
  };
  return {
    next() {
      const script = current();
      const { reader } = script;
      while (!hasEnded) {
        const input = ask(script);
        if (input.kind === 'line') {
          const meansQuit = reader.state === '=' && /^\s*(?:quit|exit)\s*;?\s*$/i.test(input.text);
          return { value: meansQuit ? '\\q\n' : `${input.text}\n` };
        }
        hasEnded = input.kind === 'end';
        if (reader.state === '>')
          throw sqlError('query_canceled', 'COPY from stdin failed: canceled by user');
        reader.takeStatement();
      }
      return { done: true, value: undefined };
    },
  };
}

function wordsOf(catalog: Catalog): Words {
  const spellings = ({ name, schema }: { name: string; schema: number }): string[] => [
    quoteIdentifier(name),
    `${quoteIdentifier(catalog.get('schema', schema).name)}.${quoteIdentifier(name)}`,
  ];
  const relations = catalog.allOwn('relation');
  return {
    commands: COMMAND_NAMES.map((name) => `\\${name}`),
    relations: relations.flatMap(spellings),
    routines: catalog.allOwn('routine').flatMap(spellings),
    columns: relations.flatMap((relation) =>
      liveColumns(relation).map((at) => quoteIdentifier(relation.columns[at].name)),
    ),
  };
}
