import { pointAt } from './code-points.js';
import { OPTION_LETTERS, type RegexOptions } from './options.js';
import { PatternReader } from './reader.js';
import {
  invalidPattern,
  sequence,
  type Anchor,
  type CharacterSet,
  type RegexNode,
  type Repeat,
} from './tree.js';

const MAX_COUNT = 255;

type Spellings = readonly (readonly [string, Anchor])[];
const BRACKET_ANCHORS: Spellings = [
  ['[[:<:]]', 'wordStart'],
  ['[[:>:]]', 'wordEnd'],
];
const ANCHORS: Record<RegexOptions['flavor'], Spellings> = {
  advanced: [
    ...BRACKET_ANCHORS,
    ['\\A', 'textStart'],
    ['\\Z', 'textEnd'],
    ['\\m', 'wordStart'],
    ['\\M', 'wordEnd'],
    ['\\y', 'wordEdge'],
    ['\\Y', 'notWordEdge'],
  ],
  extended: BRACKET_ANCHORS,
  basic: [...BRACKET_ANCHORS, ['\\<', 'wordStart'], ['\\>', 'wordEnd']],
  literal: [],
};

/**
 * Reads a pattern in any of the four flavours. Afterwards, `options` includes those that the
 * pattern set itself.
 */
export class RegexParser extends PatternReader {
  private readonly closedGroups = new Map<number, RegexNode>();
  private depth = 0;
  private lookaroundDepth = 0;

  parse(): RegexNode {
    this.readPrefixes();
    if (this.options.flavor !== 'literal') return this.alternation();
    return sequence(
      Array.from(this.pattern.slice(this.offset), (character) =>
        this.character(pointAt(character, 0)),
      ),
    );
  }

  private get isBasic(): boolean {
    return this.options.flavor === 'basic';
  }

  private get isAdvanced(): boolean {
    return this.options.flavor === 'advanced';
  }

  /** A basic expression puts a backslash before its parentheses and braces. */
  private spelled(symbol: string): string {
    return this.isBasic ? `\\${symbol}` : symbol;
  }

  private readPrefixes(): void {
    const { flavor, expanded, newlineStops, newlineAnchors } = this.options;
    if (flavor === 'literal') {
      if (expanded || newlineStops || newlineAnchors) invalidPattern('argument');
      return;
    }
    if (this.sees('***?')) invalidPattern('pattern');
    if (this.accept('***=')) this.options = { ...this.options, flavor: 'literal' };
    else if (this.accept('***:')) this.options = { ...this.options, flavor: 'advanced' };
    const letters = this.isAdvanced && this.scan(/\(\?[a-zA-Z]+/y);
    if (!letters) return;
    for (const letter of letters.slice(2))
      this.options = {
        ...this.options,
        ...(OPTION_LETTERS.get(letter) ?? invalidPattern('option')),
      };
    if (!this.accept(')')) invalidPattern('option');
  }

  private skipIgnored(): void {
    do {
      if (this.options.expanded) this.scan(/(?:\s|#[^\n]*)*/y);
    } while (this.isAdvanced && this.scan(/\(\?#[^)]*\)?/y));
  }

  private alternation(): RegexNode {
    const branches = [this.branch()];
    while (this.accept('|')) branches.push(this.branch());
    return branches.length === 1 ? branches[0] : { kind: 'alternation', branches };
  }

  private branch(): RegexNode {
    const items: RegexNode[] = [];
    for (this.skipIgnored(); !this.atBranchEnd(); this.skipIgnored()) {
      items.push(this.constraint(items.length === 0) ?? this.quantified(this.atom(items)));
    }
    return sequence(items);
  }

  private atBranchEnd(): boolean {
    if (this.atEnd || (!this.isBasic && this.sees('|'))) return true;
    if (!this.sees(this.spelled(')'))) return false;
    if (this.depth === 0 && this.options.flavor !== 'extended') invalidPattern('parentheses');
    return this.depth > 0;
  }

  private constraint(isFirst: boolean): RegexNode | undefined {
    const { newlineAnchors, flavor } = this.options;
    if ((isFirst || !this.isBasic) && this.accept('^'))
      return { kind: 'anchor', anchor: newlineAnchors ? 'lineStart' : 'textStart' };
    if (this.scan(this.isBasic ? /\$(?=$|\\\))/y : /\$/y))
      return { kind: 'anchor', anchor: newlineAnchors ? 'lineEnd' : 'textEnd' };
    for (const [spelling, anchor] of ANCHORS[flavor])
      if (this.accept(spelling)) return { kind: 'anchor', anchor };
    const opening = this.isAdvanced && this.scan(/\(\?<?[=!]/y);
    if (!opening) return undefined;
    this.lookaroundDepth++;
    const body = this.enclosed();
    this.lookaroundDepth--;
    return {
      kind: 'lookaround',
      behind: opening.includes('<'),
      negated: opening.endsWith('!'),
      body,
    };
  }

  private enclosed(): RegexNode {
    this.depth++;
    const body = this.alternation();
    this.depth--;
    return this.accept(this.spelled(')')) ? body : invalidPattern('parentheses');
  }

  private character(item: number | CharacterSet): RegexNode {
    return { kind: 'character', set: this.toSet(item) };
  }

  private atom(before: readonly RegexNode[]): RegexNode {
    const starIsPlain =
      this.isBasic &&
      this.sees('*') &&
      before.length <= 1 &&
      before.every(({ kind }) => kind === 'anchor');
    if (!starIsPlain && this.quantifierSymbol()) invalidPattern('quantifier');
    if (this.isAdvanced && this.accept('(?:')) return this.enclosed();
    if (this.accept(this.spelled('(')))
      return this.lookaroundDepth > 0 ? this.enclosed() : this.capture();
    if (this.accept('[')) return this.character(this.bracket());
    if (this.accept('.'))
      return this.character(this.options.newlineStops ? (point) => point !== 10 : () => true);
    return this.accept('\\') ? this.escape() : this.character(this.nextPoint());
  }

  private capture(): RegexNode {
    const group = ++this.groupCount;
    const body = this.enclosed();
    this.closedGroups.set(group, body);
    return { kind: 'capture', group, body };
  }

  private escape(): RegexNode {
    if (this.atEnd) invalidPattern('escape');
    const group = this.isAdvanced
      ? this.backReferenceNumber()
      : this.isBasic && Number(this.scan(/[1-9]/y));
    if (!group) return this.character(this.isAdvanced ? this.characterEscape() : this.nextPoint());
    const target = this.closedGroups.get(group);
    return target && this.lookaroundDepth === 0
      ? { kind: 'backReference', group, target }
      : invalidPattern('backReference');
  }

  private quantifierSymbol(): string | undefined {
    if (this.isBasic) return this.scan(/\*|\\\{/y);
    return this.scan(this.options.expanded ? /[*+?]|\{(?=\s*\d)/y : /[*+?]|\{(?=\d)/y);
  }

  private quantified(body: RegexNode): RegexNode {
    this.skipIgnored();
    const symbol = this.quantifierSymbol();
    if (!symbol) return body;
    const bounds = symbol.endsWith('{')
      ? this.bounds()
      : { min: symbol === '+' ? 1 : 0, max: symbol === '?' ? 1 : undefined, isExact: false };
    const preference = this.isAdvanced && this.accept('?') ? 'shortest' : 'longest';
    const repeat: Repeat = {
      kind: 'repeat',
      body,
      min: bounds.min,
      max: bounds.max ?? Infinity,
      preference,
    };
    return bounds.isExact ? { ...repeat, preference: undefined } : repeat;
  }

  private bounds(): { min: number; max: number | undefined; isExact: boolean } {
    const min = this.count() ?? 0;
    const isExact = !this.accept(',');
    const max = isExact ? min : this.count();
    if (this.atEnd) invalidPattern('braces');
    if (min > (max ?? min) || !this.accept(this.spelled('}'))) invalidPattern('count');
    return { min, max, isExact };
  }

  private count(): number | undefined {
    const digits = this.scan(this.options.expanded ? /[\d\s]+/y : /\d+/y)?.replace(/\s/g, '');
    if (!digits) return undefined;
    if (Number(digits) > MAX_COUNT) invalidPattern('count');
    return Number(digits);
  }
}
