// Regular expressions. `parser.ts` reads a pattern into a tree (`tree.ts`), an `Automaton` finds
// where the whole of it matches, and `matcher.ts` shares that text among the groups (`parts.ts`).
// `runs.ts` is a shortcut for the simplest patterns, and `functions.ts` has what SQL calls.
import type { Environment } from '../../types/environment.js';
import { Automaton } from './automaton.js';
import { namedClass } from './character-sets.js';
import { Matcher, offsetAfter } from './matcher.js';
import type { RegexOptions } from './options.js';
import { RegexParser } from './parser.js';
import { partOf, type Part } from './parts.js';
import { CharacterRun } from './runs.js';
import type { CharacterSet, Lookaround } from './tree.js';

/**
 * The start and end offsets of the whole match and then of each group, or -1 for a group that took
 * no part.
 */
export type Match = readonly number[];

/**
 * A regular expression with PostgreSQL's rules: the earliest match, then the longest or shortest as
 * the pattern prefers. JavaScript's own take the first alternative that works instead, and can need
 * exponential time.
 */
export class Regex {
  readonly groupCount: number;
  readonly options: RegexOptions;
  readonly root: Part;
  readonly searcher: Automaton;
  readonly run: CharacterRun | undefined;
  /** A match in which no group has taken part yet. */
  readonly unmatched: Match;
  private wordCharacters: CharacterSet | undefined;
  private readonly lookarounds = new Map<Lookaround, LookaroundAutomata>();

  constructor(pattern: string, options: RegexOptions) {
    const parser = new RegexParser(pattern, options);
    const node = parser.parse();
    this.groupCount = parser.groupCount;
    this.unmatched = Array.from({ length: 2 * this.groupCount + 2 }, () => -1);
    this.options = parser.options;
    this.root = partOf(node);
    this.searcher = new Automaton(node, 'forward', true);
    this.run = CharacterRun.of(node);
  }

  test(env: Environment, text: string): boolean {
    if (this.run) return this.run.start(text, 0) < text.length;
    const matcher = new Matcher(this, text, env);
    return this.root.traits.hasBackReference
      ? matcher.find(0) !== undefined
      : this.searcher.earliestStart(matcher, 0) >= 0;
  }

  find(env: Environment, text: string, from = 0): Match | undefined {
    return new Matcher(this, text, env).find(from);
  }

  /**
   * Up to `limit` matches that do not overlap. After an empty one, the search moves on a character.
   */
  findAll(env: Environment, text: string, from = 0, limit = Infinity): Match[] {
    const matcher = new Matcher(this, text, env);
    const matches: Match[] = [];
    while (matches.length < limit) {
      const match = matcher.find(from);
      if (!match) break;
      matches.push(match);
      from = match[0] === match[1] ? offsetAfter(text, match[1]) : match[1];
    }
    return matches;
  }

  isWordCharacter(point: number): boolean {
    return (this.wordCharacters ??= namedClass('word', this.options))(point);
  }

  automataOf(lookaround: Lookaround): LookaroundAutomata {
    const { body, behind } = lookaround;
    let automata = this.lookarounds.get(lookaround);
    if (!automata) {
      automata = {
        probe: new Automaton(body, behind ? 'backward' : 'forward'),
        sweep: new Automaton(body, behind ? 'forward' : 'backward', true),
      };
      this.lookarounds.set(lookaround, automata);
    }
    return automata;
  }
}

/**
 * `probe` looks outward from one offset. `sweep` comes the other way and finds every offset that
 * matches.
 */
interface LookaroundAutomata {
  readonly probe: Automaton;
  readonly sweep: Automaton;
}
