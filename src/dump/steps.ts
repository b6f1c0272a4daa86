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
  'data',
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
  /** The object that exists once this has run. */
  readonly makes?: Oid;
  readonly needs?: readonly Oid[];
  /** Each with its semicolon, unless it is a comment. */
  readonly statements: () => readonly string[];
  /**
   * A stand-in that needs less, and that `replacement` completes later. It is used only to break a
   * cycle.
   */
  readonly placeholder?: Pick<Step, 'needs' | 'statements'> & {
    readonly replacement: Step['statements'];
  };
}

function compareSteps(a: Step, b: Step): number {
  return STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) || compareText(a.label, b.label);
}

/** The steps in an order that can run, or else some that need each other in a circle. */
function sortSteps(steps: readonly Step[]): { sorted: Step[]; cycle?: Step[] } {
  const makers = new Map(steps.map((step) => [step.makes, step]));
  const needed = (step: Step): Step[] =>
    (step.needs ?? []).flatMap((oid) => makers.get(oid) ?? []).sort(compareSteps);
  const sorted = new Set<Step>();
  const path: Step[] = [];
  const visit = (step: Step): boolean => {
    if (sorted.has(step)) return true;
    if (path.push(step) - 1 !== path.indexOf(step) || !needed(step).every(visit)) return false;
    sorted.add(path.pop()!);
    return true;
  };
  const isComplete = steps.toSorted(compareSteps).every(visit);
  return {
    sorted: [...sorted],
    cycle: isComplete ? undefined : path.slice(path.indexOf(path.at(-1)!)),
  };
}

export function inRunnableOrder(steps: readonly Step[]): Step[] {
  const { sorted, cycle } = sortSteps(steps);
  if (!cycle) return sorted;
  const weakest = cycle.find(
    ({ placeholder }, i) =>
      placeholder && cycle[i + 1] && !placeholder.needs?.includes(cycle[i + 1].makes!),
  );
  if (!weakest)
    throw unsupported(
      `dumping objects that need each other (${cycle.map(({ label }) => label).join(', ')})`,
    );
  const { label, makes, needs = [], stage } = weakest;
  const { replacement, ...placeholder } = weakest.placeholder!;
  return inRunnableOrder([
    ...steps.filter((step) => step !== weakest),
    { stage, label, makes, ...placeholder },
    { stage: 'completion', label, needs: [...needs, makes!], statements: replacement },
  ]);
}
