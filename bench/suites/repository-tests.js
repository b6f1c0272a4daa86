// Tests of the data access layer, which an ORM derives from the model: every table is read and
// written in every usual way.
import { signIn } from './scenario-tests.js';

const UNUSED_ID = 9000;
const quoted = (columns, prefix = '') => columns.map(({ name }) => `${prefix}"${name}"`).join(', ');

/** The condition that a search form would offer for such a column. */
function filterOn({ name, category, type }, value = '$1') {
  if (type === 'daterange' || category === 'A') return `"${name}" && ${value}`;
  if (type === 'jsonb') return `"${name}" @> ${value}`;
  if (category === 'S') return `"${name}" ilike ${value} || '%'`;
  return category === 'B' ? `"${name}" = ${value}` : `"${name}" >= ${value}`;
}

function* rowTests({ name, columns, samples: [first, last] }) {
  const writable = columns.filter(({ generated }) => !generated);
  const placeholders = writable.map((_, i) => `$${i + 1}`).join(', ');
  const insert = `insert into "${name}" (${quoted(writable)}) values (${placeholders})`;
  const valuesOf = (row) => writable.map((column) => row[column.name]);
  const find = `select ${quoted(columns)} from "${name}" where "id" = $1 limit 1`;
  yield async (ask) => {
    await ask(`${insert} returning *`, ...valuesOf({ ...last, id: UNUSED_ID }));
    await ask(find, UNUSED_ID);
  };
  yield async (ask) => {
    const assignments = writable
      .slice(1)
      .map((column) => `"${column.name}" = excluded."${column.name}"`);
    await ask(
      `${insert} on conflict ("id") do update set ${assignments.join(', ')} returning *`,
      ...valuesOf(first),
    );
  };
  yield async (ask) => {
    await ask(`delete from "${name}" where "id" = any($1) returning "id"`, [last.id]);
    await ask(find, last.id);
  };
  for (const role of ['skipper', 'clerk'])
    yield async (ask) => {
      await signIn(ask, role, { marina: 1, customer: 2 });
      await ask(`select count(*) from "${name}"`);
      await ask(find, first.id);
    };
}

function columnTest({ name, columns, samples: [first, last] }, column) {
  const value = last[column.name] ?? first[column.name];
  return async (ask) => {
    await ask(
      `select ${quoted(columns)} from "${name}" where ${filterOn(column)} order by "id" limit $2`,
      value,
      5,
    );
    await ask(
      `select "id", "${column.name}" from "${name}" order by "${column.name}" desc nulls last, "id" limit $1 offset $2`,
      3,
      1,
    );
    await ask(
      `select "${column.name}", count(*) from "${name}" group by 1 order by 2 desc, 1 limit 3`,
    );
    if (column.generated) return;
    await ask(
      `update "${name}" set "${column.name}" = $1 where "id" = $2 returning ${quoted(columns)}`,
      value,
      first.id,
    );
  };
}

/** A list screen: two conditions, a page after a cursor, and a bulk edit of what is listed. */
function screenTest({ name, columns, samples: [first, last] }, column, other) {
  const values = [column, other].map((each) => first[each.name] ?? last[each.name]);
  const condition = `(${filterOn(column)} or "${column.name}" is null) and ${filterOn(other, '$2')}`;
  return async (ask) => {
    await signIn(ask, 'clerk', { marina: 1 });
    await ask(`select exists (select from "${name}" where ${condition})`, ...values);
    await ask(
      `select ${quoted(columns)} from "${name}" where ${condition} and "id" > $3 order by "id" limit 10`,
      ...values,
      1,
    );
    await ask(
      `select count(*), count(distinct "${other.name}") from "${name}" where ${condition}`,
      ...values,
    );
    await ask(
      `update "${name}" set "${column.name}" = default where "id" = $1 returning "${column.name}"`,
      first.id,
    );
  };
}

function relationTest(child, column, parent) {
  const link = `c."${column.name}" = p."id"`;
  return async (ask) => {
    await signIn(ask, 'clerk', { marina: 1 });
    await ask(
      `select ${quoted(child.columns, 'c.')}, to_jsonb(p) as "parent" from "${child.name}" c
       left join "${parent.name}" p on ${link} order by c."id" limit $1`,
      4,
    );
    await ask(
      `select p."id", r."children" from "${parent.name}" p, lateral (
         select coalesce(json_agg(c order by c."id"), '[]') as "children" from "${child.name}" c where ${link}) r
       where p."id" in ($1, $2) order by 1`,
      1,
      2,
    );
    await ask(
      `select count(*) from "${parent.name}" p where not exists (select from "${child.name}" c where ${link})`,
    );
  };
}

export function* repositoryTests({ tables }) {
  for (const table of tables) {
    yield* rowTests(table);
    for (const [i, column] of table.columns.slice(1).entries()) {
      yield columnTest(table, column);
      yield screenTest(table, column, table.columns[i]);
      const parent = tables.find(({ name }) => name === column.parent);
      if (parent) yield relationTest(table, column, parent);
    }
  }
}
