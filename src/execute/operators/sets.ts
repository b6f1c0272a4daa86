import { constant, join, js, name, type Code } from '../../codegen/code.js';
import { forEachOf } from '../../codegen/loops.js';
import type { AppendPlan, Plan, QueryPlan, SetOperationPlan } from '../../plan/plan.js';
import { columnOf } from '../../tree/build.js';
import type { ColumnReference, ColumnType, Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { compileRowOrder } from '../comparing.js';
import type { Emitted, Emitter } from '../emitter.js';
import { emitAll } from '../expressions/emit.js';
import { mergeSorted } from '../runtime/merging.js';
import { produce } from './produce.js';
import { generator, HashTable } from './tuples.js';

export function produceAppend(e: Emitter, { id, inputs, order }: AppendPlan, body: Code): Code {
  const yields = ({ plan, output }: QueryPlan): Code =>
    produce(e, plan, js`yield ${e.row(output)};`);
  if (!order)
    return forEachOf(
      e.row(id),
      generator(e, () => js`${inputs.map(yields)}`),
      body,
    );
  const columnAt = (key: number): number => (order[key].expression as ColumnReference).index;
  const compare = compileRowOrder(e.catalog, order, columnAt);
  const sorted = inputs.map((input) => generator(e, () => yields(input)));
  return forEachOf(e.row(id), js`${mergeSorted}([${join(sorted)}], ${compare})`, body);
}

/**
 * Gives the declaration of a set of keys, and a wrapper that runs its body only for keys not seen
 * before.
 */
export function deduplicator(
  e: Emitter,
  keys: readonly Expression[],
): { declaration: Code; ifNew(values: readonly Emitted[], body: Code): Code } {
  const table = new HashTable(
    e,
    keys.map((key) => [key]),
  );
  const seen = name('seen');
  const key = name('key');
  return {
    declaration: js`const ${seen} = ${table.create()};`,
    ifNew: (values, body) =>
      js`const ${key} = ${table.key(values)}; if (${seen}.get(${key}) === undefined) { ${seen}.set(${key}, true); ${body} }`,
  };
}

export function produceUnique(
  e: Emitter,
  input: Plan,
  keys: readonly Expression[],
  body: Code,
): Code {
  const { declaration, ifNew } = deduplicator(e, keys);
  return js`{ ${declaration} ${produce(e, input, ifNew(emitAll(e, keys), body))} }`;
}

export function columnsOfSource(source: SourceId, columns: readonly ColumnType[]): Expression[] {
  return columns.map((column, index) => columnOf(source, index, column));
}

function copiesToKeep({ operator, all }: SetOperationPlan, left: number, right: number): number {
  if (operator === 'intersect') return Math.min(left, right, all ? Infinity : 1);
  return all ? left - right : Number(right === 0);
}

/** INTERSECT and EXCEPT, by counting how often each row of the left side occurs on each side. */
export function produceSetOperation(e: Emitter, plan: SetOperationPlan, body: Code): Code {
  const { id, left, right, columns } = plan;
  const table = new HashTable(
    e,
    columnsOfSource(id, columns).map((column) => [column]),
  );
  const tallies = name('tallies');
  const list = name('list');
  const key = name('key');
  const tally = name('tally');
  const copies = name('copies');
  const lookUp = ({ output }: QueryPlan): Code =>
    js`const ${key} = ${table.key(emitAll(e, columnsOfSource(output, columns)))}; let ${tally} = ${tallies}.get(${key});`;
  const countLeft = js`${lookUp(left)}
    if (${tally} === undefined) { ${list}.push(${tally} = { row: ${e.row(left.output)}, left: 0, right: 0 }); ${tallies}.set(${key}, ${tally}); }
    ${tally}.left++;`;
  return js`{ const ${tallies} = ${table.create()}, ${list} = [];
    ${produce(e, left.plan, countLeft)}
    ${produce(e, right.plan, js`${lookUp(right)} if (${tally} !== undefined) ${tally}.right++;`)}
    for (const ${tally} of ${list}) {
      const ${e.row(id)} = ${tally}.row;
      for (let ${copies} = ${copiesToKeep}(${constant(plan)}, ${tally}.left, ${tally}.right); ${copies} > 0; ${copies}--) { ${body} }
    } }`;
}
