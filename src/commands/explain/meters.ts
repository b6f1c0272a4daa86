import { constant, js } from '../../codegen/code.js';
import type { Instrument } from '../../execute/emitter.js';
import type { Plan } from '../../plan/plan.js';

/** What one node of a plan has done, over all the times that it was run. Times are milliseconds. */
export class Meter {
  loops = 0;
  rows = 0;
  /** Until the first row of each run. */
  startup = 0;
  /** With the time of its inputs, but not that of its consumers. */
  total = 0;
  private since = 0;
  private awaitsFirstRow = false;

  constructor(private readonly now: () => number) {}

  enter(): void {
    this.loops++;
    this.awaitsFirstRow = true;
    this.resume();
  }

  resume(): void {
    this.since = this.now();
  }

  /** The consumer may never come back, so the clock stops here. */
  passRow(): void {
    this.rows++;
    this.pause();
    this.awaitsFirstRow = false;
  }

  pause(): void {
    const elapsed = this.now() - this.since;
    this.total += elapsed;
    if (this.awaitsFirstRow) this.startup += elapsed;
  }
}

export class Meters {
  private readonly byPlan = new Map<Plan, Meter>();

  constructor(private readonly isTimed: boolean) {}

  of(plan: Plan): Meter {
    const meter =
      this.byPlan.get(plan) ?? new Meter(this.isTimed ? () => performance.now() : () => 0);
    this.byPlan.set(plan, meter);
    return meter;
  }

  readonly instrument: Instrument = (plan, body, produceWith) => {
    const meter = constant(this.of(plan), 'meter');
    const counted = js`${meter}.passRow(); ${body} ${meter}.resume();`;
    return js`${meter}.enter(); ${produceWith(counted)} ${meter}.pause();`;
  };
}
