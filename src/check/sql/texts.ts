import type { Excerpt, Place } from '../../scripts/places.js';

/** Text that is spelled out in the routine. Pieces of one string constant share an `origin`. */
export interface Written {
  readonly kind: 'written';
  readonly excerpt: Excerpt;
  readonly origin: number;
}

/**
 * Text that only a call could tell: a quoted name, a quoted value, a number, or anything at all.
 */
export interface Hole {
  readonly kind: 'name' | 'literal' | 'number' | 'unknown';
}

/**
 * Text from outside the routine that nothing has quoted. It is `pasted` once it has been joined to
 * other text.
 */
export interface Foreign {
  readonly kind: 'foreign' | 'pasted';
  readonly name: string;
  readonly place: () => Place;
}

export type Piece = Written | Hole | Foreign;

/** One of the strings that an expression may give. */
export type Variant = readonly Piece[];

/** Every string that an expression may give. The list is empty if it can give only NULL. */
export type Text = readonly Variant[];

export const UNKNOWN_TEXT: Text = [[{ kind: 'unknown' }]];

const MOST_VARIANTS = 32;

export function hole(kind: Hole['kind']): Text {
  return [[{ kind }]];
}

export function either(...texts: readonly Text[]): Text {
  const variants = [...new Set(texts.flat())];
  return variants.length > MOST_VARIANTS ? blurred(variants) : variants;
}

export function joined(...texts: readonly Text[]): Text {
  return texts.reduce((left, right) =>
    either(left.flatMap((head) => right.map((tail) => [...head, ...tail].map(asPasted)))),
  );
}

/** The result of an unknown operation on these texts, which keeps only their foreign piece. */
export function blurred(...texts: readonly Text[]): Text {
  const pieces = texts.flat(2);
  const foreign =
    pieces.find(({ kind }) => kind === 'pasted') ?? pieces.find(({ kind }) => kind === 'foreign');
  return foreign ? [[foreign]] : UNKNOWN_TEXT;
}

/** The string itself, if all of it is spelled out. */
export function spelled(variant: Variant): string | undefined {
  return variant.every((piece) => piece.kind === 'written')
    ? variant.map(({ excerpt }) => excerpt.text).join('')
    : undefined;
}

export function sliceOf(piece: Written, start: number, end: number): Written {
  const { text, placeOf } = piece.excerpt;
  return {
    ...piece,
    excerpt: {
      text: text.slice(start, end),
      placeOf: (from, to) => placeOf(start + from, start + to),
    },
  };
}

function asPasted(piece: Piece): Piece {
  return piece.kind === 'foreign' ? { ...piece, kind: 'pasted' } : piece;
}
