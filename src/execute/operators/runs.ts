import { js, name, type Code } from '../../codegen/code.js';
import { forEachIn, forEachOf } from '../../codegen/loops.js';
import { tupleOf, type RunScan, type RunsPlan } from '../../plan/plan.js';
import { compileRowOrder } from '../comparing.js';
import type { Emitter } from '../emitter.js';
import { emitRow } from '../expressions/emit.js';
import { produce } from './produce.js';
import { generator, pack, unpack } from './tuples.js';

/** The current run, an array of tuples, is in the row variable of the plan's id. */
export function produceRuns(e: Emitter, { id, input, keys, stages }: RunsPlan, body: Code): Code {
  const run = name('run');
  const key = name('key');
  const last = name('last');
  const compare = compileRowOrder(e.catalog, keys);
  const expressions = keys.map(({ expression }) => expression);
  const gather = (): Code => js`const ${key} = ${emitRow(e, expressions)};
    if (${run}.length > 0 && ${compare}(${key}, ${last}) !== 0) { yield ${run}; ${run} = []; }
    ${last} = ${key}; ${run}.push(${pack(e, tupleOf(input))});`;
  const runs = generator(
    e,
    () =>
      js`let ${run} = [], ${last}; ${produce(e, input, gather())} if (${run}.length > 0) yield ${run};`,
  );
  return forEachOf(e.row(id), runs, produce(e, stages, body));
}

export function produceRunTuples(e: Emitter, { runs, sources }: RunScan, body: Code): Code {
  const tuple = name('tuple');
  return forEachIn(tuple, e.row(runs), js`${unpack(e, sources, tuple)} ${body}`);
}
