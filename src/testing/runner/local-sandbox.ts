import { Client, type ScriptOptions } from '../../scripts/client.js';
import { runScripts } from '../../scripts/index.js';
import type { Excerpt } from '../../scripts/places.js';
import type { Source } from '../../scripts/sources.js';
import type { Engine } from '../../session/engine.js';
import { Session } from '../../session/session.js';
import { Recording } from '../compare/recording.js';
import type { Run, Sandbox } from './sandbox.js';

export class LocalSandbox implements Sandbox {
  readonly session: Session;

  constructor(
    private readonly engine: Engine,
    private readonly options: ScriptOptions,
  ) {
    this.session = new Session(engine);
  }

  async load(sources: readonly Source[]): Promise<Run> {
    return runOf(this.record(sources));
  }

  record(sources: readonly Source[]): Recording {
    const recording = new Recording();
    runScripts(this.session, sources, recording, this.options);
    return recording;
  }

  async send(statement: Excerpt): Promise<Run> {
    const recording = new Recording();
    new Client(this.session, recording, this.options).execute(statement, () => undefined);
    return runOf(recording);
  }

  mayHaveRoutines(prefix: string): boolean {
    return this.session.cx.catalog.allOwn('routine').some(({ name }) => name.startsWith(prefix));
  }

  async fork(): Promise<LocalSandbox> {
    return new LocalSandbox(this.engine.fork(), this.options);
  }

  async discard(): Promise<void> {
    this.session.close();
  }
}

/** A script that turns ON_ERROR_STOP off has gone on, but has failed all the same. */
function runOf({ steps, scriptFailure, hasUnreadableFile }: Recording): Run {
  return {
    steps,
    failure: steps.find(({ failure }) => failure)?.failure ?? scriptFailure,
    hasUnreadableFile,
  };
}
