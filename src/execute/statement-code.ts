/*
 * From a simplified statement to its function: the plan is made whole, and then emitted.
 */

import type { Relation } from '../catalog/relations.js';
import { js, name, type Code } from '../codegen/code.js';
import { compile } from '../codegen/compile.js';
import { locationOfRow, type StatementPlan } from '../plan/plan.js';
import { planStatement } from '../plan/statement.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { LiteralSheet } from '../tree/open-literals.js';
import type { SourceId, Statement } from '../tree/query.js';
import type { Row } from '../types/value.js';
import type { ExecutionContext } from './context.js';
import { Emitter, type Instrument } from './emitter.js';
import { plannerFor } from './evaluate.js';
import type { RowSink } from './executable.js';
import { emit } from './expressions/emit.js';
import { produceRows } from './operators/produce.js';
import { generator } from './operators/tuples.js';
import type { Location } from './runtime/rows.js';
import { produceModification } from './writes/modifications.js';
import type { WriteScope } from './writes/scope.js';

/** A statement that is rewritten and simplified, with what rewriting found out about it. */
export interface Plannable {
  readonly statement: Statement;
  /** The sources whose rows must carry their location in the heap. */
  readonly located: ReadonlySet<SourceId>;
  readonly relations: readonly Relation[];
  readonly literals: LiteralSheet | undefined;
  readonly wantsOneRow: boolean;
}

export type Runner = (
  cx: ExecutionContext,
  parameters: Row,
  snapshot: Snapshot,
  writes: WriteScope | undefined,
  sink: RowSink | undefined,
) => number;

export type Opener = (
  cx: ExecutionContext,
  parameters: Row,
  snapshot: Snapshot,
  locations: Location[],
) => Iterator<Row>;

/** A cursor may well be closed after this many rows. */
const FIRST_FETCHES = 100;

/** A plan, and the sources that planning found must carry their locations. */
export interface Planned extends StatementPlan {
  readonly located: Set<SourceId>;
}

export function planFor(
  cx: ExecutionContext,
  { statement, located, relations, wantsOneRow }: Plannable,
  tracked?: readonly SourceId[],
): Planned {
  const planner = plannerFor(cx, new Set([...located, ...(tracked ?? [])]), relations);
  const mayStopEarly = (tracked || wantsOneRow) && planner.hasLargeTables();
  const demand = mayStopEarly ? { rows: tracked ? FIRST_FETCHES : 1, order: [] } : undefined;
  return { ...planStatement(planner, statement, demand), located: planner.located };
}

export function compileRunner(cx: ExecutionContext, plannable: Plannable): Runner {
  return emitRunner(cx, plannable, planFor(cx, plannable));
}

export function emitRunner(
  cx: ExecutionContext,
  { statement, literals }: Plannable,
  plan: Planned,
  instrument?: Instrument,
): Runner {
  const { e, start } = emitterFor(cx, plan, literals);
  e.instrument = instrument;
  e.produceWrite = (_, write, consume) => produceModification(e, write, consume, plan.located);
  const sink = name('sink');
  const count = name('count');
  const stop = statement.kind === 'select' && js`return ${count}`;
  const pass = (row: Code | undefined): Code =>
    js`${count}++; ${row && js`if (${sink} !== undefined && ${sink}(${row}) === true) ${stop};`}`;
  const body = produceRows(e, plan, pass);
  return compile(
    js`function (${e.context}, ${e.parameters}, ${e.snapshot}, ${e.writes}, ${sink}) {
      ${e.locals.declaration()} let ${count} = 0; ${e.refusalAtStart} ${start} ${body} return ${count}; }`,
    'statement',
  );
}

/** `tracked` are the sources whose current rows the cursor must know. */
export function openerCompiler(
  tracked: readonly SourceId[],
): (cx: ExecutionContext, plannable: Plannable) => Opener {
  return (cx, plannable) => {
    const plan = planFor(cx, plannable, tracked);
    const { e, start } = emitterFor(cx, plan, plannable.literals);
    const locations = name('locations');
    const record = tracked.map(
      (source, i) => js`${locations}[${i}] = ${e.row(locationOfRow(source))};`,
    );
    const body = (): Code => produceRows(e, plan, (row) => js`${record} yield ${row};`);
    const signature = js`(${e.context}, ${e.parameters}, ${e.snapshot}, ${locations})`;
    // Early values fail when the cursor is opened, which is before a generator would start.
    const code = start ? js`${start} return ${generator(e, body)};` : body();
    if (e.refusalAtStart) return compile(js`function () { ${e.refusalAtStart} }`, 'statement');
    const keyword = start ? js`function` : js`function*`;
    return compile(js`${keyword} ${signature} { ${e.locals.declaration()} ${code} }`, 'statement');
  };
}

/** `start` computes the early values, if there are any. */
function emitterFor(
  cx: ExecutionContext,
  { subplans, earlyValues }: StatementPlan,
  literals: LiteralSheet | undefined,
): { e: Emitter; start: Code | undefined } {
  const e = new Emitter(cx);
  e.isStatement = true;
  e.literals = literals;
  e.subplans = subplans;
  const steps = earlyValues.map((value) => {
    const variable = name('early');
    e.earlyValues.push(variable);
    return js`const ${variable} = ${emit(e, value).code};`;
  });
  return { e, start: steps.length > 0 ? js`${steps}` : undefined };
}
