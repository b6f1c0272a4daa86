import {
  Constant,
  Fragment,
  Name,
  numberLiteral,
  Remark,
  type Code,
  type Rendered,
  type Splice,
} from './code.js';
import { layOut } from './layout.js';

/** What strict mode does not allow as a variable, and the name that `compile` keeps for itself. */
const RESERVED = `arguments await break case catch class const constants continue debugger default
  delete do else enum eval export extends false finally for function if implements import in
  Infinity instanceof interface let NaN new null package private protected public return static super
  switch this throw true try typeof undefined var void while with yield`.split(/\s+/);
/** A word of a template that is not the name of a property. */
const BARE_WORD = /(?<![.\w])[A-Za-z_]\w*/g;
const LONGEST_NAME = 32;
const LONGEST_REMARK = 90;

type Piece = string | Name | Constant | Remark;

/** The same code as the compact renderer gives, with its source's names, remarks and indentation. */
export function renderReadably(code: Code): Rendered {
  const pieces = [...piecesOf(code)];
  const templateWords = pieces.flatMap((piece) =>
    typeof piece === 'string' ? (piece.match(BARE_WORD) ?? []) : [],
  );
  const spelling = new Spelling([...RESERVED, ...templateWords]);
  const names = new Map<unknown, string>();
  const constants = new Map<unknown, string>();
  const texts = pieces.map((piece) => {
    if (typeof piece === 'string') return piece;
    if (piece instanceof Remark) return commentOf(piece);
    if (piece instanceof Name) return spelling.of(piece, piece.hint, names);
    return spelling.of(piece.value, piece.hint ?? describe(piece.value), constants);
  });
  return { text: layOut(texts.join('')), constants };
}

function* piecesOf(part: Splice): Generator<Piece> {
  if (part instanceof Fragment) {
    for (const [i, text] of part.texts.entries()) {
      yield text;
      yield* piecesOf(part.splices[i]);
    }
  } else if (part instanceof Name || part instanceof Constant || part instanceof Remark) yield part;
  else if (typeof part === 'function') yield new Constant(part, undefined);
  else if (typeof part === 'number') yield numberLiteral(part);
  else if (part) for (const item of part) yield* piecesOf(item);
}

/** Turns hints into identifiers that differ from each other and from every word of the templates. */
class Spelling {
  private readonly taken: Set<string>;

  constructor(taken: readonly string[]) {
    this.taken = new Set(taken);
  }

  of(key: unknown, hint: string, known: Map<unknown, string>): string {
    const identifier = known.get(key) ?? this.unused(hint);
    known.set(key, identifier);
    return identifier;
  }

  private unused(hint: string): string {
    const letters = hint.replace(/\W+/g, '_').slice(0, LONGEST_NAME);
    const stem = /^[A-Za-z]/.test(letters) ? letters : `_${letters}`;
    let identifier = stem;
    for (let number = 2; this.taken.has(identifier); number++) identifier = `${stem}${number}`;
    this.taken.add(identifier);
    return identifier;
  }
}

/** A hint for a constant that was given none. */
function describe(value: unknown): string {
  if (typeof value === 'string') return `text_${value}`;
  if (typeof value === 'function') return value.name.replace(/^_|\d+$/g, '') || 'helper';
  if (typeof value !== 'object' || value === null) return `${typeof value}_${String(value)}`;
  if (Array.isArray(value)) return 'list';
  if ('name' in value && typeof value.name === 'string') return value.name;
  const className = value.constructor?.name.replace(/^_|\d+$/g, '') ?? '';
  if (className === '' || className === 'Object') return 'typmod' in value ? 'type' : 'data';
  return className[0].toLowerCase() + className.slice(1);
}

/** Whatever could end a comment, or act on a terminal, is taken out of its text. */
export function commentText(text: string): string {
  const line = text
    .replace(/[\s\p{C}]+/gu, ' ')
    .replaceAll('*/', '* /')
    .trim();
  return line.length > LONGEST_REMARK ? `${line.slice(0, LONGEST_REMARK)}...` : line;
}

function commentOf({ place, text }: Remark): string {
  const written = text();
  if (written === undefined) return '';
  return place === 'inline' ? ` /* ${commentText(written)} */` : `// ${commentText(written)}\n`;
}
