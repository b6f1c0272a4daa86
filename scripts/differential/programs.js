// Makes small PL/pgSQL programs from a seed: nested blocks, loops, handlers, writes, NULLs and
// overflow.

import { randomFrom } from './random.js';

/** The statement that starts each program. */
export const SEPARATOR = 'truncate cell';

export const SAMPLE = {
  seeds: Array.from({ length: 60 }, (_, seed) => seed),
  transcript: 'test/languages/generated-programs.out',
};

const SETUP = `
  create table cell (id int primary key, amount int not null check (amount < 1000), note varchar(4));
  create function halve(n bigint) returns int language plpgsql as $$
  begin
    if n = 7 then raise exception 'unlucky %', n using errcode = 'UN007', detail = 'Seven.'; end if;
    return n / 2;
  end $$;
  create function total() returns bigint language plpgsql stable as $$
  begin
    return (select sum(amount) from cell);
  end $$;`;

const INTEGERS = ['a', 'b', 'small', 'big'];
const NUMBERS = [...INTEGERS, 'exact'];
const LITERALS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '(-1)',
  '10',
  '999',
  '32767',
  '2147483647',
  '9007199254740993',
  'null::int',
];
const CONDITIONS = [
  'others',
  'division_by_zero',
  'data_exception',
  'unique_violation or check_violation',
  'integrity_constraint_violation',
  'numeric_value_out_of_range',
  'raise_exception',
  'no_data_found or too_many_rows',
  "sqlstate 'UN007'",
];
const STATE =
  "raise notice '% % % % % % % % % %', a, b, small, big, exact, word, list, other, entry, found;";

class Writer {
  names = 0;
  /** The labels, loop variables and handlers around the statement being written. */
  loops = [];
  counters = [];
  handlers = 0;

  constructor(seed) {
    this.random = randomFrom(seed);
  }

  /** One of the choices, called if it is a function. */
  pick(...choices) {
    const choice = choices[Math.floor(this.random() * choices.length)];
    return typeof choice === 'function' ? choice() : choice;
  }

  maybe(make) {
    return this.pick('', make);
  }

  small() {
    return this.pick('1', '2', '3', '4', 'a', 'b', ...this.counters);
  }

  integer(depth = 2) {
    if (depth === 0)
      return this.pick(
        ...INTEGERS,
        ...this.counters,
        'entry.amount',
        () => this.small(),
        () => this.pick(...LITERALS),
      );
    const inner = () => this.integer(depth - 1);
    return this.pick(
      inner,
      inner,
      () => `(${inner()} ${this.pick('+', '-', '*')} ${inner()})`,
      () => `(${this.pick(...INTEGERS)} ${this.pick('+', '/', '%')} ${inner()})`,
      () => `${this.pick('coalesce', 'greatest', 'least', 'nullif')}(${inner()}, ${inner()})`,
      () => `(case when ${this.condition(depth - 1)} then ${inner()} else ${inner()} end)`,
      () =>
        this.pick(
          `list[${this.small()}]`,
          'cardinality(list)',
          'length(word)',
          'total()',
          '(select count(*) from cell)',
        ),
      () => `${this.pick('halve', 'abs')}(${inner()})`,
    );
  }

  condition(depth = 1) {
    const comparison = () =>
      `${this.integer(depth)} ${this.pick('<', '=', '<>', '>=')} ${this.integer(0)}`;
    const simple = () =>
      this.pick(
        comparison,
        comparison,
        'found',
        () => `${this.pick(...NUMBERS, 'word', 'entry')} is null`,
      );
    return this.pick(
      simple,
      simple,
      () => `not (${simple()})`,
      () => `(${simple()} ${this.pick('and', 'or')} ${simple()})`,
    );
  }

  assignment() {
    return this.pick(
      () => `${this.pick(...NUMBERS)} := ${this.integer()};`,
      () => `${this.pick(...NUMBERS)} := ${this.integer()};`,
      () => `${this.pick(...NUMBERS)} := exact ${this.pick('*', '/', '+')} ${this.integer(0)};`,
      () => `word := ${this.pick('word || ', '')}${this.integer(0)};`,
      () => `${this.pick(...NUMBERS)} := word;`,
      () =>
        `list[${this.pick('0', '1', '2', '5', 'a % 6', ...this.counters)}] := ${this.integer(1)};`,
      () =>
        this.pick(
          `list := list || ${this.small()};`,
          'other := list;',
          'list := other;',
          'other[1] := b;',
          'list := null;',
        ),
      () => `entry.${this.pick('id', 'amount', 'note')} := ${this.integer(1)};`,
    );
  }

  query() {
    const id = this.small();
    return this.pick(
      () => `insert into cell values (${id}, ${this.integer(1)}${this.maybe(', word')});`,
      () =>
        `insert into cell values (${id}, ${this.small()}) on conflict (id) do update set amount = cell.amount + 1;`,
      () =>
        `update cell set amount = amount + ${this.pick(...INTEGERS)} where id = ${id}${this.maybe(' returning amount into a')};`,
      () => `delete from cell where id = ${id};`,
      () =>
        `select * into ${this.maybe('strict ')}entry from cell where id ${this.pick('=', '>=')} ${id} order by id;`,
      () => `select max(id), sum(amount) into small, exact from cell;`,
      () => `perform from cell where id > ${id}; get diagnostics b = row_count;`,
      () =>
        `execute 'select $1 + count(*) from cell' into ${this.pick(...NUMBERS)} using ${this.integer(1)};`,
    );
  }

  jump() {
    const jumps = this.loops.map(
      (label) => () =>
        `${this.pick('exit', 'continue')}${this.maybe(` ${label}`)} when ${this.condition()};`,
    );
    const rare = () =>
      this.pick(
        `return ${this.integer(1)};`,
        `raise 'stop at %', ${this.integer(0)};`,
        this.handlers > 0 ? 'raise;' : 'null;',
      );
    return this.pick(...jumps, () => `if ${this.condition()} then ${rare()} end if;`);
  }

  loop(depth) {
    const label = `loop${++this.names}`;
    const counter = `i${this.names}`;
    const bounded = () => `least(${this.small()}, 4)`;
    const [header, counts] = this.pick(
      () => [`for ${counter} in 1..${bounded()}${this.maybe(' by 2')}`, true],
      () => [`for ${counter} in reverse ${bounded()}..1`, true],
      ['for entry in select * from cell order by id limit 3'],
      ['foreach b in array list[1:3]'],
      () => [`while (fuel > 0 and ${this.condition()})`],
    );
    this.loops.push(label);
    if (counts) this.counters.push(counter);
    const body = this.statements(depth);
    if (counts) this.counters.pop();
    this.loops.pop();
    return `<<${label}>> ${header} loop\nfuel := fuel - 1;\n${body}\nend loop;`;
  }

  block(depth) {
    const declarations = this.maybe(
      () =>
        `declare ${this.pick('a', 'b')} int ${this.pick('', '', 'not null ')}:= ${this.integer(1)};\n`,
    );
    const body = this.statements(depth);
    this.handlers++;
    const handler = (condition) =>
      `when ${condition} then\nraise notice '% %', sqlstate, sqlerrm;\n${this.statements(depth - 1)}\n`;
    const handlers =
      this.maybe(() => handler(this.pick(...CONDITIONS))) +
      handler(this.pick('others', () => this.pick(...CONDITIONS)));
    this.handlers--;
    return `${declarations}begin\n${body}\nexception\n${handlers}end;`;
  }

  branch(depth) {
    const body = () => this.statements(depth);
    const otherwise = () => this.maybe(() => `else\n${body()}\n`);
    return this.pick(
      () =>
        `if ${this.condition()} then\n${body()}\n${this.maybe(() => `elsif ${this.condition()} then\n${body()}\n`)}${otherwise()}end if;`,
      () =>
        `case ${this.integer(1)} when 0, 1, 2 then\n${body()}\nwhen ${this.small()} then\n${body()}\n${otherwise()}end case;`,
    );
  }

  statements(depth) {
    const simple = [
      () => this.assignment(),
      () => this.assignment(),
      () => this.query(),
      () => this.jump(),
      STATE,
    ];
    const compound =
      depth > 0
        ? [this.loop, this.block, this.block, this.branch].map(
            (write) => () => write.call(this, depth - 1),
          )
        : [];
    return Array.from({ length: this.pick(1, 2, 3) }, () => this.pick(...simple, ...compound)).join(
      '\n',
    );
  }
}

/** The statements that define one program, run it and show what it left behind. */
export function programFor(seed) {
  const writer = new Writer(seed);
  const definition = `create or replace function program(a int, b int) returns int language plpgsql as $$
declare
  small smallint := 3; big bigint := 5; exact numeric(8,2) := 1.5; word varchar(6) := '1';
  list int[] := '{1,2}'; other int[]; entry cell; fuel int := 20;
begin
${writer.block(2)}
${writer.statements(3)}
${STATE}
return a;
end $$`;
  const argument = () => writer.pick('0', '1', '2', '3', '7', 'null', '2147483647');
  return [
    SEPARATOR,
    "insert into cell values (1, 10, 'one'), (2, 990, null)",
    definition,
    `select program(${argument()}, ${argument()})`,
    `select program(${argument()}, ${argument()})`,
    'select * from cell order by id',
  ];
}

export function scriptFor(seeds) {
  return `${SETUP}\n${seeds.flatMap(programFor).join(';\n')};\n`;
}
