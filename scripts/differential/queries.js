// Makes queries from a seed: joins, grouping, windows, subqueries, set operations, limits and
// writes. Each has one right answer, whatever the plan.
import { randomFrom } from './random.js';

const TABLES = ['keyed', 'keyed', 'indexed', 'indexed', 'heap', 'nothing', 'split'];
const VIEWS = ['joined', 'summed', 'stacked', 'barred', 'above(3)'];
const INTEGERS = ['id', 'x', 'y'];
const COMPARISONS = ['=', '=', '<', '<=', '>', '>=', '<>'];
const DIRECTIONS = ['', '', ' desc', ' nulls first', ' desc nulls last'];
const FRAMES = [
  '',
  '',
  ' range between 1 preceding and 1 following',
  ' groups between current row and unbounded following',
];

/** `scope` is always the list of aliases that an expression may read. */
class Generator {
  aliases = 0;
  usesParameters = false;

  constructor(seed) {
    this.random = randomFrom(seed);
  }

  below = (limit) => Math.floor(this.random() * limit);
  pick = (items) => items[this.below(items.length)];
  either = (...makers) => this.pick(makers)();
  sometimes = (chance, make) => (this.random() < chance ? make() : '');
  column = (scope) => `${this.pick(scope)}.${this.pick(INTEGERS)}`;

  value() {
    if (this.random() > 0.2) return String(this.below(9));
    this.usesParameters = true;
    return this.pick(['$1', '$2']);
  }

  integer(scope, depth = 0) {
    if (this.random() < 0.7) return this.column(scope);
    return this.either(
      () => this.value(),
      () => `(${this.column(scope)} + ${this.value()})`,
      () => `coalesce(${this.column(scope)}, ${this.value()})`,
      () => `plus(${this.column(scope)}, ${this.column(scope)})`,
      () => `case when ${this.condition(scope, 0)} then ${this.column(scope)} else 2 end`,
      () => (depth > 0 ? this.scalarSubquery(scope, depth - 1) : 'null::int'),
    );
  }

  scalarSubquery(scope, depth) {
    const { sql, own } = this.rowsFor(scope, depth);
    return `(select ${this.pick(['min', 'max', 'count'])}(${this.column(own)})::int ${sql})`;
  }

  /** The FROM and WHERE of a subquery, which is most often tied to the outer rows. */
  rowsFor(outer, depth) {
    const { sql, own } = this.from(outer, depth, 1 + this.below(2));
    const tie = this.random() < 0.7 ? `${this.column(own)} = ${this.column(outer)}` : 'true';
    const more = this.sometimes(0.5, () => ` and ${this.condition([...own, ...outer], depth)}`);
    return { sql: `from ${sql} where ${tie}${more}`, own };
  }

  condition(scope, depth) {
    const part = () => this.condition(scope, depth - 1);
    const not = () => this.pick(['', '', 'not ']);
    if (depth > 0 && this.random() < 0.45) {
      return this.either(
        () => `(${part()} or ${part()})`,
        () => `(${part()} and ${part()})`,
        () => `not (${part()})`,
        () => {
          const common = part();
          return `(${common} and ${part()} or ${part()} and ${common})`;
        },
        () => `${not()}exists (select ${this.rowsFor(scope, depth - 1).sql})`,
        () => this.membership(scope, depth - 1, not()),
        () => this.membership(scope, depth - 1, not()),
      );
    }
    return this.either(
      () => `${this.column(scope)} = ${this.value()}`,
      () => `${this.column(scope)} = ${this.column(scope)}`,
      () => `${this.integer(scope, depth)} ${this.pick(COMPARISONS)} ${this.integer(scope, depth)}`,
      () => `${this.column(scope)} ${this.pick(COMPARISONS)} ${this.value()}`,
      () => `${this.column(scope)} is ${not()}null`,
      () => `${this.column(scope)} ${not()}in (${this.value()}, ${this.value()}, 3)`,
      () => `(${this.column(scope)} > ${this.value()}) is ${not()}${this.pick(['true', 'false'])}`,
      () => `${this.column(scope)} is ${not()}distinct from ${this.integer(scope)}`,
      () => `${this.pick(scope)}.t ${this.pick(["= 'c1'", "like 'b%'", "> 'c'"])}`,
      () => {
        const optional = this.value();
        return `(${optional} is null or ${this.column(scope)} = ${optional})`;
      },
    );
  }

  membership(scope, depth, not) {
    const width = 1 + Number(this.random() < 0.3);
    const list = (aliases) => Array.from({ length: width }, () => this.column(aliases)).join(', ');
    if (this.random() < 0.5) {
      const { sql, own } = this.rowsFor(scope, depth);
      return `(${list(scope)}) ${not}in (select ${list(own)} ${sql})`;
    }
    const columns = INTEGERS.slice(0, width).join(', ');
    return `(${list(scope)}) ${not}in (select ${columns} from (${this.query([], depth)}) listed)`;
  }

  source(visible, depth) {
    const alias = `s${++this.aliases}`;
    if (depth <= 0 || this.random() < 0.6)
      return { sql: `${this.pick(this.random() < 0.7 ? TABLES : VIEWS)} ${alias}`, alias };
    const isLateral = visible.length > 0 && this.random() < 0.3;
    const query = this.query(isLateral ? visible : [], depth - 1);
    return { sql: `${isLateral ? 'lateral ' : ''}(${query}) ${alias}`, alias };
  }

  from(outer, depth, count) {
    const first = this.source(outer, depth);
    const own = [first.alias];
    let { sql } = first;
    while (own.length < count) {
      const type = this.pick(['', '', '', 'left ', 'left ', 'left ', 'right ', 'full ']);
      const keepsRight = type === 'right ' || type === 'full ';
      const right = this.rightSide(keepsRight ? [] : own, depth, keepsRight);
      const key = `${this.pick(right.own)}.${this.pick(right.keys)} = ${this.column(own)}`;
      own.push(...right.own);
      const more = this.sometimes(0.3, () => ` and ${this.condition(own, depth - 1)}`);
      sql += ` ${type}join ${right.sql} on ${key}${more}`;
    }
    return { sql, own };
  }

  /** The large table is only ever joined by a column that has few rows for each value. */
  rightSide(visible, depth, isKept) {
    if (!isKept && this.random() < 0.15) {
      const alias = `s${++this.aliases}`;
      return { sql: `large ${alias}`, own: [alias], keys: ['id', 'x'] };
    }
    if (depth > 0 && this.random() < 0.15) {
      const { sql, own } = this.from([], depth - 1, 2);
      return { sql: `(${sql})`, own, keys: INTEGERS };
    }
    const { sql, alias } = this.source(visible, depth);
    return { sql, own: [alias], keys: ['id', 'id', ...INTEGERS] };
  }

  /** An order by all four columns, which leaves only equal rows tied. */
  order() {
    const positions = this.pick(['1234', '1234', '2134', '3124', '2314', '4123']);
    return `order by ${[...positions].map((each) => each + this.pick(DIRECTIONS)).join(', ')}`;
  }

  limit() {
    return `limit ${this.value()}${this.sometimes(0.3, () => ` offset ${this.below(4)}`)}`;
  }

  query(outer, depth) {
    const body = this.body(outer, depth);
    return this.random() < 0.25 ? `${body} ${this.order()} ${this.limit()}` : body;
  }

  body(outer, depth) {
    if (depth > 0 && this.random() < 0.12) {
      const operator = this.pick(['union all', 'union all', 'union', 'intersect', 'except all']);
      return `(${this.query(outer, depth - 1)}) ${operator} (${this.query(outer, depth - 1)})`;
    }
    const { sql, own } = this.from(
      outer,
      depth,
      this.pick(depth > 0 ? [1, 1, 2, 2, 3, 4] : [1, 1, 2]),
    );
    const scope = [...own, ...outer];
    const conditions = Array.from({ length: this.pick([0, 0, 1, 1, 2]) }, () =>
      this.condition(scope, depth),
    );
    if (outer.length > 0) conditions.push(`${this.column(own)} = ${this.column(outer)}`);
    const rows = `from ${sql}${conditions.length > 0 ? ` where ${conditions.join(' and ')}` : ''}`;
    const plain = () => {
      const values = INTEGERS.map(() => this.integer(own, depth));
      const distinct = this.sometimes(0.15, () => 'distinct ');
      return `select ${distinct}${columns(...values, `${this.pick(own)}.t`)} ${rows}`;
    };
    return this.either(
      plain,
      plain,
      plain,
      () => this.grouped(own, rows),
      () => this.windowed(own, rows),
      () => this.firstOfEach(own, rows),
    );
  }

  grouped(own, rows) {
    const [a, b] = [this.column(own), this.column(own)];
    const total = () => `${this.pick(['count', 'sum', 'min', 'max'])}(${this.column(own)})::int`;
    const text = `max(${this.pick(own)}.t)`;
    if (this.random() < 0.2) {
      const extreme = () => `${this.pick(['min', 'max'])}(${this.column(own)})`;
      return `select ${columns(extreme(), extreme(), '1', "'a'")} ${rows}`;
    }
    const keys = this.pick([
      `${a}, ${b}`,
      `${a}, ${b}`,
      `${a}, rollup (${b})`,
      `cube (${a}, ${b})`,
    ]);
    const tests = [`${a} = ${this.value()}`, `${b} is not null`, `${total()} > 1`];
    const having = this.sometimes(0.4, () => ` having ${this.pick(tests)}`);
    return `select ${columns(a, b, total(), text)} ${rows} group by ${keys}${having}`;
  }

  /** Only functions that give peers the same value, since peers come in any order. */
  windowed(own, rows) {
    const [a, b] = [this.column(own), this.column(own)];
    const call = this.pick(['rank()', 'dense_rank()', 'count(*)', `sum(${a})`, `max(${b})`]);
    const partition = this.sometimes(0.5, () => `partition by ${a} `);
    const window = `${partition}order by ${b}${this.pick(DIRECTIONS)}${this.pick(FRAMES)}`;
    const value = `(${call} over (${window}))::int`;
    return `select ${columns(a, b, value, `${this.pick(own)}.t`)} ${rows}`;
  }

  firstOfEach(own, rows) {
    const values = [...INTEGERS.map(() => this.column(own)), `${this.pick(own)}.t`];
    const sql = `select distinct on (1) ${columns(...values)} ${rows} order by 1, 2 desc, 3, 4`;
    return `select * from (${sql}) firsts`;
  }

  write() {
    const { sql, own } = this.from([], 1, 1 + this.below(2));
    const where = `where target.x = ${this.column(own)} and ${this.condition([...own, 'target'], 1)}`;
    const table = `${this.pick(['indexed', 'heap', 'split'])} target`;
    return this.either(
      () => `update ${table} set y = target.y + 1 from ${sql} ${where} returning target.*`,
      () => `delete from ${table} using ${sql} ${where} returning target.*`,
      () => `delete from ${table} where ${this.condition(['target'], 2)} returning *`,
      () => `insert into heap ${this.query([], 1)} returning *`,
    );
  }

  /** One table with no index, where PostgreSQL's order of evaluation depends on no estimate. */
  risky() {
    const test = () =>
      this.pick([
        'kind = 1',
        'kind <> 2',
        'divisor > 0',
        'kind in (1, 3, 4)',
        'kind + 0 = 1',
        "value ~ '^[0-9]$'",
        "lower(value) < 'a'",
        'kind = (select 1)',
        'value::int > 3',
        '10 / divisor > 2',
        'counted(kind) < 3',
        'plus(kind, 0) = 1',
        'case when kind = 1 then value::int > 3 end',
      ]);
    const tests = (most) => Array.from({ length: 1 + this.below(most) }, test).join(' and ');
    const output = this.pick(['kind', 'value::int', '10 / divisor', 'counted(kind)']);
    return this.either(
      () => `select ${output} from raw where ${tests(3)}`,
      () => `select ${output} from raw where ${tests(2)} order by divisor desc limit 1`,
      () =>
        `select ${this.pick(['kind', 'n'])} from (select *, ${output} as n from raw) s where ${tests(2)}`,
      () =>
        `select kind, sum(${output}) from raw group by kind having kind ${this.pick(COMPARISONS)} 1`,
    );
  }
}

function columns(id, x, y, t) {
  return `${id} as id, ${x} as x, ${y} as y, ${t}::text as t`;
}

/** `isOrdered` says whether the order of the rows is part of the answer. */
export function queryFor(seed) {
  const g = new Generator(seed);
  const kind = g.random();
  if (kind < 0.08) return { sql: g.risky(), values: [], isOrdered: false, countsCalls: true };
  const isWrite = kind < 0.16;
  const isOrdered = !isWrite && g.random() < 0.4;
  const body = isWrite ? g.write() : g.body([], g.pick([1, 1, 2]));
  const sql = isOrdered ? `${body} ${g.order()} ${g.sometimes(0.8, () => g.limit())}` : body;
  if (!g.usesParameters) return { sql, values: [], isOrdered, isWrite };
  const values = [g.pick([null, 1, 2, 5]), g.below(6)];
  // Each parameter must be mentioned, for its type to be known.
  const typed = sql.replace(/\$\d/g, '$&::int');
  return { sql: `with given as (select $1::int, $2::int) ${typed}`, values, isOrdered, isWrite };
}
