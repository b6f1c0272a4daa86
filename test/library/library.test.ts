import pg from 'pg';
import { beforeEach, describe, expect, test } from 'vitest';
import { open, PostgresError } from '../../src/library/node.js';

let db;
beforeEach(async () => {
  db = await open();
  db.exec('create table item (id serial primary key, name text not null unique)');
});

const one = (connection, sql, parameters) =>
  Object.values(connection.query(sql, parameters).rows[0])[0];
const names = (connection) =>
  one(connection, "select coalesce(array_agg(name order by id), '{}') from item");
const withCode = (code, fields) => expect.objectContaining({ code, ...fields });

describe('queries', () => {
  test('give rows, fields, a count and a command', () => {
    expect(db.query('insert into item (name) values ($1) returning *', ['a'])).toEqual({
      rows: [{ id: 1, name: 'a' }],
      fields: [
        { name: 'id', dataTypeID: 23 },
        { name: 'name', dataTypeID: 25 },
      ],
      rowCount: 1,
      command: 'INSERT',
    });
    expect(db.query('create table other ()')).toEqual({
      rows: [],
      fields: [],
      rowCount: null,
      command: 'CREATE',
    });
  });

  test('send the values of a template as parameters', () => {
    const name = "'); drop table item; --";
    expect(db.sql`insert into item (name) values (${name}) returning name`.rows).toEqual([
      { name },
    ]);
  });

  test('follow changes to what they read', () => {
    const sql = 'select * from item where name = $1';
    db.exec("insert into item (name) values ('01')");
    expect(db.query(sql, ['01']).rows).toEqual([{ id: 1, name: '01' }]);
    db.exec('alter table item alter name type int using name::int');
    expect(db.query(sql, ['001']).rows).toEqual([{ id: 1, name: 1 }]);
  });

  test('throw errors with the fields of the driver', () => {
    const insert = () => db.query("insert into item (name) values ('a')");
    insert();
    expect(insert).toThrow(PostgresError);
    expect(insert).toThrow(
      withCode('23505', {
        detail: 'Key (name)=(a) already exists.',
        schema: 'public',
        table: 'item',
        constraint: 'item_name_key',
      }),
    );
    expect(() => db.query('select nope')).toThrow(withCode('42703', { position: '8' }));
    expect(() => db.query('select $1::int')).toThrow(withCode('08P01'));
    expect(() => db.query('select $1', ['\0'])).toThrow(withCode('22021'));
    expect(() => db.query('select 1; select 2')).toThrow(withCode('42601'));
    expect(() => db.query('copy item from stdin')).toThrow(withCode('0A000'));
    expect(() => db.query("copy item from 'items.csv'")).toThrow(withCode('42501'));
  });

  test('in a script commit one at a time, and stop at an error', () => {
    const script =
      "copy item (name) from stdin;\na\n\\.\nselect 1 / 0; insert into item (name) values ('b');";
    expect(() => db.exec(script)).toThrow(withCode('22012'));
    expect(db.exec('select 1; copy item to stdout')).toMatchObject([
      { command: 'SELECT' },
      { output: '1\ta\n' },
    ]);
  });
});

describe('values', () => {
  const agreeing = async (check) => {
    const client = new pg.Client({ stream: () => db.socket() });
    await client.connect();
    await check(async (sql, parameters) => {
      const plain = (rows) => structuredClone(rows);
      expect(plain(db.query(sql, parameters).rows), sql).toStrictEqual(
        plain((await client.query(sql, parameters)).rows),
      );
    });
    await client.end();
  };

  test('come out as the driver gives them', () =>
    agreeing(async (compare) => {
      db.exec("create type mood as enum ('ok'); create domain small as int2");
      const values = String.raw`true; 1::int2; 2; 9007199254740993; 1.10; 0.1::float4; 'NaN'::float8; 1::money; 'é'::text; 'a'::char(2);
        'n'::name; '\x00ff'::bytea; '{"a": [1]}'::json; '[null]'::jsonb; '2024-02-29'::date; '0044-03-15 BC'::date; 'infinity'::date;
        '1969-12-31 23:59:59.9999'::timestamp; '2024-06-01 12:00:00.123456+02'::timestamptz; '9999-01-01Z'::timestamptz; '-infinity'::timestamptz;
        '12:00'::time; '-1 year 2 days -00:03:04.5'::interval; '0'::interval; 'ok'::mood; 3::small; row(1, 'a b'); '[1,2)'::int4range;
        '[1,2)'::numrange; '10.0.0.1'::inet; 'item'::regclass; B'10'; null::int`;
      for (const value of values.split(/;\s+/))
        await compare(
          `select ${value} as one, array[${value}, null] as many, array[[${value}]] as nested`,
        );
      await compare('select 1 as same, 2 as same');
    }));

  test('go in as the driver sends them', () =>
    agreeing(async (compare) => {
      const date = new Date('2024-06-01T23:30:00.250Z');
      const given = [
        ['int', 7],
        ['int', '7'],
        ['int8', 2n ** 62n],
        ['numeric', 0.1],
        ['bool', true],
        ['text', 5],
        ['text', undefined],
        ['text', '\ud800'],
        ['timestamptz', date],
        ['timestamp', date],
        ['date', date],
        ['bytea', Buffer.from([0, 255])],
        ['bytea', new Uint8Array([1])],
        ['jsonb', { a: [1] }],
        ['jsonb', '[1]'],
        ['text[]', ['a"b', null, 'c\\d', 'NULL']],
        ['int[]', [[1], [2]]],
        ['jsonb[]', [{ a: 1 }]],
        ['bytea[]', [Buffer.from([92])]],
        ['interval', one(db, "select '1 mon -00:00:01.5'::interval")],
      ];
      for (const [type, value] of given) await compare(`select $1::${type}::text`, [value]);
    }));
});

describe('transaction', () => {
  const add = (connection, name) => connection.query('insert into item (name) values ($1)', [name]);

  test('commits, rolls back on a throw, and nests', () => {
    const result = db.transaction((tx) => {
      add(tx, 'a');
      expect(() =>
        tx.transaction((inner) => {
          add(inner, 'b');
          add(inner, 'a');
        }),
      ).toThrow(withCode('23505'));
      return 'done';
    });
    expect(() =>
      db.transaction((tx) => {
        add(tx, 'c');
        JSON.parse('{');
      }),
    ).toThrow(SyntaxError);
    expect([result, names(db)]).toEqual(['done', ['a']]);
  });

  test('never rolls back in silence', () => {
    expect(() => db.transaction(async (tx) => add(tx, 'a'))).toThrow(/synchronous/);
    expect(() => db.transaction((tx) => expect(() => add(tx, null)).toThrow())).toThrow(
      withCode('25P02'),
    );
    expect(names(db)).toEqual([]);
  });

  test('of another connection is unseen, and its locks fail at once', () => {
    const other = db.connect();
    other.exec("begin; insert into item (name) values ('a')");
    expect(names(db)).toEqual([]);
    expect(() => add(db, 'a')).toThrow(withCode('55P03'));
    db.exec(
      "do $$ begin insert into item (name) values ('a'); exception when lock_not_available then null; end $$",
    );
    other.close();
    add(db, 'a');
    expect(() => other.query('select')).toThrow(withCode('08003'));
  });

  test('under SERIALIZABLE refuses the anomaly that only a reader can see', () => {
    db.exec('create table batch as select 1 as current');
    const [receipt, report] = [db.connect(), db.connect()];
    receipt.exec(
      'begin isolation level serializable; insert into item (name) select current::text from batch',
    );
    db.exec('begin isolation level serializable; update batch set current = 2; commit');
    report.exec('begin isolation level serializable; table batch; table item; commit');
    expect(() => receipt.query('commit')).toThrow(withCode('40001'));
  });
});

describe('defineFunction', () => {
  test('makes scalar, polymorphic and set-returning functions', () => {
    db.defineFunction('slug(title text) returns text immutable strict', (title) =>
      title.replaceAll(' ', '-'),
    );
    db.defineFunction('first(list anyarray) returns anyelement', (list) => list[0]);
    db.defineFunction('keys(doc jsonb) returns jsonb', Object.keys);
    db.defineFunction('letters(word text) returns table (at int, letter text)', function* (word) {
      yield { at: 0, letter: word[0] };
      yield [1, word[1]];
    });
    db.defineFunction('items() returns setof item', () => [{ id: 1, name: 'a' }]);
    expect(
      db.query(`select slug('a b'), slug(null) as none, first(array[3]), keys('{"k": 1}')`).rows,
    ).toEqual([{ slug: 'a-b', none: null, first: 3, keys: ['k'] }]);
    expect(db.query("select * from letters('xy')").rows).toEqual([
      { at: 0, letter: 'x' },
      { at: 1, letter: 'y' },
    ]);
    expect(one(db.fork(), 'select name from items()')).toBe('a');
  });

  test('turns what goes wrong into SQL errors', () => {
    const failing = (implementation) => () => {
      db.defineFunction('f() returns int', implementation);
      db.query('select f()');
    };
    expect(failing(() => JSON.parse('{'))).toThrow(withCode('38000'));
    expect(failing(() => 'many')).toThrow(withCode('22P02'));
    expect(failing(async () => 1)).toThrow(/synchronous/);
    expect(failing(() => db.query('select 1'))).toThrow(/cannot use the database/);
    expect(
      failing(() => {
        throw new PostgresError({ code: 'P0002', message: 'gone', hint: 'Look again.' });
      }),
    ).toThrow(withCode('P0002', { hint: 'Look again.' }));
  });
});

describe('fork', () => {
  test('has what was committed, and neither temporary objects nor open work', () => {
    db.exec(`insert into item (name) values ('a'); create temp table scratch (n serial);
      begin; update item set name = 'b'; create table unfinished ()`);
    const copy = db.fork();
    db.exec('commit');
    expect([names(db), names(copy)]).toEqual([['b'], ['a']]);
    expect(one(copy, "select count(*) from pg_class where relname ~ 'scratch|unfinished'")).toBe(
      '0',
    );
    db.close();
    expect(names(copy)).toEqual(['a']);
  });

  test('and dump give the same database', async () => {
    db.exec("insert into item (name) values ('a')");
    const restored = await open();
    restored.exec(db.dump());
    expect(restored.dump()).toBe(db.fork().dump());
  });
});

test('connections are limited', () => {
  expect(() => {
    for (;;) db.connect();
  }).toThrow(withCode('53300'));
});

describe('options', () => {
  test('now and seed make runs repeatable, without repeating UUIDs', async () => {
    const now = new Date('2030-01-02T03:04:05Z');
    const run = async () => {
      const seeded = await open({ now, seed: 42 });
      expect(one(seeded, 'select now()')).toEqual(now);
      return [seeded, seeded.connect(), seeded.fork()].map((each) =>
        one(each, 'select gen_random_uuid()'),
      );
    };
    expect(await run()).toEqual(await run());
    expect(new Set(await run()).size).toBe(3);
  });

  test('onNotice hears notices, and timeout stops a loop', async () => {
    const notices = [];
    const limited = await open({ onNotice: (notice) => notices.push(notice), timeout: 200 });
    expect(() => limited.exec("do $$ begin raise warning 'stuck'; loop end loop; end $$")).toThrow(
      withCode('57014'),
    );
    expect(notices).toMatchObject([{ severity: 'WARNING', code: '01000', message: 'stuck' }]);
  });
});
