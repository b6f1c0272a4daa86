import { SqlError, stackDepthExceeded } from '../errors/sql-error.js';
import { backslashesEscape } from '../syntax/backslash-strings.js';
import { ScriptReader, type Command } from '../syntax/script-reader.js';
import type { Statement } from '../syntax/script-statement.js';
import type { Client } from './client.js';
import { readArguments, readBoolean } from './command-arguments.js';
import { runCommand } from './commands.js';
import { CONDITIONAL_COMMANDS, Conditionals } from './conditionals.js';
import { CopyData } from './copy-data.js';
import { FileError } from './file-error.js';
import { scriptExcerpt, type Excerpt } from './places.js';
import type { Result } from './results.js';
import type { Source } from './sources.js';

const DEEPEST_INCLUDE = 100;

/** A command's arguments, up to the next backslash outside quotes. It matches any text. */
const ARGUMENTS = /^(?:'(?:[^'\\]|\\.)*'|"[^"]*"|`[^`]*`|[^\\])*(?:\\\\)?/;

/** One run of one source, statement by statement. */
export class Script {
  readonly reader: ScriptReader;
  /** Whether `\q` has ended the script. */
  hasQuit = false;
  /** The last statement, which `\g` and its kin send again if no other has been begun. */
  private previous: Statement | undefined = undefined;
  private readonly conditionals = new Conditionals();
  private readonly lines: Iterator<string>;

  constructor(
    readonly client: Client,
    readonly source: Source,
    private readonly depth = 0,
  ) {
    this.lines = source.lines();
    this.reader = new ScriptReader(() => this.nextLine(), {
      variable: client.variables.get,
      backslashesEscape: () => backslashesEscape(client.session.cx),
      isSkipping: () => this.conditionals.isSkipping,
    });
  }

  /** Returns false if an error stopped the script. */
  run(): boolean {
    try {
      while (!this.hasQuit) {
        const item = this.reader.next();
        if (!item) break;
        const succeeded = item.kind === 'command' ? this.command(item) : this.statement(item);
        if (!succeeded && this.client.stopsAtError && !this.isPrompt) return false;
      }
      if (!this.hasQuit) this.conditionals.requireClosed();
      return true;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      this.client.fail(error);
      return !this.client.stopsAtError;
    } finally {
      this.lines.return?.();
    }
  }

  include(source: Source): boolean {
    if (this.depth >= DEEPEST_INCLUDE)
      throw new SqlError(stackDepthExceeded().code, `"${source.name}" includes itself without end`);
    return new Script(this.client, source, this.depth + 1).run();
  }

  /** Sends the statement that a command such as `\g` has ended. */
  sendBuffer(use: (result: Result, statement: Excerpt) => void, asJson = false): boolean {
    const statement = this.reader.takeStatement() ?? this.previous;
    return !statement || this.send(statement, use, asJson);
  }

  /** The COPY data that follows in the script. */
  inlineData(): CopyData {
    return new CopyData(
      this.source.name,
      () => this.reader.readDataLine(),
      this.client.listener.copyData,
    );
  }

  private get isPrompt(): boolean {
    return this.client.isInteractive && this.depth === 0;
  }

  private statement(statement: Statement): boolean {
    const { client } = this;
    return this.send(statement, (result) => client.show(result), client.print.format === 'json');
  }

  private send(
    statement: Statement,
    use: (result: Result, statement: Excerpt) => void,
    asJson: boolean,
  ): boolean {
    this.previous = statement;
    const excerpt = scriptExcerpt(this.source.name, statement);
    const data = statement.readsStdin ? this.inlineData() : undefined;
    return this.client.execute(excerpt, (result) => use(result, excerpt), data, asJson);
  }

  private command(command: Command): boolean {
    const { name, rest } = command;
    const { client, conditionals, reader } = this;
    const excerpt = scriptExcerpt(this.source.name, command);
    // How much of the line the command takes: all of it, unless its arguments end sooner.
    let length = rest.length;
    const values = (): readonly string[] => {
      const read = readArguments(rest, client.variables.get);
      length = read.length;
      return read.values;
    };
    try {
      const isConditional = CONDITIONAL_COMMANDS.includes(name);
      if (!isConditional && !conditionals.isSkipping)
        return runCommand(this, { name, rest, values, excerpt });
      length = ARGUMENTS.exec(rest)![0].length;
      if (isConditional)
        conditionals.apply(name, () => readBoolean(values().join(' '), `\\${name} expression`));
      return true;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      length = rest.length;
      client.fail(error, error instanceof FileError && error.place ? undefined : excerpt);
      return false;
    } finally {
      reader.skip(length);
    }
  }

  private nextLine(): string | undefined {
    const { client } = this;
    const { done, value: line } = this.lines.next();
    if (done) return undefined;
    const isEchoed =
      client.variables.get('ECHO') === 'all' && !this.isPrompt && this.reader.state !== '>';
    if (isEchoed && line.trim() !== '') client.say(line.trimEnd());
    return line;
  }
}
