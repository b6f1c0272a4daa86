-- Searches by the values of keys, on a table that is large enough to be sampled.
create function tally(source text, condition text) returns text language plpgsql as $$
declare answer text;
begin
  execute format('select count(*) || '' / '' || coalesce(sum(id), 0) from %s where %s', source, condition) into answer;
  return answer;
end $$;
create function first_ids(query text) returns text language plpgsql as $$
declare answer text;
begin
  execute format('select array(select id from %s limit 6)', query) into answer;
  return answer;
end $$;
create table item (id int primary key, shop int not null, size bigint, name varchar(20), urgent boolean, day date, at timestamptz, local timestamp, state text, price numeric);
insert into item select g, g % 4, nullif(g * 7 % 501, 3), case when g % 97 > 0 then substr(md5(g::text), 1, 6) end,
  case when g % 50 = 0 then true when g % 70 > 0 then false end, date '2024-01-01' + nullif(g % 400, 9),
  timestamptz '2024-03-01 00:00+00' + g * interval '10 min', timestamp '2024-03-01' + g * interval '10 min',
  case g % 100 when 0 then 'ready' when 1 then 'held' else 'done' end, g % 300 / 10.0
from generate_series(1, 3000) g;
insert into item (id, shop, name, day) values (3001, 0, 'a%b', 'infinity'), (3002, 0, e'a\U0010FFFFz', '-infinity'), (3003, 1, 'A_b', '5000000-01-01');
create index on item (shop, size desc, id);
create index on item (name);
create index on item (lower(name) text_pattern_ops);
create index on item (urgent);
create index on item (day);
create index on item (at);
create index on item using brin (local);
create index on item using hash (price);
create index on item (id desc) where state in ('ready', 'held');
create index on item (size) where not urgent and price > 25;
-- Nulls and booleans.
select condition, tally('item', condition) from unnest(array[
  $$day is null$$,
  $$day is not null and day < '2024-01-03'$$,
  $$shop = 1 and size is null$$,
  $$urgent$$,
  $$not urgent$$,
  $$urgent is true$$,
  $$urgent is unknown$$,
  $$urgent is not false$$,
  $$day = '2024-01-05' or day is null$$
]) with ordinality c (condition, n) order by n;
-- OR, lists and later keys.
select condition, tally('item', condition) from unnest(array[
  $$id = 5 or name = 'c4ca42' or day = '2024-02-01'$$,
  $$shop = 2 and (size = 14 or size > 498)$$,
  $$(id < 4 or (day is null and (shop = 1 or urgent))) and id <> 2$$,
  $$id = 7 or id = 7 or id in (8, null)$$,
  $$shop in (1, 3) and size in (7, 21, 21)$$,
  $$shop = any (array[3, 1, 3]) and size between 10 and 20$$,
  $$id = any ('{}'::int[])$$,
  $$id = any (null::int[])$$,
  $$size = 14$$,
  $$size > 495$$,
  $$shop > 1 and size = 14$$,
  $$price = 2.50$$,
  $$size = 5000000000$$,
  $$id > 2990 and id > 2995 and id <= 2999$$
]) with ordinality c (condition, n) order by n;
-- Comparisons of rows.
select condition, tally('item', condition) from unnest(array[
  $$(shop, size) > (3, 490)$$,
  $$(shop, size, id) <= (0, 4, 1500)$$,
  $$(shop, size) < (1, null)$$,
  $$(shop, size) >= (null, 1)$$,
  $$(3, 495) < (shop, size)$$,
  $$(id, shop) > (2999, 3)$$,
  $$shop = 2 and (size, id) >= (499, 1000)$$
]) with ordinality c (condition, n) order by n;
-- Prefixes.
select condition, tally('item', condition) from unnest(array[
  $$name like 'c4%'$$,
  $$name like 'a\%%'$$,
  $$name like 'a_b'$$,
  $$name like 'a%'$$,
  $$name like '%42'$$,
  $$name like (select 'c4' || '%')$$,
  $$name like (select '%')$$,
  $$name ^@ 'ff'$$,
  $$starts_with(name, (select ''))$$,
  $$name ~ '^c4'$$,
  $$name ~ '^c4?a'$$,
  $$name ~ '^c4|ff$'$$,
  $$name ~ '^c(4|5)'$$,
  $$name ~ '^a\%'$$,
  $$lower(name) like 'a\_%'$$,
  $$name ~>=~ 'fe' and name ~<~ 'ff'$$
]) with ordinality c (condition, n) order by n;
-- Other types, around a change of offset too.
set timezone = 'America/New_York';
select condition, tally('item', condition) from unnest(array[
  $$day = timestamp '2024-01-05'$$,
  $$day = timestamp '2024-01-05 01:00'$$,
  $$day < timestamp '2024-01-03 00:00:01'$$,
  $$day > timestamptz '2025-02-02 00:00'$$,
  $$timestamptz '2024-01-05' = day$$,
  $$day <= timestamp '-infinity'$$,
  $$at >= date '2024-03-10' and at < date '2024-03-11'$$,
  $$at = timestamp '2024-03-10 02:30'$$,
  $$local = timestamptz '2024-03-10 03:30'$$,
  $$local between timestamptz '2024-03-10 01:00' and timestamptz '2024-03-10 03:10'$$,
  $$local < date '2024-03-02'$$,
  $$day = any (array[timestamp '2024-01-05', '2024-01-06 01:00'])$$,
  $$day in (select timestamp '2024-01-05' union select '2024-01-06 01:00') and id < 3000$$,
  $$id <@ int4range(5, 9)$$,
  $$id <@ int4range(5, 5)$$
]) with ordinality c (condition, n) order by n;
reset timezone;
-- Partial indexes.
select condition, tally('item', condition) from unnest(array[
  $$state = 'ready'$$,
  $$state in ('held', 'ready') and id > 2000$$,
  $$state = 'held' or state = 'ready'$$,
  $$state in ('held', 'done')$$,
  $$state <> 'done'$$,
  $$urgent = false and price >= 26 and size < 50$$,
  $$not urgent and price >= 25 and size < 50$$,
  $$urgent is not true and price > 25 and size < 50$$
]) with ordinality c (condition, n) order by n;
-- Order.
select query, first_ids(query) from unnest(array[
  $$item order by shop, size desc, id$$,
  $$item order by shop desc, size, id desc$$,
  $$item order by shop, size, id$$,
  $$item order by shop, size desc nulls last, id desc$$,
  $$item where shop = 2 order by shop, size desc, id$$,
  $$item where shop in (3, 1) order by shop desc, size, id desc$$,
  $$item where shop = 1 and size < 100 order by size, id desc$$,
  $$item where (shop, size) > (2, 400) order by shop, size desc, id$$,
  $$item order by day nulls first, id$$,
  $$item order by lower(name), id$$,
  $$item where name like 'b%' order by name desc$$,
  $$item where state = 'ready' order by id desc$$,
  $$item where id in (9, 3, 700, 3) order by id desc$$
]) with ordinality q (query, n) order by n;
-- Locations.
select count(*), sum(id) from item where ctid = any (array(select ctid from item where id % 500 = 0));
select id from item where ctid = (select ctid from item where id = 77) or ctid = '(99999,1)' or ctid = '(0,0)';
select count(*) from item where ctid > (select ctid from item where id = 10) and ctid <= (select ctid from item where id = 900);
-- A queue is drained, and a rollback brings its rows back.
create table job (id int primary key, priority int not null, taken boolean not null default false);
insert into job select g, g % 3 from generate_series(1, 3000) g;
create index on job (priority desc, id) where not taken;
create function take(count int) returns int language plpgsql as $$
declare latest int;
begin
  for i in 1..count loop
    update job set taken = true where id = (select id from job where not taken order by priority desc, id limit 1) returning id into latest;
  end loop;
  return latest;
end $$;
begin;
select take(100);
savepoint before;
select take(100);
rollback to before;
select take(1);
rollback;
select take(50), (select id from job where not taken order by priority desc, id limit 1);
select take(1);
