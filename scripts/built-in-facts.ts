// Rewrites the tables that say what PostgreSQL 18 has built in and pgplume lacks, and which built-in
// each of PostgreSQL's C symbols stands for, by asking both:
//     npx tsx scripts/built-in-facts.ts && npm run format
import { writeFileSync } from 'node:fs';
import pg from 'pg';
import { Engine } from '../src/session/engine.js';
import { loadParser } from '../src/syntax/parser.js';
import { socketTo } from '../test/support/socket.js';
import { startPostgres } from './postgres.js';

const FUNCTIONS = `select proname as name, proargtypes::text as types, pronargdefaults as defaults,
    prosrc as symbol, prolang = 12 and prokind <> 'a' as "isInternal"
  from pg_proc where pronamespace = 11 order by proname collate "C", proargtypes::text collate "C"`;
const OPERATORS = `select concat_ws(' ', oprname, nullif(oprleft, 0), oprright) as fact from pg_operator`;
const RELATIONS = `select relnamespace::regnamespace || '.' || relname as fact from pg_class
  where relkind in ('r', 'v') and relnamespace::regnamespace::text in ('pg_catalog', 'information_schema')`;

/** The type `internal`, which no call in SQL can pass. */
const INTERNAL = '2281';

interface BuiltInFunction {
  name: string;
  types: string;
  defaults: number;
  symbol: string;
  isInternal: boolean;
}

async function survey(config: pg.ClientConfig) {
  const client = new pg.Client(config);
  await client.connect();
  const facts = async (sql: string): Promise<string[]> =>
    (await client.query<{ fact: string }>(sql)).rows.map(({ fact }) => fact).sort();
  const functions = (await client.query<BuiltInFunction>(FUNCTIONS)).rows;
  const operators = await facts(OPERATORS);
  const relations = await facts(RELATIONS);
  await client.end();
  return { functions, operators, relations };
}

function signatureOf({ name, types }: BuiltInFunction): string {
  return `${name} ${types}`.trim();
}

/** A signature for each number of arguments that the function can be called with. */
function callsOf(each: BuiltInFunction): string[] {
  const words = signatureOf(each).split(' ');
  return Array.from({ length: each.defaults + 1 }, (_, omitted) =>
    words.slice(0, words.length - omitted).join(' '),
  );
}

/** Each table is one string, so that it costs nothing until it is searched. */
function write(path: string, tables: Record<string, readonly string[]>): void {
  const joined = Object.entries(tables).map(([name, facts]) => [name, [...new Set(facts)].join()]);
  const json = JSON.stringify(Object.fromEntries(joined), null, 2);
  writeFileSync(new URL(path, import.meta.url), `${json}\n`);
}

await loadParser();
const engine = new Engine();
const ours = await survey({ user: 'postgres', stream: () => socketTo(engine) });
const postgres = await startPostgres();
const theirs = await postgres.inScratchDatabase(survey);
postgres.stop();

const implemented = new Set(ours.functions.map(signatureOf));
const absent = theirs.functions.filter((each) => !implemented.has(signatureOf(each)));
write('../src/analyze/absent-built-ins.json', {
  functions: absent.filter(({ types }) => !types.split(' ').includes(INTERNAL)).flatMap(callsOf),
  operators: theirs.operators.filter((fact) => !ours.operators.includes(fact)),
  relations: theirs.relations.filter((fact) => !ours.relations.includes(fact)),
});

const internal = theirs.functions.filter(({ isInternal }) => isInternal);
write('../src/commands/routines/symbols.json', {
  renamed: internal
    .filter((each) => implemented.has(signatureOf(each)) && each.symbol !== each.name)
    .map((each) => `${each.symbol} ${signatureOf(each)}`),
  absent: internal.filter((each) => absent.includes(each)).map(({ symbol }) => symbol),
});
