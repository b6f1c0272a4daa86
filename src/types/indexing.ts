/*
 * How values are found by something other than their order. A type says how its values are filed,
 * under terms or by their extents, and an operator says where to look for those that satisfy it
 * (`IndexUse`). A search may find too much, since the operator is always tested afterwards.
 */
import type { Environment } from './environment.js';
import type { Comparator, HashKey, Type } from './type.js';
import type { Datum } from './value.js';

/** Asks for the values that have a term, or that answer at least `least` of several queries. */
export type TermQuery = HashKey | { readonly least: number; readonly of: readonly TermQuery[] };

export function allTerms(of: readonly TermQuery[]): TermQuery {
  return { least: of.length, of };
}

export function anyTerm(of: readonly TermQuery[]): TermQuery {
  return { least: 1, of };
}

/** A stretch of some line, with both of its ends. */
export interface Extent<Point = Datum> {
  readonly lower: Point;
  readonly upper: Point;
}

export interface Extents<T = Datum> {
  readonly compare: Comparator<never>;
  of(value: T): Extent;
}

/** The values between two others in a type's order. An absent end is open. */
export interface Span {
  readonly low?: Datum;
  readonly high?: Datum;
  readonly excludesLow?: boolean;
  readonly excludesHigh?: boolean;
}

/** Given the operand that is not indexed. `undefined` means that every value must be tried. */
type Search<Result> = (other: never, env: Environment, indexed: Type) => Result | undefined;

interface Use {
  /** Which of the two operands is the indexed one. */
  readonly operand: 0 | 1;
}

export interface SpanUse extends Use {
  readonly finds: 'span';
  readonly search: Search<Span>;
  /** Whether the span is one of strings in code-point order, whatever their collation. */
  readonly byCodePoint?: boolean;
  /** Set if the operator is this comparison, between types that are represented differently. */
  readonly relation?: '=' | '<' | '<=' | '>' | '>=';
}

export interface TermUse extends Use {
  readonly finds: 'terms';
  readonly search: Search<TermQuery>;
}

export interface ExtentUse extends Use {
  readonly finds: 'extents';
  /** The wanted values touch one of these. */
  readonly search: Search<readonly Extent[]>;
}

export type IndexUse = SpanUse | TermUse | ExtentUse;

export function byTerms(operand: 0 | 1, search: TermUse['search']): TermUse {
  return { finds: 'terms', operand, search };
}

export function byExtents(operand: 0 | 1, search: ExtentUse['search']): ExtentUse {
  return { finds: 'extents', operand, search };
}
