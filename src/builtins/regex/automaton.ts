import { pointAt, pointBefore } from './code-points.js';
import { invalidPattern, type CharacterSet, type Constraint, type RegexNode } from './tree.js';

const MAX_STEPS = 200_000;
/**
 * The remembered states are dropped once they hold this many steps and transitions between them.
 */
const MAX_REMEMBERED = 500_000;
/** What a state itself counts for, in steps. */
const STATE_OVERHEAD = 32;
/** The number of the step that ends a match. */
const ACCEPT = 0;

/** The text being matched. */
export interface Subject {
  readonly text: string;
  holds(constraint: Constraint, offset: number): boolean;
  tick(): void;
}

/**
 * A step of the nondeterministic automaton: it reads a character, tests a constraint, or just
 * forks.
 */
interface Step {
  readonly set?: CharacterSet;
  readonly constraint?: Constraint;
  readonly next: number[];
}

/**
 * A state of the deterministic automaton: a set of steps. A state with a `constraint` moves to
 * `ifHolds` or `ifFails` without reading a character.
 */
class State {
  readonly afterAscii = new Array<State | undefined>(0x80);
  afterOther: Map<number, State> | undefined = undefined;
  ifHolds: State | undefined = undefined;
  ifFails: State | undefined = undefined;
  readonly accepts: boolean;
  readonly isDead: boolean;

  constructor(
    readonly steps: readonly number[],
    /** The constraint steps already settled at this offset, so that an empty loop ends. */
    readonly settled: readonly number[],
    readonly constraint: Constraint | undefined,
    /** In a search: no attempt that began earlier is still alive. */
    readonly isFresh: boolean,
  ) {
    this.accepts = steps[0] === ACCEPT;
    this.isDead = steps.length === 0;
  }
}

/**
 * Tells where a pattern can match, in time linear in the text. Its deterministic states are made as
 * they are needed. It knows nothing of captures, and lets a back-reference match whatever its group
 * could.
 */
export class Automaton {
  private readonly steps: Step[] = [{ next: [] }];
  private readonly entry: number;
  private states = new Map<string, State>();
  private remembered = 0;
  private initial: State | undefined;

  /** An automaton that `searches` starts a new attempt at every offset. */
  constructor(
    node: RegexNode,
    private readonly direction: 'forward' | 'backward',
    private readonly searches = false,
  ) {
    this.entry = this.build(node, ACCEPT, true);
  }

  /** The offsets at which a match from `from` can end, nearest first and not past `limit`. */
  ends(subject: Subject, from: number, limit: number): number[] {
    const ends: number[] = [];
    this.run(subject, from, limit, false, ends);
    return ends;
  }

  /** The furthest such offset, or the nearest; -1 if there is none. */
  end(subject: Subject, from: number, limit: number, nearest: boolean): number {
    return this.run(subject, from, limit, nearest, undefined);
  }

  /** An offset before which no match starts, or -1 if there is no match at all. */
  earliestStart(subject: Subject, from: number): number {
    const { text } = subject;
    let state = this.start();
    let earliest = from;
    for (let offset = from; ;) {
      if (state.isFresh) earliest = offset;
      if (state.constraint !== undefined) state = this.settle(state, subject, offset);
      if (state.accepts) return earliest;
      if (offset >= text.length) return -1;
      const point = pointAt(text, offset);
      offset += point > 0xffff ? 2 : 1;
      state = this.after(state, point, subject);
    }
  }

  private run(
    subject: Subject,
    from: number,
    limit: number,
    nearest: boolean,
    ends: number[] | undefined,
  ): number {
    const { text } = subject;
    const stride = this.direction === 'backward' ? -1 : 1;
    let state = this.start();
    let end = -1;
    for (let offset = from; ;) {
      if (state.constraint !== undefined) state = this.settle(state, subject, offset);
      if (state.accepts) {
        if (nearest) return offset;
        end = offset;
        ends?.push(offset);
      }
      if (state.isDead || offset === limit) return end;
      const point = stride > 0 ? pointAt(text, offset) : pointBefore(text, offset);
      offset += point > 0xffff ? 2 * stride : stride;
      state = this.after(state, point, subject);
    }
  }

  private start(): State {
    return (this.initial ??= this.stateOf([this.entry], [], false));
  }

  private after(state: State, point: number, subject: Subject): State {
    const known = point < 0x80 ? state.afterAscii[point] : undefined;
    return known ?? this.advance(state, point, subject);
  }

  private advance(state: State, point: number, subject: Subject): State {
    let next = state.afterOther?.get(point);
    if (next) return next;
    subject.tick();
    const targets = state.steps.flatMap((id) =>
      this.steps[id].set?.(point) ? this.steps[id].next : [],
    );
    next = this.searches
      ? this.stateOf([...targets, this.entry], [], targets.length === 0)
      : this.stateOf(targets, [], false);
    if (point < 0x80) state.afterAscii[point] = next;
    else (state.afterOther ??= new Map()).set(point, next);
    this.remembered++;
    return next;
  }

  private settle(state: State, subject: Subject, offset: number): State {
    while (state.constraint) {
      if (subject.holds(state.constraint, offset)) {
        state.ifHolds ??= this.decide(state, true);
        state = state.ifHolds;
      } else {
        state.ifFails ??= this.decide(state, false);
        state = state.ifFails;
      }
    }
    return state;
  }

  private decide({ steps, settled, constraint }: State, holds: boolean): State {
    const decided = steps.filter((id) => this.steps[id].constraint === constraint);
    const opened = holds ? decided.flatMap((id) => this.steps[id].next) : [];
    return this.stateOf([...steps, ...opened], [...settled, ...decided], false);
  }

  /** The state reached by following every fork from the steps in `pending`, which is emptied. */
  private stateOf(pending: number[], settled: readonly number[], isFresh: boolean): State {
    const seen = new Set(settled);
    const steps: number[] = [];
    for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
      if (seen.has(id)) continue;
      seen.add(id);
      const { set, constraint, next } = this.steps[id];
      if (set || constraint || id === ACCEPT) steps.push(id);
      else for (const target of next) pending.push(target);
    }
    steps.sort((a, b) => a - b);
    const constraint = steps.map((id) => this.steps[id].constraint).find(Boolean);
    const key = `${steps} ${constraint ? settled : ''} ${isFresh}`;
    const known = this.states.get(key);
    if (known) return known;
    this.remembered += steps.length + STATE_OVERHEAD;
    if (this.remembered > MAX_REMEMBERED) this.forgetStates();
    const state = new State(steps, settled, constraint, isFresh);
    this.states.set(key, state);
    return state;
  }

  private forgetStates(): void {
    this.states = new Map();
    this.remembered = 0;
    this.initial = undefined;
  }

  private add(step: Step): number {
    if (this.steps.length >= MAX_STEPS) invalidPattern('complexity');
    this.steps.push(step);
    return this.steps.length - 1;
  }

  /** Adds steps that match `node` and go on to `next`, and gives the first. */
  private build(node: RegexNode, next: number, constrained: boolean): number {
    switch (node.kind) {
      case 'character':
        return this.add({ set: node.set, next: [next] });
      case 'anchor':
      case 'lookaround':
        return constrained ? this.add({ constraint: node, next: [next] }) : next;
      case 'capture':
        return this.build(node.body, next, constrained);
      case 'backReference':
        return this.build(node.target, next, false);
      case 'alternation':
        return this.add({
          next: node.branches.map((branch) => this.build(branch, next, constrained)),
        });
      case 'sequence':
        return (this.direction === 'backward' ? node.items : node.items.toReversed()).reduce(
          (after, item) => this.build(item, after, constrained),
          next,
        );
      case 'repeat': {
        let first = next;
        let required = node.min;
        if (node.max === Infinity) {
          const loop = this.add({ next: [next] });
          const body = this.build(node.body, loop, constrained);
          this.steps[loop].next.push(body);
          first = required-- > 0 ? body : loop;
        } else {
          for (let i = node.min; i < node.max; i++)
            first = this.add({ next: [this.build(node.body, first, constrained), next] });
        }
        for (; required > 0; required--) first = this.build(node.body, first, constrained);
        return first;
      }
    }
  }
}
