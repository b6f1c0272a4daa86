import type { Piece, ScriptPoint, ScriptText } from './script-text.js';

export interface Statement extends ScriptText {
  readonly kind: 'statement';
  /** Whether it is a COPY ... FROM STDIN, whose data follows. */
  readonly readsStdin: boolean;
}

const ROUTINE_OPENING = /^create (?:or replace )?(?:function|procedure)\b/;
const OPENING_WORDS = 4;

/**
 * The statement that is being read. It knows just enough grammar to tell whether a semicolon ends
 * it.
 */
export class StatementBuffer {
  sql = '';
  parentheses = 0;
  private readonly pieces: Piece[] = [];
  /** Open BEGINs and CASEs in the body of a standard SQL routine. */
  private blocks = 0;
  private opening: string[] = [];
  private previousWord = '';
  private variety: 'routine' | 'copy' | 'other' = 'other';
  private readsStdin = false;

  get isComplete(): boolean {
    return this.parentheses === 0 && this.blocks === 0;
  }

  /** Whether a word could still change where the statement ends. If not, the reader skips words. */
  get needsWords(): boolean {
    const { opening } = this;
    if (this.parentheses > 0) return false;
    return (
      opening.length === 0 ||
      this.variety !== 'other' ||
      (opening[0] === 'create' && opening.length < OPENING_WORDS)
    );
  }

  append(text: string, { line, offset }: ScriptPoint, replaces: number | undefined): void {
    if (text === '') return;
    this.pieces.push({ at: this.sql.length, line, offset, replaces });
    this.sql += text;
  }

  noteWord(written: string): void {
    if (this.parentheses > 0) return;
    const word = written.toLowerCase();
    if (this.opening.length < OPENING_WORDS) {
      this.opening.push(word);
      if (this.opening[0] === 'copy') this.variety = 'copy';
      else if (this.opening[0] === 'create' && ROUTINE_OPENING.test(this.opening.join(' ')))
        this.variety = 'routine';
    }
    if (this.variety === 'copy')
      this.readsStdin ||= this.previousWord === 'from' && word === 'stdin';
    else if (this.variety === 'routine') {
      if (this.blocks === 0 ? this.previousWord === 'begin' && word === 'atomic' : word === 'case')
        this.blocks++;
      else if (this.blocks > 0 && word === 'end') this.blocks--;
    }
    this.previousWord = word;
  }

  /** After `\;`, which lets another statement follow in the same message. */
  startAnother(): void {
    this.opening = [];
    this.variety = 'other';
  }

  finish(): Statement {
    return { kind: 'statement', sql: this.sql, pieces: this.pieces, readsStdin: this.readsStdin };
  }
}
