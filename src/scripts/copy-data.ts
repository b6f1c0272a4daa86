import type { SqlError } from '../errors/sql-error.js';
import type { ScriptLine } from '../syntax/script-text.js';
import type { Diagnostic } from './diagnostics.js';
import { lookalikeIn } from './pasted-characters.js';
import { linePlace } from './places.js';
import type { Source } from './sources.js';

type DataLine = Pick<ScriptLine, 'number' | 'text'>;

const BATCH_LINES = 2000;

/**
 * The input of one COPY FROM, read a batch of lines at a time. It keeps the latest batch, to show a
 * line that fails.
 */
export class CopyData implements Iterable<string> {
  private batch: DataLine[] = [];
  private firstNumber: number | undefined = undefined;
  private hasEnded = false;

  constructor(
    private readonly file: string,
    private readonly readLine: () => DataLine | undefined,
    private readonly onBatch?: (text: string) => void,
    private readonly closeFile?: () => void,
  ) {}

  static ofFile(source: Source, onBatch?: (text: string) => void): CopyData {
    const lines = source.lines();
    let number = 0;
    const readLine = (): DataLine | undefined => {
      const { done, value: text } = lines.next();
      return done ? undefined : { number: ++number, text };
    };
    return new CopyData(source.name, readLine, onBatch, () => lines.return?.());
  }

  *[Symbol.iterator](): Generator<string> {
    while (!this.hasEnded) {
      const batch: DataLine[] = [];
      // If reading fails, there is nothing more to read.
      this.hasEnded = true;
      while (batch.length < BATCH_LINES) {
        const line = this.readLine();
        if (!line) break;
        batch.push(line);
      }
      this.hasEnded = batch.length < BATCH_LINES;
      if (batch.length === 0) return;
      this.batch = batch;
      this.firstNumber ??= batch[0].number;
      const text = batch.map((line) => line.text).join('');
      this.onBatch?.(text);
      yield text;
    }
  }

  /**
   * Closes a data file. In a script, skips the data that a failed COPY has left unread, so that it
   * is not taken for SQL.
   */
  finish(): void {
    if (this.closeFile) return this.closeFile();
    const rest = this[Symbol.iterator]();
    while (!rest.next().done) continue;
  }

  /** Moves an error in the data from the COPY statement to the line that has it. */
  locate(diagnostic: Diagnostic, { context = [], code }: SqlError): Diagnostic {
    const counted = /^COPY .*?, line (\d+)/s.exec(context.at(-1)?.text ?? '');
    if (!counted || this.firstNumber === undefined || context.length > 1) return diagnostic;
    const number = this.firstNumber + Number(counted[1]) - 1;
    const line = this.batch[number - this.batch[0].number];
    const place = line
      ? linePlace(this.file, number, line.text)
      : { ...linePlace(this.file, number, ''), text: undefined };
    const help =
      place.text !== undefined && code.startsWith('22') && !diagnostic.help?.length
        ? likelyCause(place.text, number === this.firstNumber, context[0].text)
        : diagnostic.help;
    return { ...diagnostic, place, help };
  }
}

const SEPARATORS = [
  [';', 'semicolons', "';'"],
  ['\t', 'tabs', "E'\\t'"],
  [',', 'commas', "','"],
];

/** Guesses why COPY refused a line. `context` is the error's CONTEXT, which may quote the value. */
function likelyCause(line: string, isFirst: boolean, context: string): string[] {
  if (line.trim() === '')
    return ['This line is empty, and COPY takes every line for a row. Delete it.'];
  const found = lookalikeIn(line);
  if (found?.name.includes('quote'))
    return [`This line has ${found.name}, which does not quote a field. ${found.remedy}`];
  const [, column, value] = /, column (.*?): "(.*)"$/s.exec(context) ?? [];
  if (isFirst && value !== undefined && value.toLowerCase() === column.toLowerCase())
    return ['This line looks like a header. Add the option HEADER to skip it.'];
  const separator = value === line && SEPARATORS.find(([character]) => line.includes(character));
  if (!separator) return [];
  const [, name, literal] = separator;
  return [`If ${name} separate the fields, add the options FORMAT csv, DELIMITER ${literal}.`];
}
