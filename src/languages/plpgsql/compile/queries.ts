import { constant, join, js, type Code } from '../../../codegen/code.js';
import type {
  Call,
  EndTransaction,
  Execute,
  Into,
  Perform,
  QuerySource,
  Sql,
  SqlStatement,
} from '../ast.js';
import { CallSite, writableArguments } from '../runtime/call-site.js';
import { DynamicQuery, requireQueryText } from '../runtime/dynamic-query.js';
import { StatementSite } from '../runtime/statement-site.js';
import { discardRow, endTransaction, IntoClause, refuseRows } from '../runtime/statements.js';
import { store, storeRow } from './assignments.js';
import { compute, computeText, minding } from './expressions.js';
import { variablesOf, type Generator } from './generator.js';

/** A `Query` of the runtime and the values that it takes, once `setup` has run. */
export interface ReadyQuery {
  readonly setup?: Code;
  readonly query: Code;
  readonly values: Code;
  /** Wraps a call that runs the query to its end, to keep track of who owns arrays. */
  readonly running: (call: Code) => Code;
}

export function prepareQuery(g: Generator, source: QuerySource, wantsOneRow = false): ReadyQuery {
  const { sql } = source;
  if (!source.dynamic) {
    const site = new StatementSite(sql, g.surroundings);
    site.wantsOneRow = wantsOneRow;
    return {
      setup: js`${g.at(sql)};`,
      query: constant(site),
      values: g.valuesFor(sql),
      running: (call) => minding(g, site, call),
    };
  }
  const text = g.locals.add('text');
  const using = source.using.map((each) => ({
    computed: compute(g, each),
    value: g.locals.add('using'),
    type: g.locals.add('usingType'),
  }));
  return {
    setup: js`
      ${text} = ${requireQueryText}(${computeText(g, sql)});
      ${using.map(({ computed, value, type }) => js`${value} = ${computed.value}; ${type} = ${computed.type};`)}
      ${g.at(sql)};`,
    query: js`new ${constant(DynamicQuery)}(${constant(g.surroundings)}, ${text}, [${join(using.map(({ type }) => type))}])`,
    values: js`[${join(using.map(({ value }) => value))}]`,
    running: (call) => call,
  };
}

/** A cursor keeps its parameters while it is open, so the variables give up their arrays. */
export function prepareCursorQuery(g: Generator, source: QuerySource): ReadyQuery {
  const ready = prepareQuery(g, source);
  return source.dynamic
    ? ready
    : { ...ready, values: js`(${g.disown(variablesOf(source.sql))}${ready.values})` };
}

/** Sets FOUND from the row count, except after a utility statement. */
function setFound(g: Generator, kind: Code): Code {
  return js`if (${kind} !== 'utility') ${g.found} = ${g.frame}.rowCount > 0;`;
}

export function selectInto(g: Generator, source: QuerySource, { targets, strict }: Into): Code {
  const ready = prepareQuery(g, source, true);
  const into = constant(new IntoClause(strict, g.body.printStrictParameters, source.dynamic));
  const query = g.locals.add('query');
  const values = g.locals.add('values');
  const row = g.locals.add('row');
  const run = js`(${query} = ${ready.query}).start(${g.connection}, ${g.frame}, ${values} = ${ready.values}, ${row}.sink).run()`;
  return js`
    ${ready.setup}
    ${row} = ${into}.collector(${g.connection});
    ${into}.kind = ${ready.running(run)};
    ${row} = ${row}.row;
    ${!source.dynamic && setFound(g, js`${into}.kind`)}
    ${into}.check(${g.connection}, ${g.frame}, ${query}, ${values});
    ${storeRow(g, targets, row, js`${g.frame}.columns`)}`;
}

export function compileSql(g: Generator, { sql, into }: SqlStatement): Code {
  const source = { dynamic: false, sql } as const;
  if (into) return selectInto(g, source, into);
  const kind = g.locals.add('kind');
  return js`${discardRows(g, source, kind)} ${setFound(g, kind)} if (${g.frame}.columns) ${refuseRows}(${kind});`;
}

/** Runs a query and drops its rows. The local `kind` receives the kind of command. */
function discardRows(g: Generator, source: QuerySource, kind = g.locals.add('kind')): Code {
  const { setup, query, values, running } = prepareQuery(g, source);
  return js`${setup} ${kind} = ${running(js`${query}.start(${g.connection}, ${g.frame}, ${values}, ${discardRow}).run()`)};`;
}

export function compilePerform(g: Generator, { sql }: Perform): Code {
  return js`${discardRows(g, { dynamic: false, sql })} ${g.found} = ${g.frame}.rowCount > 0;`;
}

export function compileExecute(g: Generator, { sql, using, into }: Execute): Code {
  const source = { dynamic: true, sql, using } as const;
  return into ? selectInto(g, source, into) : discardRows(g, source);
}

export function compileCall(g: Generator, { kind, sql }: Call): Code {
  const atomic = g.isProtected ? js`true` : g.atomic;
  if (kind === 'do') {
    return js`${g.at(sql)}; ${constant(new StatementSite(sql, g.surroundings))}.runBlock(${g.connection}, ${g.frame}, ${atomic});`;
  }
  const site = constant(new CallSite(sql, g.surroundings));
  return js`
    ${g.at(sql)};
    ${storeOutputs(g, sql, js`${site}.call(${g.connection}, ${g.frame}, (${g.disown(variablesOf(sql))}${g.valuesFor(sql)}), ${atomic})`)}`;
}

function storeOutputs(g: Generator, sql: Sql, call: Code): Code {
  const outputs = g.locals.add('outputs');
  const stores = writableArguments(sql).map((target, i) => {
    const computed = { value: js`${outputs}[${i}]`, type: js`${g.frame}.columns[${i}]` };
    return js`if (${computed.value} !== undefined) { ${store(g, target, computed)} }`;
  });
  return js`${outputs} = ${call}; ${stores}`;
}

export function compileEndTransaction(g: Generator, statement: EndTransaction): Code {
  const how = constant(statement.kind);
  const chain = constant(statement.chain);
  const isProtected = constant(g.isProtected);
  return js`${g.at(statement)}; ${endTransaction}(${g.connection}, ${how}, ${chain}, ${g.atomic}, ${isProtected});`;
}
