// Conversations at the level of messages. `npm run record` writes down what PostgreSQL answers to
// them.
import {
  bind,
  cellsOf,
  close,
  copyData,
  describe,
  execute,
  message,
  parse,
  query,
  RawClient,
  startup,
  SYNC,
} from '../support/raw-client.js';

export const EXCHANGES = 'test/protocol/exchanges.ts';

const run = (sql, values = []) => [parse(sql), bind(values), describe('P'), execute()];
const described = (sql, types = []) => [parse(sql, '', types), describe('S'), SYNC];

/** Each is sent all at once, and ends with the one message that is answered by ReadyForQuery. */
export const CONVERSATION = {
  'set up': [
    query(`create table t (id int primary key, name varchar(5));
    create domain positive as numeric(5, 2) check (value > 0);
    create procedure twice(inout n int) language sql as 'select n * 2'`),
  ],
  'parameters are inferred': described('select name, $2 as given from t where id = $1 limit $3'),
  'declared types win': described('select $1 + $2', [20, 0]),
  'a parameter that is never used': described('select $2::int'),
  'a domain is described as its base': described('select 1::positive'),
  'no rows to describe': described('insert into t values ($1, $2)'),
  'describe CALL': described('call twice($1)'),
  'describe SHOW': described('show timezone'),
  'describe CREATE TABLE AS': described('create table made as select $1::date'),
  'two statements': described('select 1; select 2'),
  'a syntax error': described('select from where'),
  'an empty statement': [...run(' '), SYNC],
  CALL: [...run('call twice($1)', ['21']), SYNC],
  'a pipeline': [
    ...run('insert into t values ($1, $2)', ['1', 'a']),
    ...run('insert into t values ($1, $2) returning *', ['2', null]),
    SYNC,
  ],
  'an error undoes the pipeline and skips to Sync': [
    ...run('delete from t'),
    ...run('select 1 / id from (values (0), (1)) v(id)'),
    ...run('select 1'),
    SYNC,
  ],
  'the rows are still there': [query('select count(*) from t')],
  'bad input': [...run('select $1::int', ['x']), SYNC],
  'bad UTF-8': [...run('select $1::text', [Buffer.from([0x61, 0xc3, 0x28])]), SYNC],
  'bad binary': [...run('select $1::int', [Buffer.alloc(5)]), SYNC],
  'too few parameters': [...run('select $1::int'), SYNC],
  'row limits': [
    parse('select generate_series(1, 4)'),
    bind(),
    execute('', 2),
    execute('', 2),
    execute('', 2),
    SYNC,
  ],
  'a limited query runs only as far as it must': [
    parse('select 1 / (3 - g) from generate_series(1, 5) g'),
    bind(),
    execute('', 2),
    SYNC,
  ],
  'row limits on RETURNING': [
    parse('update t set name = name returning id'),
    bind(),
    execute('', 1),
    execute('', 5),
    SYNC,
  ],
  'a portal ends with its transaction': [execute(), SYNC],
  'a command runs once': [...run('update t set name = name'), execute(), SYNC],
  begin: [query('begin')],
  'two portals': [
    parse('select id from t order by id', 's'),
    bind([], { statement: 's', portal: 'p' }),
    bind([], { statement: 's', portal: 'q' }),
    execute('p', 1),
    execute('q', 1),
    SYNC,
  ],
  'a portal outlasts Sync in a block': [execute('p'), close('P', 'q'), execute('q'), SYNC],
  'a failed block refuses Parse': described('select 1'),
  'but not ROLLBACK': [...run('rollback'), SYNC],
  'a name is taken': [parse('select 1', 's'), SYNC],
  'SQL sees the statement': [
    query('select name, from_sql from pg_prepared_statements; deallocate s'),
  ],
  'it has gone': [bind([], { statement: 's' }), SYNC],
  'prepare a star': [parse('select * from t', 'star'), SYNC],
  'add a column': [query('alter table t add extra int')],
  'the result type may not change': [bind([], { statement: 'star' }), SYNC],
  'mixed result formats': [
    parse('select 1, 1'),
    bind([], { results: [0, 1] }),
    describe('P'),
    execute(),
    SYNC,
  ],
  'a binary cursor': [query('declare b binary cursor for select 1; fetch b')],
  'COPY in': [
    query('copy t (id) from stdin; select count(*) from t'),
    copyData('3\n'),
    copyData('4'),
    copyData('0\n'),
    message('c'),
  ],
  'COPY in an extended query': [
    ...run('copy t (id) from stdin'),
    SYNC,
    copyData('6\n'),
    message('c'),
    SYNC,
  ],
  'COPY out': [query('copy (select id from t order by 1 limit 2) to stdout')],
  'a setting is reported': [query("set timezone = 'Asia/Tokyo'")],
  'one that is undone is not': [query("set application_name = 'x'; select 1 / 0")],
  'backslashes escape': [query('set standard_conforming_strings = off')],
  'without a warning': [query('set escape_string_warning = off')],
  'in plain strings': [...run(String.raw`select 'a\x41\''`), SYNC],
  reset: [query('reset all')],
  'notifications wait for the commit': [
    query("listen news; begin; notify news, 'a'; notify news, 'a'; select pg_notify('news', 'b')"),
  ],
  commit: [query('commit')],
};

const BINARY_VALUES =
  String.raw`true; -2::int2; -70000; 9007199254740993; 4000000000::oid; 1.5::float4; '-1e300'::float8;
  0::numeric; 0.00::numeric; -12345.678; 0.00001200; 1e20; 'NaN'::numeric; 10000::numeric; 12.5::money;
  'héllo'::text; 'a'::char(3); 'n'::name; 'c'::"char"; '\x00ff'::bytea; B'101100111'; '{"a": [1]}'::json; '{"a":[1]}'::jsonb;
  '1999-12-31'::date; 'infinity'::date; '-infinity'::timestamp; '2024-02-29 01:02:03.456789'::timestamp; '9999-01-01 00:00+05'::timestamptz;
  '24:00'::time; '01:02+05:30'::timetz; '1 year -2 days 00:00:03.5'::interval; '-infinity'::interval;
  'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid; '10.1.2.3/8'::inet; '2001:db8::/32'::cidr; '08:00:2b:01:02:03'::macaddr; 'int4'::regtype;
  '{}'::int[]; '[0:1][2:3]={{1,NULL},{3,4}}'::int[]; array['a', 'b c']; '[1,5]'::int4range; 'empty'::numrange; '(,2020-01-01]'::tsrange;
  '{[1,2),[5,)}'::int8multirange; row(1, 'a', null)::t; 2.5::positive`.split(/;\s+/);

export async function playExchanges(socket) {
  const client = new RawClient(socket);
  const lines = [];
  await client.send(startup());
  for (const [title, messages] of Object.entries(CONVERSATION))
    lines.push(`> ${title}`, ...(await client.ask(...messages)));
  for (const value of BINARY_VALUES) {
    const answers = await client.send(
      parse(`select ${value}, pg_typeof(${value})::text`),
      bind([], { results: [1] }),
      execute(),
      SYNC,
    );
    const [bytes, type] = cellsOf(answers[2].body);
    const unlimited = { character: 'bpchar', bit: 'varbit' }[type] ?? type;
    const [, , readBack] = await client.ask(
      parse(`select $1::${unlimited}::text`),
      bind([bytes]),
      execute(),
      SYNC,
    );
    lines.push(`> ${value}`, bytes.toString('hex'), readBack);
  }
  socket.destroy();
  return `${lines.join('\n')}\n`;
}
