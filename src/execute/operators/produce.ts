/*
 * Plans become nested loops. Each operator is given the code that consumes its output, and wraps
 * that in its own loop or test. The rows that it yields, one for each source, are a tuple; they are
 * passed in variables (`Emitter.row`).
 */

import { constant, join, js, type Code } from '../../codegen/code.js';
import { locationOfRow, type Plan, type Projection, type QueryPlan } from '../../plan/plan.js';
import { ROW_LOCK_MODE } from '../../storage/locks.js';
import type { RowLock, SourceId } from '../../tree/query.js';
import type { Emitter, RowConsumer } from '../emitter.js';
import { emitConditions, emitRow } from '../expressions/emit.js';
import { lockRow } from '../runtime/row-locks.js';
import { produceCteRows, produceWith } from './ctes.js';
import { produceExpansion, produceFunctionRows } from './functions.js';
import { produceGroups } from './grouping.js';
import { produceJoin } from './joins.js';
import { produceRuns, produceRunTuples } from './runs.js';
import { produceScan } from './scans.js';
import { produceAppend, produceSetOperation, produceUnique } from './sets.js';
import { produceLimited, produceSorted } from './sorting.js';
import { produceValues } from './values.js';
import { produceWindow } from './windows.js';

/** Emits code that passes each output row of a statement or a WITH query to `consume`. */
export function produceRows(e: Emitter, { plan, output }: QueryPlan, consume: RowConsumer): Code {
  if (plan.kind === 'write') return e.produceWrite(e, plan, consume);
  if (plan.kind !== 'with' || plan.input.kind !== 'write')
    return produce(e, plan, consume(e.row(output)));
  return produceWith(e, plan.ctes, produceRows(e, { plan: plan.input, output }, consume));
}

/**
 * Emits code that runs `body` for each of a plan's tuples. `body` appears in it exactly once, and
 * may leave by `return` or a labelled `break`.
 */
export function produce(e: Emitter, plan: Plan, body: Code): Code {
  if (!e.instrument) return produceNode(e, plan, body);
  return e.instrument(plan, body, (counted) => produceNode(e, plan, counted));
}

function produceNode(e: Emitter, plan: Plan, body: Code): Code {
  switch (plan.kind) {
    case 'single':
      return js`{ ${body} }`;
    case 'filter':
      return produce(e, plan.input, js`if (${emitConditions(e, plan.conditions)}) { ${body} }`);
    case 'project':
      return produce(e, plan.input, js`const ${e.row(plan.id)} = ${projected(e, plan)}; ${body}`);
    case 'tableScan':
      return produceScan(e, plan.scan, body);
    case 'functionScan':
      return produceFunctionRows(e, plan, body);
    case 'expand':
      return produceExpansion(e, plan, body);
    case 'valuesScan':
      return produceValues(e, plan.source, body);
    case 'transitionScan':
      return js`for (const ${e.row(plan.source.id)} of ${e.context}.transitionRows[${constant(plan.source.which)}]) { ${body} }`;
    case 'cteScan':
      return produceCteRows(e, plan.source, body);
    case 'with':
      return produceWith(e, plan.ctes, produce(e, plan.input, body));
    case 'joinPlan':
      return produceJoin(e, plan, body);
    case 'append':
      return produceAppend(e, plan, body);
    case 'setPlan':
      return produceSetOperation(e, plan, body);
    case 'unique':
      return produceUnique(e, plan.input, plan.keys, body);
    case 'group':
      return produceGroups(e, plan, body);
    case 'windowPlan':
      return produceWindow(e, plan, body);
    case 'sort':
      return produceSorted(e, plan, body);
    case 'runs':
      return produceRuns(e, plan, body);
    case 'runScan':
      return produceRunTuples(e, plan, body);
    case 'write':
      throw new Error('planning left a write beneath another stage');
    case 'limit':
      return produceLimited(e, plan, body);
    case 'lock': {
      const locks = plan.locks.map((lock) => emitLock(e, lock));
      return produce(e, plan.input, js`if (${join(locks, js` && `)}) { ${body} }`);
    }
  }
}

/**
 * Like `produce`, for a stage that takes in all of its input before it gives any output. The loop
 * gets a function of its own, which V8 optimises sooner than the whole query and does not discard
 * when the next stage begins. So `body` may not break out.
 */
export function consumeAll(e: Emitter, plan: Plan, body: () => Code): Code {
  return js`(function () { ${e.nested(() => produce(e, plan, body()))} })();`;
}

/** `SELECT *` from a table passes its rows on as they are. */
function projected(e: Emitter, { input, expressions }: Projection): Code {
  const [first] = expressions;
  const isIdentity =
    first?.kind === 'column' &&
    expressions.every(
      (each, i) => each.kind === 'column' && each.source === first.source && each.index === i,
    );
  return isIdentity && scanWidth(e, input, first.source) === expressions.length
    ? e.row(first.source)
    : emitRow(e, expressions);
}

function scanWidth(e: Emitter, plan: Plan, source: SourceId): number | undefined {
  if (plan.kind === 'tableScan') {
    const { id, relation } = plan.scan;
    return id === source ? e.catalog.get('relation', relation).columns.length : undefined;
  }
  return 'input' in plan ? scanWidth(e, plan.input, source) : undefined;
}

function emitLock(e: Emitter, { source, strength, wait }: RowLock): Code {
  return js`${lockRow}(${e.context}, ${e.row(locationOfRow(source))}, ${ROW_LOCK_MODE[strength]}, ${constant(wait)}, ${e.snapshot})`;
}
