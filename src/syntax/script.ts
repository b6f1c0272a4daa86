import { Scanner, type Token } from './scanner.js';

export interface ScriptStatement {
  /** With its semicolon, if it has one. */
  readonly sql: string;
  /** Its offset in the script. */
  readonly start: number;
  /** The lines that follow COPY ... FROM STDIN. */
  readonly copyData?: string;
}

/** Cuts a script into statements as psql does. Text that cannot be scanned is left for the parser to refuse. */
export function* splitScript(script: string): Generator<ScriptStatement> {
  for (let offset = 0; offset < script.length;) {
    const { start, end, readsStdin } = scanStatement(script, offset);
    if (start === undefined) return;
    offset = end;
    if (!readsStdin) {
      yield { sql: script.slice(start, end), start };
      continue;
    }
    const data = /[^\n]*\n?([^]*?)(?:^\\\.\r?$|$(?![^]))/my;
    data.lastIndex = end;
    yield { sql: script.slice(start, end), start, copyData: data.exec(script)![1] };
    offset = data.lastIndex;
  }
}

function scanStatement(
  script: string,
  offset: number,
): { start: number | undefined; end: number; readsStdin: boolean } {
  const scanner = new Scanner(script, offset);
  const leading: string[] = [];
  let [parentheses, blocks, readsStdin, previous] = [0, 0, false, ''];
  let start: number | undefined;
  for (;;) {
    let token: Token;
    try {
      token = scanner.next();
    } catch {
      return { start: start ?? offset, end: script.length, readsStdin: false };
    }
    const text = token.kind === 'word' || token.kind === 'symbol' ? token.value : '';
    if (token.kind === 'end') return { start, end: script.length, readsStdin };
    if (text === ';' && start === undefined) continue;
    start ??= token.start;
    if (leading.length < 4) leading.push(text);
    if (text === ';' && parentheses === 0 && blocks === 0) return { start, end: token.end, readsStdin };
    if (text === '(' || text === ')') parentheses = Math.max(0, parentheses + (text === '(' ? 1 : -1));
    else if (parentheses === 0 && leading[0] === 'copy') readsStdin ||= previous === 'from' && text === 'stdin';
    else if (
      parentheses === 0 &&
      (text === 'begin' || blocks > 0) &&
      /^create (or replace )?(function|procedure)/.test(leading.join(' '))
    ) {
      blocks += text === 'begin' || text === 'case' ? 1 : text === 'end' ? -1 : 0;
    }
    previous = text;
  }
}
