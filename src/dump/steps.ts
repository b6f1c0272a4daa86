import { unsupported } from '../errors/sql-error.js';
import { compareText } from '../types/text.js';
import type { Oid } from '../types/value.js';

/** A dump goes through these in order, except that whatever a step needs is brought forward. */
const STAGES = [
  'role',
  'membership',
  'schema',
  'extension',
  'collation',
  'type',
  'routine',
  'operator',
  'cast',
  'domain rule',
  'sequence',
  'table',
  'partition',
  'view',
  'completion',
  'column',
  'early index',
  'data',
  // Routines that compute or check these rows may read the other tables.
  'computed data',
  'index',
  'rule',
  'foreign key',
  'trigger',
  'policy',
  'property',
  'owner',
  'schema grant',
  'grant',
  'comment',
  'refresh',
  'sequence state',
  'default privilege',
] as const;

export type Stage = (typeof STAGES)[number];

/** Some statements that belong together. */
export interface Step {
  readonly stage: Stage;
  /**
   * Orders the steps of a stage, so that the text does not depend on OIDs. Ties keep their order of
   * creation.
   */
  readonly label: string;
  /** The object that exists once this step has run. */
  readonly makes?: Oid;
  /** The objects that must exist first. */
  readonly needs?: readonly Oid[];
  /** The objects that must wait for the one that this step makes. */
  readonly precedes?: readonly Oid[];
  /** For statements that run the user's routines. */
  readonly searchPath?: readonly string[];
  /** Writes the statements. Each ends with a semicolon, unless it is a comment. */
  readonly statements: () => readonly string[];
  /**
   * A stand-in that needs less, and that `replacement` completes later. It is used only to break a
   * cycle.
   */
  readonly placeholder?: Pick<Step, 'needs' | 'statements'> & {
    readonly replacement: Step['statements'];
  };
}

/** A step that creates an object. */
export interface Creation extends Step {
  readonly makes: Oid;
  readonly needs: readonly Oid[];
}

function compareSteps(a: Step, b: Step): number {
  return STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) || compareText(a.label, b.label);
}

/**
 * The steps in an order that can run, or else a `cycle`, in which each step needs the next and the
 * last is the first again.
 */
function sortSteps(steps: readonly Step[]): { sorted: Step[]; cycle?: Step[] } {
  const makers = new Map(steps.map((step) => [step.makes, step]));
  const needed = (step: Step): Step[] =>
    (step.needs ?? []).flatMap((oid) => makers.get(oid) ?? []).sort(compareSteps);
  const sorted = new Set<Step>();
  const path: Step[] = [];
  /** Adds each step after those that it needs, and stops at the first cycle. */
  const addAll = (list: readonly Step[]): Step[] | undefined => {
    for (const step of list) {
      if (sorted.has(step)) continue;
      if (path.includes(step)) return [...path.slice(path.indexOf(step)), step];
      path.push(step);
      const cycle = addAll(needed(step));
      if (cycle) return cycle;
      path.pop();
      sorted.add(step);
    }
    return undefined;
  };
  const cycle = addAll(steps.toSorted(compareSteps));
  return { sorted: [...sorted], cycle };
}

/** Splits the first step of a cycle whose placeholder can do without the next step. */
function breakCycle(steps: readonly Step[], cycle: readonly Step[]): Step[] {
  for (const [i, step] of cycle.slice(0, -1).entries()) {
    const { stage, label, makes, needs = [], placeholder } = step;
    if (!placeholder || makes === undefined) continue;
    if (placeholder.needs?.some((oid) => oid === cycle[i + 1].makes)) continue;
    const { replacement, ...standIn } = placeholder;
    return [
      ...steps.filter((other) => other !== step),
      { stage, label, makes, ...standIn },
      { stage: 'completion', label, needs: [...needs, makes], statements: replacement },
    ];
  }
  const labels = cycle.map(({ label }) => label).join(', ');
  throw unsupported(`dumping objects that need each other (${labels})`);
}

function sortBreakingCycles(steps: readonly Step[]): Step[] {
  const { sorted, cycle } = sortSteps(steps);
  return cycle ? sortBreakingCycles(breakCycle(steps, cycle)) : sorted;
}

export function inRunnableOrder(steps: readonly Step[]): Step[] {
  const leaders = steps.filter(({ precedes }) => precedes?.length);
  const waiting = steps.map((step) => {
    const awaited = leaders
      .filter(({ precedes }) => precedes?.some((oid) => oid === step.makes))
      .flatMap(({ makes }) => makes ?? []);
    return { ...step, needs: [...(step.needs ?? []), ...awaited] };
  });
  return sortBreakingCycles(waiting);
}
