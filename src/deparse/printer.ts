import type { Namespace } from '../catalog/namespace.js';
import type { SourceId, Window } from '../tree/query.js';
import type { Environment } from '../types/environment.js';

export type DeparseContext = Namespace & Environment;

export interface DeparseOptions {
  /** Leave out the parentheses that precedence makes needless. */
  readonly pretty?: boolean;
  /** How to write each parameter. The default is `$1`. */
  readonly parameterNames?: readonly (string | undefined)[];
}

/** What a source is called in the text, and its columns by position. */
export interface SourceNames {
  readonly name: string;
  readonly columns: readonly string[];
}

/** Builds SQL text in PostgreSQL's layout, which tools and people compare against. */
export class Printer {
  text = '';
  indent = 0;
  /** Whether columns need their table's name. */
  qualifies = false;
  windows: readonly Window[] = [];
  /** The names that the queries around this point have taken. */
  readonly namesInUse: string[] = [];
  readonly sources = new Map<SourceId, SourceNames>();

  constructor(
    readonly cx: DeparseContext,
    readonly options: DeparseOptions,
  ) {}

  /** A function among the parts prints in its turn. */
  write(...parts: (string | false | undefined | (() => void))[]): void {
    for (const part of parts) {
      if (typeof part === 'function') part();
      else if (part) this.text += part;
    }
  }

  /** Starts a new line, `offset` columns from the current indent. */
  line(offset: number, text = ''): void {
    this.text = `${this.text.replace(/ +$/, '')}\n${' '.repeat(Math.max(0, this.indent + offset))}${text}`;
  }

  list<T>(items: readonly T[], print: (item: T, position: number) => void, separator = ', '): void {
    items.forEach((item, position) => {
      if (position > 0) this.text += separator;
      print(item, position);
    });
  }

  indented(by: number, print: () => void): void {
    this.indent += by;
    print();
    this.indent -= by;
  }

  /** What `print` would write, without writing it. */
  capture(print: () => void): string {
    const before = this.text;
    this.text = '';
    print();
    const captured = this.text;
    this.text = before;
    return captured;
  }

  parenthesized(needed: boolean, print: () => void): void {
    this.write(needed && '(', print, needed && ')');
  }
}

export function quoteString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
