import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn, forEachOf } from '../../codegen/loops.js';
import { tupleOf, type JoinPlan } from '../../plan/plan.js';
import type { SourceId } from '../../tree/query.js';
import { Emitter } from '../emitter.js';
import { emitAll, emitConditions } from '../expressions/emit.js';
import { NO_ROWS } from '../runtime/rows.js';
import { consumeAll, produce } from './produce.js';
import { generator, HashTable, missingTuple, pack, unpack } from './tuples.js';

export function produceJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  if (plan.method === 'repeat') return produce(e, plan.left, repeatRight(e, plan, body));
  return plan.type === 'full' ? produceFullJoin(e, plan, body) : produceStoredJoin(e, plan, body);
}

function repeatRight(e: Emitter, { type, right }: JoinPlan, body: Code): Code {
  if (type === 'inner') return produce(e, right, body);
  const [found, search, tuple] = [name(), name(), name()];
  if (type !== 'left') {
    return js`let ${found} = false; ${search}: { ${produce(e, right, js`${found} = true; break ${search};`)} }
      if (${found} === ${constant(type === 'semi')}) { ${body} }`;
  }
  const sources = tupleOf(right);
  return js`const ${found} = []; ${produce(e, right, js`${found}.push(${pack(e, sources)});`)}
    if (${found}.length === 0) ${found}.push(${missingTuple(sources)});
    ${forEachIn(tuple, found, js`${unpack(e, sources, tuple)} ${body}`)}`;
}

/** The right side's tuples, listed by their keys. With no keys they are all in one list. */
class StoredSide {
  readonly sources: readonly SourceId[];
  private readonly table: HashTable;

  constructor(
    private readonly e: Emitter,
    private readonly plan: JoinPlan,
    readonly variable: Code,
  ) {
    this.sources = tupleOf(plan.right);
    this.table = new HashTable(
      e,
      plan.keys.map(({ left, right }) => [left, right]),
    );
  }

  /** `entry` is what to keep of each tuple, and `also` runs for each, even one whose key is null. */
  build(entry: Code, also?: Code): Code {
    const { e, plan, table, variable } = this;
    if (plan.keys.length === 0)
      return js`${variable} = []; ${produce(e, plan.right, js`${also} ${variable}.push(${entry});`)}`;
    const [key, list] = [name(), name()];
    const store = (): Code => js`${also} const ${key} = ${table.key(
      emitAll(
        e,
        plan.keys.map(({ right }) => right),
      ),
    )};
      if (${table.hasNoNull(key)}) {
        const ${list} = ${variable}.get(${key});
        if (${list} === undefined) ${variable}.set(${key}, [${entry}]); else ${list}.push(${entry});
      }`;
    return js`${variable} = ${table.create()}; ${consumeAll(e, plan.right, store)}`;
  }

  candidates(): Code {
    if (this.plan.keys.length === 0) return this.variable;
    return js`(${this.variable}.get(${this.table.key(
      emitAll(
        this.e,
        this.plan.keys.map(({ left }) => left),
      ),
    )}) ?? ${constant(NO_ROWS)})`;
  }
}

/** The right side is stored when the first left tuple arrives, so an empty left side never runs it. */
function produceStoredJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  const isFixed = e.isFixed([plan.right, plan.keys.map(({ right }) => right)]);
  const stored = new StoredSide(e, plan, isFixed ? e.statementVariable() : name());
  const [list, i, matched, tuple] = [name(), name(), name(), name()];
  const candidate = unpack(e, stored.sources, tuple);
  const matches = emitConditions(e, plan.conditions);
  let probe: Code;
  if (plan.type === 'inner') probe = forEachIn(tuple, list, js`${e.tick()} ${candidate} if (${matches}) { ${body} }`);
  else if (plan.type === 'left') {
    probe = js`for (let ${i} = 0, ${matched} = false; ${i} < ${list}.length || !${matched}; ${i}++) { ${e.tick()}
      const ${tuple} = ${i} < ${list}.length ? ${list}[${i}] : ${missingTuple(stored.sources)}; ${candidate}
      if (${i} >= ${list}.length || ${matches}) { ${matched} = true; ${body} } }`;
  } else {
    probe = js`let ${matched} = false;
      ${forEachIn(tuple, list, js`${e.tick()} ${candidate} if (${matches}) { ${matched} = true; break; }`)}
      if (${matched} === ${constant(plan.type === 'semi')}) { ${body} }`;
  }
  const each = js`if (${stored.variable} === undefined) { ${stored.build(pack(e, stored.sources))} }
    const ${list} = ${stored.candidates()}; ${probe}`;
  return js`{ ${!isFixed && js`let ${stored.variable};`} ${produce(e, plan.left, each)} }`;
}

function produceFullJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  const stored = new StoredSide(e, plan, name());
  const leftSources = tupleOf(plan.left);
  const [all, entry, matched, pair] = [name(), name(), name(), name()];
  const pairs = generator(e, () => {
    const each = js`let ${matched} = false;
      for (const ${entry} of ${stored.candidates()}) { ${unpack(e, stored.sources, js`${entry}.tuple`)}
        if (${emitConditions(e, plan.conditions)}) { ${matched} = ${entry}.matched = true; yield [${pack(e, leftSources)}, ${entry}.tuple]; }
      }
      if (!${matched}) yield [${pack(e, leftSources)}, ${missingTuple(stored.sources)}];`;
    return js`let ${stored.variable}; const ${all} = [];
      ${stored.build(entry, js`const ${entry} = { tuple: ${pack(e, stored.sources)}, matched: false }; ${all}.push(${entry});`)}
      ${produce(e, plan.left, each)}
      for (const ${entry} of ${all}) if (!${entry}.matched) yield [${missingTuple(leftSources)}, ${entry}.tuple];`;
  });
  return forEachOf(
    pair,
    pairs,
    js`${e.tick()}
    ${unpack(e, leftSources, js`${pair}[0]`)} ${unpack(e, stored.sources, js`${pair}[1]`)} ${body}`,
  );
}
