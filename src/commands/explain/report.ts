/*
 * Steps with their numbers filled in, as lines of text or as a document for JSON and YAML.
 */

import type { Estimate } from '../../plan/plan.js';
import { Decimal, type Document } from './documents.js';
import type { Meters } from './meters.js';
import type { PlanNames } from './names.js';
import type { ExplainOptions } from './options.js';
import type { Child, Property, Step } from './step.js';

/** PostgreSQL charges this for one row of a sequential scan, which is our unit. */
const COST_OF_UNIT = 0.01;

const BLOCK_COUNTS = ['Shared', 'Local']
  .flatMap((place) => ['Hit', 'Read', 'Dirtied', 'Written'].map((event) => `${place} ${event}`))
  .concat('Temp Read', 'Temp Written')
  .map((count) => `${count} Blocks`);
const WAL_COUNTS = ['WAL Records', 'WAL FPI', 'WAL Bytes', 'WAL Buffers Full'];

/** For one run. Times are in milliseconds. */
interface Actual {
  readonly startup: number;
  readonly total: number;
  readonly rows: number;
  readonly loops: number;
}

export interface Times {
  readonly planning: number;
  readonly execution?: number;
}

export class Report {
  constructor(
    private readonly options: ExplainOptions,
    private readonly names: PlanNames,
    private readonly meters: Meters | undefined,
  ) {}

  lines(root: Step, { planning, execution }: Times): string[] {
    const summary = [
      `Planning Time: ${planning.toFixed(3)} ms`,
      ...(execution === undefined ? [] : [`Execution Time: ${execution.toFixed(3)} ms`]),
    ];
    return [...this.linesOf(root), ...(this.options.summary ? summary : [])];
  }

  document(root: Step, { planning, execution }: Times): Document {
    const { summary, settings, analyze } = this.options;
    const whole = {
      Plan: this.documentOf({ step: root }),
      Settings: settings ? {} : undefined,
      'Planning Time': summary ? new Decimal(planning, 3) : undefined,
      Triggers: analyze ? [] : undefined,
      'Execution Time': summary && execution !== undefined ? new Decimal(execution, 3) : undefined,
    };
    return [whole];
  }

  private linesOf(step: Step): string[] {
    const details = this.detailsOf(step)
      .filter(([, value]) => value !== 0)
      .map(([label, value]) => `  ${label}: ${Array.isArray(value) ? value.join(', ') : value}`);
    const children = step.children.flatMap(({ step: child, name }) => {
      const lines = this.linesOf(child).map((line, i) => (i === 0 ? '  ->  ' : '      ') + line);
      return name ? [name, ...lines].map((line) => `  ${line}`) : lines;
    });
    return [
      step.heading + this.estimateText(step) + this.actualText(step),
      ...details,
      ...children,
    ];
  }

  private estimateText(step: Step): string {
    if (!this.options.costs) return '';
    const { startup, cost, rows } = estimateOf(step);
    return `  (cost=${startup}..${cost} rows=${rows} width=${this.names.widthOf(step.plan)})`;
  }

  private actualText(step: Step): string {
    const actual = this.actualOf(step);
    if (!actual) return '';
    const { startup, total, rows, loops } = actual;
    if (loops === 0) return ' (never executed)';
    const time = this.options.timing ? `time=${startup.toFixed(3)}..${total.toFixed(3)} ` : '';
    return ` (actual ${time}rows=${rows.toFixed(2)} loops=${loops})`;
  }

  private documentOf({ step, relationship, name }: Partial<Child> & { step: Step }): Document {
    const { costs, timing, buffers, wal, analyze } = this.options;
    const {
      'Node Type': type,
      Strategy,
      'Partial Mode': mode,
      Operation,
      ...identity
    } = step.identity;
    const estimate = estimateOf(step);
    const actual = this.actualOf(step);
    // Nothing is read from a disk or written to one.
    const zeros = [...(analyze && buffers ? BLOCK_COUNTS : []), ...(wal ? WAL_COUNTS : [])];
    return {
      'Node Type': type,
      Strategy,
      'Partial Mode': mode,
      Operation,
      'Parent Relationship': relationship,
      'Subplan Name': name,
      'Parallel Aware': false,
      'Async Capable': false,
      ...identity,
      ...(costs && {
        'Startup Cost': estimate.startup,
        'Total Cost': estimate.cost,
        'Plan Rows': estimate.rows,
        'Plan Width': this.names.widthOf(step.plan),
      }),
      ...(actual &&
        timing && {
          'Actual Startup Time': new Decimal(actual.startup, 3),
          'Actual Total Time': new Decimal(actual.total, 3),
        }),
      ...(actual && { 'Actual Rows': new Decimal(actual.rows, 2), 'Actual Loops': actual.loops }),
      Disabled: false,
      ...Object.fromEntries(this.detailsOf(step)),
      ...Object.fromEntries(zeros.map((label) => [label, 0])),
      Plans:
        step.children.length > 0 ? step.children.map((child) => this.documentOf(child)) : undefined,
    };
  }

  private detailsOf({ plan, details }: Step): [string, Property][] {
    const { meters, names } = this;
    const outputs = this.options.verbose
      ? names.outputsOf(plan).map((each) => names.text(each))
      : [];
    const shown = details.flatMap((detail): [string, Property][] => {
      if ('value' in detail) return [[detail.label, detail.value]];
      if (!meters) return [];
      const [before, after] = [meters.of(detail.before), meters.of(detail.after)];
      return [[detail.label, Math.round((before.rows - after.rows) / Math.max(1, before.loops))]];
    });
    return outputs.length > 0 ? [['Output', outputs], ...shown] : shown;
  }

  private actualOf({ plan, loopsOf, shareOf = 1 }: Step): Actual | undefined {
    // The partitions of a table are read by one loop, which does not count them apart.
    if (!this.meters || shareOf > 1) return undefined;
    const isWrite = plan.kind === 'write';
    const meter = this.meters.of(isWrite ? plan.input : plan);
    const { loops } = loopsOf ? this.meters.of(loopsOf) : meter;
    const rows = isWrite && !plan.statement.returning ? 0 : meter.rows;
    const each = (sum: number): number => sum / Math.max(1, loops);
    return { startup: each(meter.startup), total: each(meter.total), rows: each(rows), loops };
  }
}

function estimateOf({ plan, shareOf = 1 }: Step): Record<keyof Estimate, Decimal> {
  const givesNothing = plan.kind === 'write' && !plan.statement.returning;
  return {
    startup: new Decimal((plan.startup * COST_OF_UNIT) / shareOf, 2),
    cost: new Decimal((Math.max(plan.cost, 1) * COST_OF_UNIT) / shareOf, 2),
    rows: new Decimal(givesNothing ? 0 : Math.max(1, plan.rows / shareOf), 0),
  };
}
