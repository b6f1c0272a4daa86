import type { Namespace } from '../catalog/namespace.js';
import type { SourceId, Window } from '../tree/query.js';
import type { Environment } from '../types/environment.js';

export type DeparseContext = Namespace & Environment;

export interface DeparseOptions {
  /** Leave out the parentheses that precedence makes needless. */
  readonly pretty?: boolean;
  /** How to write each parameter. The default is `$1`. */
  readonly parameterNames?: readonly (string | undefined)[];
  /** Qualifies the named parameters wherever they could be taken for columns. */
  readonly routineName?: string;
  /**
   * Whether nobody sees the names of the statement's columns, so that `?column?` need not be
   * spelled out.
   */
  readonly hidesNames?: boolean;
  /** Keeps everything on one line. */
  readonly flat?: boolean;
  /**
   * Lists break only where a line would grow longer than this. The default, 0, gives each item a
   * line.
   */
  readonly wrapColumn?: number;
}

/** What a source is called in the text, and its columns by position. */
export interface SourceNames {
  readonly name: string;
  readonly columns: readonly string[];
  readonly depth?: number;
}

/** Builds SQL text in PostgreSQL's layout, which tools and people compare against. */
export class Printer {
  text = '';
  indent = 0;
  /** Whether columns need their table's name. */
  qualifies = false;
  /** Whether the names of the current query's columns matter. */
  showsNames = true;
  /** How many statements enclose this point. */
  depth = 0;
  /** The WITH queries in sight, which hide tables of the same names. */
  cteNames: readonly string[] = [];
  windows: readonly Window[] = [];
  /** The names that the queries around this point have taken. */
  readonly namesInUse: string[] = [];
  readonly sources = new Map<SourceId, SourceNames>();

  constructor(
    readonly cx: DeparseContext,
    readonly options: DeparseOptions,
  ) {
    this.showsNames = !options.hidesNames;
    if (options.routineName !== undefined) this.indent = 1;
  }

  /** Appends each part that is a string, calls each that is a function, and skips the rest. */
  write(...parts: (string | false | undefined | (() => void))[]): void {
    for (const part of parts) {
      if (typeof part === 'function') part();
      else if (part) this.text += part;
    }
  }

  /** The names of a source, which are always chosen before anything refers to it. */
  namesOf(source: SourceId): SourceNames {
    return this.sources.get(source)!;
  }

  /** Starts a new line, `offset` columns from the current indent. */
  line(offset: number, text = ''): void {
    const margin = this.options.flat ? ' ' : `\n${' '.repeat(Math.max(0, this.indent + offset))}`;
    this.text = this.text.replace(/ +$/, '') + margin + text;
  }

  /** Whether `text` belongs on a line of its own. */
  overflows(text: string): boolean {
    const { wrapColumn = 0 } = this.options;
    return (
      wrapColumn >= 0 && this.text.length - this.text.lastIndexOf('\n') + text.length > wrapColumn
    );
  }

  withNames(shown: boolean, print: () => void): void {
    const { showsNames } = this;
    this.showsNames = shown;
    print();
    this.showsNames = showsNames;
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
