// What generated queries read. Every table, view and function has the columns id, x, y and t.

const fill = (table, rows, spread) => `
  insert into ${table} select g,
    case when g % 7 <> 0 then g * 5 % ${spread} end,
    case when g % 5 <> 0 then g * 3 % 4 end,
    case when g % 6 <> 0 then chr(97 + g * 7 % 5) || g % 2 end
  from generate_series(1, ${rows}) g;`;

export const SETUP = `
  create table keyed (id int primary key, x int, y int, t text);
  create table indexed (id int primary key, x int, y int, t varchar(9));
  create table heap (id int, x int, y int, t text);
  create table nothing (id int unique, x int, y int, t text);
  create table large (id int primary key, x int, y int, t text);
  create table split (id int, x int, y int, t text) partition by range (id);
  create table split_low partition of split for values from (minvalue) to (6);
  create table split_high partition of split for values from (6) to (12);
  create table split_rest partition of split default;
  ${fill('keyed', 9, 6)} ${fill('indexed', 21, 11)} ${fill('heap', 8, 6)} ${fill('heap', 4, 3)}
  ${fill('large', 2500, 701)} ${fill('split', 15, 8)}
  create index on indexed (x);
  create index on indexed (y desc, x) where id > 2;
  create index on indexed (t, id);
  create index on large (x);
  create index on large (y, id);
  create index on split (x);
  create view joined as
    select k.id, i.x, coalesce(i.y, 9) as y, k.t from keyed k left join indexed i on i.id = k.x;
  create view summed as
    select x as id, count(*)::int as x, max(y) as y, min(t) as t from indexed group by x;
  create view stacked as
    select * from keyed union all select id, x, 1, t from indexed where y > 0;
  create view barred with (security_barrier) as select * from indexed where x <> 4;
  create function above(lowest int) returns setof keyed language sql stable
    as 'select * from keyed where id > $1';
  create function plus(a int, b int) returns int language sql as 'select a + coalesce(b, 0)';

  create table raw (kind int, divisor int, value text);
  insert into raw values (1, 2, '7'), (2, 0, 'x'), (1, 5, '3'), (3, null, null), (2, 1, 'y');
  create sequence calls;
  create function counted(n int) returns int language plpgsql
    as $$ begin perform nextval('calls'); return n; end $$;`;
