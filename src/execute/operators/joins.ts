import { constant, js, name, type Code } from '../../codegen/code.js';
import { forEachIn, forEachOf } from '../../codegen/loops.js';
import { tupleOf, type JoinPlan } from '../../plan/plan.js';
import type { SourceId } from '../../tree/query.js';
import type { Emitter } from '../emitter.js';
import { emitAll, emitConditions } from '../expressions/emit.js';
import { JoinTable, NO_MATCH } from '../runtime/join-table.js';
import { consumeAll, produce } from './produce.js';
import { generator, HashTable, missingTuple, pack, unpack } from './tuples.js';

export function produceJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  if (plan.method === 'repeat') return produceLeft(e, plan, repeatRight(e, plan, body));
  return plan.type === 'full' ? produceFullJoin(e, plan, body) : produceStoredJoin(e, plan, body);
}

/** V8 cannot parse loops that nest much deeper, so a longer chain of joins is cut into generators. */
const MOST_NESTED_JOINS = 64;

function produceLeft(e: Emitter, { left }: JoinPlan, body: Code): Code {
  let joins = 1;
  for (let plan = left; plan.kind === 'joinPlan' || plan.kind === 'filter';) {
    if (plan.kind === 'joinPlan') joins++;
    plan = plan.kind === 'joinPlan' ? plan.left : plan.input;
  }
  if (joins % MOST_NESTED_JOINS !== 0) return produce(e, left, body);
  const sources = tupleOf(left);
  const tuple = name('tuple');
  const tuples = generator(e, () => produce(e, left, js`yield ${pack(e, sources)};`));
  return forEachOf(tuple, tuples, js`${unpack(e, sources, tuple)} ${body}`);
}

/** The inner part of a nested loop: runs the right side again for the current left tuple. */
function repeatRight(e: Emitter, { type, right }: JoinPlan, body: Code): Code {
  if (type === 'inner') return produce(e, right, body);
  const found = name('found');
  const search = name('search');
  const tuple = name('tuple');
  if (type !== 'left') {
    return js`let ${found} = false; ${search}: { ${produce(e, right, js`${found} = true; break ${search};`)} }
      if (${found} === ${constant(type === 'semi')}) { ${body} }`;
  }
  const sources = tupleOf(right);
  return js`const ${found} = []; ${produce(e, right, js`${found}.push(${pack(e, sources)});`)}
    if (${found}.length === 0) ${found}.push(${missingTuple(sources)});
    ${forEachIn(tuple, found, js`${unpack(e, sources, tuple)} ${body}`)}`;
}

/** Emits the hash table of the right side's tuples. With no join keys, all share one entry. */
class StoredSide {
  readonly sources: readonly SourceId[];
  private readonly table: HashTable;

  constructor(
    private readonly e: Emitter,
    private readonly plan: JoinPlan,
    readonly variable: Code,
  ) {
    this.sources = tupleOf(plan.right);
    const keys = plan.keys.map(({ left, right }) => [left, right]);
    this.table = new HashTable(e, keys);
  }

  /**
   * Fills the table. `entry` is what to store for each tuple. `also` runs for every tuple, even one
   * that is not stored because its key is null.
   */
  build(entry: Code, also?: Code): Code {
    const { e, plan, table, variable } = this;
    const key = name('key');
    const store = (): Code => js`${also} const ${key} = ${this.key('right')};
      if (${table.hasNoNull(key)}) ${variable}.add(${key}, ${entry});`;
    return js`${variable} = new ${constant(JoinTable)}(${table.create()}); ${consumeAll(e, plan.right, store)}`;
  }

  /** Runs `body` for each stored entry that has the left tuple's key, in the variable `entry`. */
  forEachCandidate(entry: Code, body: Code): Code {
    const { variable } = this;
    const at = name('at');
    return js`for (let ${at} = ${this.firstCandidate()}; ${at} !== ${NO_MATCH}; ${at} = ${variable}.next[${at}]) {
      const ${entry} = ${variable}.tuples[${at}]; ${body} }`;
  }

  firstCandidate(): Code {
    if (this.plan.keys.length === 0)
      return js`(${this.variable}.tuples.length > 0 ? 0 : ${NO_MATCH})`;
    return js`${this.variable}.first(${this.key('left')})`;
  }

  private key(side: 'left' | 'right'): Code {
    const values = this.plan.keys.map((key) => key[side]);
    return this.table.key(emitAll(this.e, values));
  }
}

/**
 * The right side is stored when the first left tuple arrives, so an empty left side never runs it.
 */
function produceStoredJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  const { isKept, storedWhile = [] } = plan;
  const stored = new StoredSide(e, plan, isKept ? e.statementVariable() : name('stored'));
  const { variable, sources } = stored;
  const at = name('at');
  const isReal = name('isReal');
  const matched = name('matched');
  const tuple = name('tuple');
  const candidate = js`${e.tick()} ${unpack(e, sources, tuple)}`;
  const matches = emitConditions(e, plan.conditions);
  let probe: Code;
  if (plan.type === 'inner')
    probe = stored.forEachCandidate(tuple, js`${candidate} if (${matches}) { ${body} }`);
  else if (plan.type === 'left') {
    probe = js`for (let ${at} = ${stored.firstCandidate()}, ${matched} = false; ${at} !== ${NO_MATCH} || !${matched}; ) {
      const ${isReal} = ${at} !== ${NO_MATCH}, ${tuple} = ${isReal} ? ${variable}.tuples[${at}] : ${missingTuple(sources)};
      if (${isReal}) ${at} = ${variable}.next[${at}];
      ${candidate} if (!${isReal} || ${matches}) { ${matched} = true; ${body} } }`;
  } else {
    probe = js`let ${matched} = false;
      ${stored.forEachCandidate(tuple, js`${candidate} if (${matches}) { ${matched} = true; break; }`)}
      if (${matched} === ${constant(plan.type === 'semi')}) { ${body} }`;
  }
  const seen = storedWhile.map((source) => ({ row: e.row(source), last: name('last') }));
  const forget = seen.map(
    ({ row, last }) => js`if (${row} !== ${last}) { ${last} = ${row}; ${variable} = undefined; }`,
  );
  const each = js`${forget} if (${variable} === undefined) { ${stored.build(pack(e, sources))} } ${probe}`;
  const declarations = js`${!isKept && js`let ${variable};`} ${seen.map(({ last }) => js`let ${last};`)}`;
  return js`{ ${declarations} ${produceLeft(e, plan, each)} }`;
}

function produceFullJoin(e: Emitter, plan: JoinPlan, body: Code): Code {
  const stored = new StoredSide(e, plan, name('stored'));
  const leftSources = tupleOf(plan.left);
  const all = name('all');
  const entry = name('entry');
  const matched = name('matched');
  const pair = name('pair');
  const pairs = generator(e, () => {
    const match = js`${unpack(e, stored.sources, js`${entry}.tuple`)}
      if (${emitConditions(e, plan.conditions)}) { ${matched} = ${entry}.matched = true; yield [${pack(e, leftSources)}, ${entry}.tuple]; }`;
    const each = js`let ${matched} = false; ${stored.forEachCandidate(entry, match)}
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
