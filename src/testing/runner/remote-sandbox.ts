import { definedName, readDefinition, type Definition } from '../../check/hints/definitions.js';
import type { Diagnostic } from '../../scripts/diagnostics.js';
import { wholePlace, type Excerpt, type Place } from '../../scripts/places.js';
import type { Source } from '../../scripts/sources.js';
import type { AnswerError } from '../compare/answers.js';
import type { Recording, Sent, Step } from '../compare/recording.js';
import { HeldBack } from '../server/confined-session.js';
import { resend, type Scratch } from '../server/server.js';
import type { Run, Sandbox } from './sandbox.js';

const ROUTINE_LINE = /^PL\/pgSQL function (?:[^(]*\.)?"?([^("]+)"?(?:\(.*\))? line (\d+) /;

/**
 * Sends a server what the same scripts sent when they ran here, so that psql's commands need only
 * one interpreter.
 */
export class RemoteSandbox implements Sandbox {
  constructor(
    private readonly scratch: Scratch,
    /** The local run of each list of sources that `load` is given, keyed by its first source. */
    private readonly recordings: ReadonlyMap<Source | undefined, Recording>,
    private readonly definitions: Definition[] = [],
  ) {}

  async load(sources: readonly Source[]): Promise<Run> {
    const { steps, scriptFailure, hasUnreadableFile } = this.recordings.get(sources[0])!;
    return scriptFailure
      ? { steps: [], failure: scriptFailure, hasUnreadableFile }
      : this.replay(steps);
  }

  send(statement: Excerpt): Promise<Run> {
    return this.replay([{ statement, data: '' }]);
  }

  mayHaveRoutines(): boolean {
    return true;
  }

  async fork(): Promise<Sandbox> {
    return new RemoteSandbox(await this.scratch.copy(), this.recordings, [...this.definitions]);
  }

  discard(): Promise<void> {
    return this.scratch.drop();
  }

  private async replay(recorded: readonly Sent[]): Promise<Run> {
    const steps: Step[] = [];
    for (const sent of recorded) {
      const { statement, data } = sent;
      const definition = readDefinition(statement);
      if (definition) this.definitions.push(definition);
      const answer = await resend(this.scratch, sent);
      if (answer instanceof HeldBack)
        return { steps, failure: { ...answer, severity: 'error', place: wholePlace(statement) } };
      steps.push({ statement, data, answer });
      if (answer.error) return { steps, failure: this.diagnose(answer.error, statement) };
    }
    return { steps };
  }

  private diagnose({ where, ...error }: AnswerError, statement: Excerpt): Diagnostic {
    const trace = where?.split('\n') ?? [];
    const place =
      trace.map((line) => this.placeOfLine(line)).find(Boolean) ?? wholePlace(statement);
    return { ...error, severity: 'error', place, trace };
  }

  /** The server says only which line of which routine. */
  private placeOfLine(context: string): Place | undefined {
    const [, name, line] = ROUTINE_LINE.exec(context) ?? [];
    const { body } =
      this.definitions.findLast((each) => name === (definedName(each) ?? 'inline_code_block')) ??
      {};
    if (!body) return undefined;
    const lines = body.text.split('\n', Number(line));
    const end = lines.join('\n').length;
    const start = end - lines[lines.length - 1].trimStart().length;
    return body.placeOf(start, end);
  }
}
