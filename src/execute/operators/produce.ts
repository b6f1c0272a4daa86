import { constant, join, js, type Code } from '../../codegen/code.js';
import { locationOfRow, type Plan, type Projection } from '../../plan/plan.js';
import { ROW_LOCK_MODE } from '../../storage/locks.js';
import type { RowLock, SourceId } from '../../tree/query.js';
import { Emitter } from '../emitter.js';
import { emitConditions, emitRow } from '../expressions/emit.js';
import { lockRow } from '../runtime/row-locks.js';
import { produceCteRows, produceWith } from './ctes.js';
import { produceExpansion, produceFunctionRows } from './functions.js';
import { produceGroups } from './grouping.js';
import { produceJoin } from './joins.js';
import { produceScan } from './scans.js';
import { produceAppend, produceSetOperation, produceUnique } from './sets.js';
import { produceLimited, produceSorted } from './sorting.js';
import { produceValues } from './values.js';
import { produceWindow } from './windows.js';

/**
 * Statements that run `body` for each of a plan's tuples. The body is written exactly once, and may
 * break out.
 */
export function produce(e: Emitter, plan: Plan, body: Code): Code {
  switch (plan.kind) {
    case 'single':
      return js`{ ${body} }`;
    case 'filter':
      return produce(e, plan.input, js`if (${emitConditions(e, plan.conditions)}) { ${body} }`);
    case 'project':
      return produce(e, plan.input, js`const ${e.row(plan.id)} = ${projected(e, plan)}; ${body}`);
    case 'scan':
      return produceScan(e, plan, body);
    case 'functionScan':
      return produceFunctionRows(e, plan.source, body);
    case 'expand':
      return produceExpansion(e, plan, body);
    case 'valuesScan':
      return produceValues(e, plan.source, body);
    case 'transitionScan':
      return js`for (const ${e.row(plan.source.id)} of ${e.context}.transitionRows[${constant(plan.source.which)}]) { ${body} }`;
    case 'cteScan':
      return produceCteRows(e, plan.source, body);
    case 'with':
      return produceWith(e, plan.ctes, () => produce(e, plan.input, body));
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
    case 'limit':
      return produceLimited(e, plan, body);
    case 'lock':
      return produce(
        e,
        plan.input,
        js`if (${join(
          plan.locks.map((lock) => emitLock(e, lock)),
          js` && `,
        )}) { ${body} }`,
      );
  }
}

/**
 * For a stage that takes in all of its input before it gives any output. Filling it is a function
 * of its own, which V8 optimises sooner than the whole query and does not throw away when the next
 * stage begins. `body` may not break out.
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
  if (plan.kind === 'scan')
    return plan.id === source ? e.catalog.get('relation', plan.relation).columns.length : undefined;
  return 'input' in plan ? scanWidth(e, plan.input, source) : undefined;
}

function emitLock(e: Emitter, { source, strength, wait }: RowLock): Code {
  return js`${lockRow}(${e.context}, ${e.row(locationOfRow(source))}, ${ROW_LOCK_MODE[strength]}, ${constant(wait)}, ${e.snapshot})`;
}
