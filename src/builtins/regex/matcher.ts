import { isHighSurrogate } from '../../types/characters.js';
import type { Environment } from '../../types/environment.js';
import { lowerCase } from '../../types/letter-case.js';
import type { Subject } from './automaton.js';
import { pointAt, pointBefore } from './code-points.js';
import type { Part } from './parts.js';
import type { Match, Regex } from './regex.js';
import type { Constraint, Lookaround } from './tree.js';

/** Each probe may read to the end of the text, so after this many one sweep is the safer cost. */
const MAX_PROBES = 64;

export function offsetAfter(text: string, offset: number): number {
  return offset + (isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1);
}

/** One regular expression at work on one text. */
export class Matcher implements Subject {
  private offsets: number[] = [];
  private probes = 0;
  private swept: Map<Lookaround, ReadonlySet<number>> | undefined;

  constructor(
    private readonly regex: Regex,
    readonly text: string,
    private readonly env: Environment,
  ) {}

  tick(): void {
    this.env.tick();
  }

  holds(constraint: Constraint, offset: number): boolean {
    const { text, regex } = this;
    if (constraint.kind === 'lookaround')
      return this.seesAround(constraint, offset) !== constraint.negated;
    const { anchor } = constraint;
    if (anchor === 'textStart') return offset === 0;
    if (anchor === 'textEnd') return offset === text.length;
    if (anchor === 'lineStart') return offset === 0 || text[offset - 1] === '\n';
    if (anchor === 'lineEnd') return offset === text.length || text[offset] === '\n';
    const before = offset > 0 && regex.isWordCharacter(pointBefore(text, offset));
    const after = offset < text.length && regex.isWordCharacter(pointAt(text, offset));
    if (before === after) return anchor === 'notWordEdge';
    return anchor === 'wordEdge' || anchor === (after ? 'wordStart' : 'wordEnd');
  }

  private seesAround(lookaround: Lookaround, offset: number): boolean {
    const { probe, sweep } = this.regex.automataOf(lookaround);
    const edge = lookaround.behind ? 0 : this.text.length;
    if (this.probes++ < MAX_PROBES) return probe.end(this, offset, edge, true) >= 0;
    this.swept ??= new Map();
    let offsets = this.swept.get(lookaround);
    if (!offsets) {
      offsets = new Set(sweep.ends(this, edge, this.text.length - edge));
      this.swept.set(lookaround, offsets);
    }
    return offsets.has(offset);
  }

  find(from: number): Match | undefined {
    const { text, regex } = this;
    const { root, run } = regex;
    if (run) {
      this.tick();
      const start = run.start(text, from);
      return start < text.length ? [start, run.end(text, start)] : undefined;
    }
    const earliest = from > text.length ? -1 : regex.searcher.earliestStart(this, from);
    if (earliest < 0) return undefined;
    this.offsets = regex.unmatched.slice();
    for (let start = earliest; start <= text.length; start = offsetAfter(text, start)) {
      this.tick();
      const end = this.endOfMatch(root, start);
      if (end < 0) continue;
      this.offsets[0] = start;
      this.offsets[1] = end;
      return this.offsets;
    }
    return undefined;
  }

  private endOfMatch(root: Part, start: number): number {
    const limit = this.text.length;
    if (root.traits.hasBackReference)
      return (
        this.preferredEnds(root, start, limit).find((end) => this.redivide(root, start, end)) ?? -1
      );
    const end = root.forward.end(this, start, limit, root.prefersShortest);
    if (end >= 0) this.divide(root, start, end);
    return end;
  }

  private preferredEnds(part: Part, start: number, limit: number): number[] {
    const ends = part.forward.ends(this, start, limit);
    return part.prefersShortest ? ends : ends.reverse();
  }

  private forget(part: Part): void {
    for (const group of part.traits.groups) {
      this.offsets[2 * group] = -1;
      this.offsets[2 * group + 1] = -1;
    }
  }

  /** Like `divide`, but it first clears the part's captures, and clears them again if it fails. */
  private redivide(part: Part, start: number, end: number): boolean {
    this.tick();
    this.forget(part);
    if (this.divide(part, start, end)) return true;
    this.forget(part);
    return false;
  }

  /**
   * Sets the captures within text that the part's automaton accepts. Only a back-reference can make
   * it fail.
   */
  private divide({ division }: Part, start: number, end: number): boolean {
    switch (division.kind) {
      case 'none':
        return true;
      case 'capture':
        this.offsets[2 * division.group] = start;
        this.offsets[2 * division.group + 1] = end;
        return this.divide(division.inner, start, end);
      case 'backReference':
        return this.repeatsGroup(
          division.group,
          division.min,
          division.max,
          this.text.slice(start, end),
        );
      case 'choice':
        return division.branches.some(
          (branch) =>
            branch.forward.end(this, start, end, false) === end &&
            this.redivide(branch, start, end),
        );
      case 'pair':
        return this.dividePair(division.left, division.right, start, end);
      case 'iteration':
        return this.divideIteration(division.body, division.min, division.max, start, end);
    }
  }

  private dividePair(left: Part, right: Part, start: number, end: number): boolean {
    const middles = this.preferredEnds(left, start, end);
    if (middles.length > 1 && !left.traits.hasBackReference && !right.traits.hasBackReference) {
      // The preferred split usually works, which spares running the right part backward.
      const [middle] = middles;
      if (right.forward.end(this, middle, end, false) === end)
        return this.redivide(left, start, middle) && this.redivide(right, middle, end);
    }
    const rightStarts =
      middles.length > 1 ? new Set(right.backward.ends(this, end, start)) : undefined;
    return middles.some(
      (middle) =>
        rightStarts?.has(middle) !== false &&
        this.redivide(left, start, middle) &&
        this.redivide(right, middle, end),
    );
  }

  /** A depth-first search for the rounds, each as long or short as the body prefers. */
  private divideIteration(
    body: Part,
    min: number,
    max: number,
    start: number,
    end: number,
  ): boolean {
    if (start === end && min === 0 && body.prefersShortest) return true;
    const needed = Math.max(min, 1);
    const deadEnds = new Set<number>();
    const rounds = [{ from: start, untried: this.preferredEnds(body, start, end).reverse() }];
    while (rounds.length > 0) {
      const count = rounds.length;
      const { from, untried } = rounds[count - 1];
      const to = untried.pop();
      if (to === undefined) {
        if (count > needed && max === Infinity) deadEnds.add(from);
        rounds.pop();
        continue;
      }
      // An empty round is taken only to reach the minimum.
      const breaksBounds = to === end ? count < needed : count >= max;
      const isIdle = to === from && to < end && needed - count < end - to;
      if (
        isIdle ||
        breaksBounds ||
        (count >= needed && deadEnds.has(to)) ||
        !this.redivide(body, from, to)
      )
        continue;
      if (to === end) return true;
      rounds.push({ from: to, untried: this.preferredEnds(body, to, end).reverse() });
    }
    return start === end && min === 0;
  }

  private repeatsGroup(group: number, min: number, max: number, text: string): boolean {
    if (this.offsets[2 * group] < 0) return false;
    const captured = this.text.slice(this.offsets[2 * group], this.offsets[2 * group + 1]);
    if (captured === '') return text === '';
    const count = text.length / captured.length;
    if (!Number.isInteger(count) || count < min || count > max) return false;
    return this.regex.options.ignoreCase
      ? lowerCase(captured).repeat(count) === lowerCase(text)
      : captured.repeat(count) === text;
  }
}
