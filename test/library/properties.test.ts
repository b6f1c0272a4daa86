import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { open, PostgresError } from '../../src/library/node.js';

let base;
beforeAll(async () => {
  base = await open();
  base.exec(`create table parent (id int primary key, n int);
    create index on parent (n);
    create table child (id int primary key, parent int references parent on delete cascade on update cascade);
    insert into parent select g, g % 7 from generate_series(1, 600) g;
    insert into child select g, g * 2 from generate_series(1, 20) g`);
});

const key = fc.integer({ min: 1, max: 40 });
const change = fc.oneof(
  key.map(
    (id) => `insert into parent values (${id}, 0) on conflict (id) do update set n = parent.n + 1`,
  ),
  key.map((id) => `insert into child values (${id + 20}, ${id})`),
  key.map((id) => `update parent set id = id + 1000 where id = ${id}`),
  key.map((id) => `update parent set n = n + 1 where id % 40 = ${id}`),
  key.map((n) => `delete from parent where n = ${n % 7}`),
  fc.constantFrom(
    'truncate child',
    'alter table parent add extra int default 1',
    'alter table parent drop extra',
    'alter table parent alter n type bigint',
    'create unique index once on child (parent)',
    'drop index once',
  ),
);
const changes = fc.array(change, { maxLength: 8 });

/** A change that fails, as many will, leaves the others alone. */
function apply(db, sql) {
  try {
    db.transaction((tx) => tx.query(sql));
  } catch (error) {
    if (!(error instanceof PostgresError) || error.code === 'XX000') throw error;
  }
}

/** The rows as a scan and as each index finds them, and the definitions. */
function stateOf(db) {
  const results = db.exec(`select md5(string_agg(parent::text, '' order by id)) from parent;
    select * from child order by id;
    select (select n from parent where id = g), (select count(*) from parent where n = g) from generate_series(0, 40) g;
    select to_regclass('once'), pg_typeof((select n from parent limit 0))`);
  return results.map(({ rows }) => rows);
}

test('a rollback restores the exact state', () => {
  const property = fc.property(changes, changes, (kept, undone) => {
    const db = base.fork();
    const start = stateOf(db);
    db.exec('begin');
    for (const sql of kept) apply(db, sql);
    const middle = stateOf(db);
    db.exec('savepoint middle');
    for (const sql of undone) apply(db, sql);
    db.exec('rollback to middle');
    expect(stateOf(db)).toEqual(middle);
    db.exec('rollback');
    expect(stateOf(db)).toEqual(start);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('forks stay apart', () => {
  const step = fc.tuple(fc.nat(), fc.oneof(change, change, fc.constant('fork')));
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 20 }), (steps) => {
    const family = [{ db: base.fork(), history: [] }];
    for (const [which, sql] of steps) {
      const { db, history } = family[which % family.length];
      if (sql === 'fork') family.push({ db: db.fork(), history: [...history] });
      else {
        history.push(sql);
        apply(db, sql);
      }
    }
    for (const { db, history } of family) {
      const alone = base.fork();
      for (const sql of history) apply(alone, sql);
      expect(stateOf(db)).toEqual(stateOf(alone));
    }
  });
  fc.assert(property, { seed: 2, numRuns: 20 });
});

test('names stay text', () => {
  const pieces = [
    '__proto__',
    'constructor',
    '`',
    '${process.exit()}',
    '"',
    "'",
    '\\',
    '\n',
    '\u2028',
    '*/',
    '//',
    'é',
    ' ',
  ];
  const names = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join(''));
  const property = fc.property(names, (name) => {
    const db = base.fork();
    const quoted = `"${name.replaceAll('"', '""')}"`;
    db.exec(`create schema ${quoted};
      create table ${quoted}.${quoted} (${quoted} text constraint ${quoted} check (${quoted} <> ''));
      create function ${quoted}(${quoted} text) returns text language plpgsql as $body$
        <<${quoted}>> begin return ${quoted}; end $body$`);
    db.query(`insert into ${quoted}.${quoted} values (${quoted}($1))`, [name]);
    const [row] = db.query(`select ${quoted} from ${quoted}.${quoted} ${quoted}`).rows;
    expect(Object.entries(row)).toEqual([[name, name]]);
    expect(() => db.query(`update ${quoted}.${quoted} set ${quoted} = ''`)).toThrow(
      expect.objectContaining({ constraint: name }),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 50, examples: [['__proto__']] });
});
