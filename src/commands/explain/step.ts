import type { Plan } from '../../plan/plan.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';

export type Property = string | number | boolean | readonly string[];

/** One node of what EXPLAIN prints. A plan's filters and projections are merged into their inputs. */
export interface Step {
  /** As the text format has it. */
  readonly heading: string;
  /** What the other formats have in its place, from "Node Type" on. */
  readonly identity: Readonly<Record<string, Property | undefined>>;
  /** The node of the plan whose estimates and tuples it shows. */
  readonly plan: Plan;
  readonly details: readonly Detail[];
  readonly children: readonly Child[];
  /** The source that it scans, whose columns need no table's name. */
  readonly scanned?: SourceId;
  /** The conditions that its index answers. */
  readonly searched?: readonly Expression[];
  /** It is one of several that a node's numbers are divided among. */
  readonly shareOf?: number;
  /** The node that runs it once for each run of its input, which does not count as looping. */
  readonly loopsOf?: Plan;
}

export type Detail =
  | { readonly label: string; readonly value: Property }
  /** The rows that `before` gave and `after` did not, which only ANALYZE knows. */
  | { readonly label: string; readonly before: Plan; readonly after: Plan };

export interface Child {
  readonly step: Step;
  readonly relationship: 'Outer' | 'Inner' | 'Member' | 'InitPlan' | 'SubPlan';
  /** For a WITH query or a subquery. */
  readonly name?: string;
}

export function stepOf(
  type: string,
  plan: Plan,
  inputs: readonly Step[] = [],
  details: readonly Detail[] = [],
): Step {
  const children = inputs.map((step, i): Child => ({
    step,
    relationship: i === 0 ? 'Outer' : 'Inner',
  }));
  return { heading: type, identity: { 'Node Type': type }, plan, details, children };
}

export function membersOf(steps: readonly Step[]): Child[] {
  return steps.map((step) => ({ step, relationship: 'Member' }));
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}
