import { sqlError } from '../../errors/sql-error.js';

export type CharacterSet = (point: number) => boolean;

/** Whether a part of a pattern would rather match much or little. Absent if it has no say. */
export type Preference = 'longest' | 'shortest' | undefined;

export type Anchor =
  | 'textStart'
  | 'textEnd'
  | 'lineStart'
  | 'lineEnd'
  | 'wordStart'
  | 'wordEnd'
  | 'wordEdge'
  | 'notWordEdge';

/** Matches at a place rather than matching characters. */
export type Constraint = { readonly kind: 'anchor'; readonly anchor: Anchor } | Lookaround;

export interface Lookaround {
  readonly kind: 'lookaround';
  readonly behind: boolean;
  readonly negated: boolean;
  readonly body: RegexNode;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly preference: Preference;
}

export interface BackReference {
  readonly kind: 'backReference';
  readonly group: number;
  /** The pattern of the group. */
  readonly target: RegexNode;
}

export type RegexNode =
  | { readonly kind: 'character'; readonly set: CharacterSet }
  | { readonly kind: 'sequence'; readonly items: readonly RegexNode[] }
  | { readonly kind: 'alternation'; readonly branches: readonly RegexNode[] }
  | { readonly kind: 'capture'; readonly group: number; readonly body: RegexNode }
  | Repeat
  | BackReference
  | Constraint;

export function sequence(items: readonly RegexNode[]): RegexNode {
  return { kind: 'sequence', items };
}

const FAULTS = {
  pattern: 'invalid regexp (reg version 0.8)',
  collatingElement: 'invalid collating element',
  characterClass: 'invalid character class',
  escape: 'invalid escape \\ sequence',
  backReference: 'invalid backreference number',
  brackets: 'brackets [] not balanced',
  parentheses: 'parentheses () not balanced',
  braces: 'braces {} not balanced',
  count: 'invalid repetition count(s)',
  range: 'invalid character range',
  quantifier: 'quantifier operand invalid',
  argument: 'invalid argument to regex function',
  option: 'invalid embedded option',
  complexity: 'regular expression is too complex',
};

export function invalidPattern(fault: keyof typeof FAULTS): never {
  throw sqlError('invalid_regular_expression', `invalid regular expression: ${FAULTS[fault]}`);
}
