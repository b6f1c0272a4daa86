/** One line of a script. */
export interface ScriptLine {
  /** From 1. */
  readonly number: number;
  /** The offset of its first character in the script. */
  readonly start: number;
  /** With its line ending. */
  readonly text: string;
}

export interface ScriptPoint {
  readonly line: ScriptLine;
  /** Into the line's text. */
  readonly offset: number;
}

/** A stretch of a statement, from `at` to the next piece, and where it was written. */
export interface Piece extends ScriptPoint {
  readonly at: number;
  /** For the value of a variable, the length of the reference that it replaced. */
  readonly replaces: number | undefined;
}

/** SQL as it is sent, which knows where in the script each of its characters came from. */
export interface ScriptText {
  readonly sql: string;
  readonly pieces: readonly Piece[];
}

/**
 * Where in the script the character at `offset` starts or ends. Every character of a variable's
 * value maps to the reference that it replaced.
 */
export function pointAt(
  { pieces }: ScriptText,
  offset: number,
  edge: 'start' | 'end',
): ScriptPoint {
  let low = 0;
  let high = pieces.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (pieces[middle].at <= offset) low = middle;
    else high = middle - 1;
  }
  const { line, offset: first, at, replaces } = pieces[low];
  if (replaces !== undefined) return { line, offset: edge === 'start' ? first : first + replaces };
  return { line, offset: first + offset - at + (edge === 'start' ? 0 : 1) };
}

/** The lines of a text that arrives in chunks, each with its line feed. */
export function* linesOf(chunks: Iterable<string>): Generator<string> {
  let unfinished = '';
  for (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      yield unfinished + chunk.slice(start, end + 1);
      unfinished = '';
      start = end + 1;
    }
    unfinished += chunk.slice(start);
  }
  if (unfinished !== '') yield unfinished;
}
