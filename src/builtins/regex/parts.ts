import { Automaton } from './automaton.js';
import { sequence, type Preference, type RegexNode, type Repeat } from './tree.js';

/** How the text that a part matched is shared among the parts inside it. */
export type Division =
  | { readonly kind: 'none' }
  | { readonly kind: 'capture'; readonly group: number; readonly inner: Part }
  | {
      readonly kind: 'backReference';
      readonly group: number;
      readonly min: number;
      readonly max: number;
    }
  | { readonly kind: 'pair'; readonly left: Part; readonly right: Part }
  | { readonly kind: 'choice'; readonly branches: readonly Part[] }
  | { readonly kind: 'iteration'; readonly body: Part; readonly min: number; readonly max: number };

interface Traits {
  readonly preference: Preference;
  /** Whether some of it prefers the longest match and some the shortest. */
  readonly isMixed: boolean;
  readonly groups: readonly number[];
  readonly hasBackReference: boolean;
}

const PLAIN: Traits = {
  preference: undefined,
  isMixed: false,
  groups: [],
  hasBackReference: false,
};
const UNDIVIDED: Division = { kind: 'none' };

/** The traits of two parts together. Where their preferences differ, the first one's wins. */
function combine(a: Traits, b: Traits): Traits {
  const clash =
    a.preference !== undefined && b.preference !== undefined && a.preference !== b.preference;
  return {
    preference: a.preference ?? b.preference,
    isMixed: a.isMixed || b.isMixed || clash,
    groups: [...a.groups, ...b.groups],
    hasBackReference: a.hasBackReference || b.hasBackReference,
  };
}

function needsDividing({ groups, hasBackReference }: Traits): boolean {
  return groups.length > 0 || hasBackReference;
}

/**
 * A stretch of a pattern. The whole match is found first and then divided from the top down,
 * earlier parts choosing first.
 */
export class Part {
  readonly division: Division;
  private forwardAutomaton: Automaton | undefined;
  private backwardAutomaton: Automaton | undefined;

  constructor(
    readonly node: RegexNode,
    readonly traits: Traits,
    division = UNDIVIDED,
  ) {
    this.division = needsDividing(traits) ? division : UNDIVIDED;
  }

  get prefersShortest(): boolean {
    return this.traits.preference === 'shortest';
  }

  get forward(): Automaton {
    return (this.forwardAutomaton ??= new Automaton(this.node, 'forward'));
  }

  get backward(): Automaton {
    return (this.backwardAutomaton ??= new Automaton(this.node, 'backward'));
  }
}

function pair(left: Part, right: Part): Part {
  return new Part(sequence([left.node, right.node]), combine(left.traits, right.traits), {
    kind: 'pair',
    left,
    right,
  });
}

/** Neighbours that agree in preference and capture nothing choose their length together. */
function sequencePart(items: readonly RegexNode[]): Part {
  const parts: Part[] = [];
  let run: RegexNode[] = [];
  let runTraits = PLAIN;
  for (const item of items) {
    const part = partOf(item);
    const joined = combine(runTraits, part.traits);
    if (joined.isMixed || needsDividing(joined)) {
      if (run.length > 0) parts.push(new Part(sequence(run), runTraits));
      parts.push(part);
      run = [];
      runTraits = PLAIN;
    } else {
      run.push(item);
      runTraits = joined;
    }
  }
  if (run.length > 0 || parts.length === 0) parts.push(new Part(sequence(run), runTraits));
  return parts.reduceRight((right, left) => pair(left, right));
}

function repeatPart(node: Repeat): Part {
  const { min, max, preference } = node;
  if (max === 0) return new Part(node, PLAIN);
  const body = partOf(node.body);
  const traits = combine({ ...PLAIN, preference }, body.traits);
  if (node.body.kind === 'backReference')
    return new Part(node, traits, { kind: 'backReference', group: node.body.group, min, max });
  if (min === 0 || traits.hasBackReference)
    return new Part(node, traits, { kind: 'iteration', body, min, max });
  // Only the last round captures, so the others can be taken as one.
  const earlier = new Part(
    { ...node, min: min - 1, max: max - 1 },
    { ...PLAIN, preference: traits.preference },
  );
  return new Part(node, traits, { kind: 'pair', left: earlier, right: body });
}

export function partOf(node: RegexNode): Part {
  switch (node.kind) {
    case 'sequence':
      return sequencePart(node.items);
    case 'repeat':
      return repeatPart(node);
    case 'alternation': {
      const branches = node.branches.map(partOf);
      const traits = branches.reduce<Traits>((sum, branch) => combine(sum, branch.traits), {
        ...PLAIN,
        preference: 'longest',
      });
      return new Part(node, traits, { kind: 'choice', branches });
    }
    case 'capture': {
      const inner = partOf(node.body);
      return new Part(node, combine({ ...PLAIN, groups: [node.group] }, inner.traits), {
        kind: 'capture',
        group: node.group,
        inner,
      });
    }
    case 'backReference':
      return new Part(
        node,
        { ...PLAIN, hasBackReference: true },
        { kind: 'backReference', group: node.group, min: 1, max: 1 },
      );
    default:
      return new Part(node, PLAIN);
  }
}
