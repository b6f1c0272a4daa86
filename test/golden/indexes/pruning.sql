-- Conditions and orders across partitions.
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
create table source as select g id, nullif(g % 120, 77) a, nullif(g % 7, 6) b, date '2024-01-01' + g % 90 as day, (array['x', 'y', 'z', 'w', null])[g % 5 + 1] tag from generate_series(1, 3000) g;
create table ranged (like source) partition by range (a);
create table ranged_low partition of ranged for values from (minvalue) to (10);
create table ranged_high partition of ranged for values from (100) to (maxvalue);
create table ranged_mid partition of ranged for values from (10) to (50) partition by list (tag);
create table ranged_xy partition of ranged_mid for values in ('y', 'x');
create table ranged_null partition of ranged_mid for values in (null, 'z');
create table ranged_other (tag text, gone int, day date, b int, a int, id int);
alter table ranged_other drop gone;
alter table ranged_mid attach partition ranged_other default;
create table ranged_rest partition of ranged default;
insert into ranged select * from source;
create index on ranged (a, id);
create index on ranged_other (b);
select condition, tally('ranged', condition) from unnest(array[
  $$a = 10$$,
  $$a = 60$$,
  $$a is null$$,
  $$a is not null$$,
  $$a < 10$$,
  $$a <= 10$$,
  $$a > 49 and a < 100$$,
  $$a between 5 and 105$$,
  $$a >= 100$$,
  $$a in (3, 60, 110)$$,
  $$a = 3 or a > 115 or a is null$$,
  $$a = 20 and tag = 'x'$$,
  $$tag = 'w'$$,
  $$tag is null$$,
  $$tag in ('z', 'y')$$,
  $$tag > 'x'$$,
  $$tag <> 'z'$$,
  $$tag not in ('x', 'z')$$,
  $$tag not in ('x', null)$$,
  $$tag like 'w%'$$,
  $$(a = 21 and tag = 'y') or (a = 23 and tag = 'w')$$,
  $$a = (select 12) and b = 5$$,
  $$a = (select null::int)$$,
  $$a = 5000000000$$,
  $$(a, id) > (118, 2000)$$,
  $$b = 2$$
]) with ordinality c (condition, n) order by n;
create table paired (like source) partition by range (b, a);
create table paired_1 partition of paired for values from (0, minvalue) to (2, 50);
create table paired_2 partition of paired for values from (2, 50) to (2, maxvalue);
create table paired_3 partition of paired for values from (3, 0) to (maxvalue, maxvalue);
create table paired_rest partition of paired default;
insert into paired select * from source;
select condition, tally('paired', condition) from unnest(array[
  $$b = 2$$,
  $$b = 2 and a = 50$$,
  $$b = 2 and a < 50$$,
  $$b = 2 and a is null$$,
  $$b > 3$$,
  $$b is null$$,
  $$a = 5$$,
  $$(b, a) >= (2, 50)$$
]) with ordinality c (condition, n) order by n;
create table hashed (like source) partition by hash (a, tag);
create table hashed_0 partition of hashed for values with (modulus 2, remainder 0);
create table hashed_1 partition of hashed for values with (modulus 4, remainder 1);
create table hashed_3 partition of hashed for values with (modulus 4, remainder 3);
insert into hashed select * from source;
create index on hashed (id);
select condition, tally('hashed', condition) from unnest(array[
  $$a = 5 and tag = 'x'$$,
  $$a in (1, 6, 11, 12) and tag in ('y', 'z')$$,
  $$a = 4 and tag is null$$,
  $$a is null and tag = 'z'$$,
  $$a = 5::bigint and tag = 'x'$$,
  $$a = 50000000000000000 and tag = 'x'$$,
  $$a = 5$$,
  $$a > 5 and tag = 'x'$$
]) with ordinality c (condition, n) order by n;
create table daily (like source) partition by range (day);
create table daily_3 partition of daily for values from ('2024-03-01') to ('2024-04-01');
create table daily_1 partition of daily for values from ('2024-01-01') to ('2024-02-01');
create table daily_2 partition of daily for values from ('2024-02-01') to ('2024-03-01');
insert into daily select * from source;
create index on daily (day, id);
select condition, tally('daily', condition) from unnest(array[
  $$day >= timestamptz '2024-02-29 12:00'$$,
  $$day < timestamp '2024-02-01 00:00:01'$$,
  $$day > now()$$,
  $$day <@ daterange('2024-01-31', '2024-02-02')$$
]) with ordinality c (condition, n) order by n;
select query, first_ids(query) from unnest(array[
  $$daily order by day, id$$,
  $$daily order by day desc, id desc$$,
  $$daily where day > '2024-01-30' and b = 1 order by day, id$$,
  $$hashed order by id desc$$,
  $$hashed where id > 100 and tag = 'x' order by id$$,
  $$ranged order by a desc, id desc$$,
  $$ranged where a > 48 and id < 300 order by a, id$$,
  $$ranged where a = 23 order by id$$
]) with ordinality q (query, n) order by n;
select g, (select count(*) from ranged where a = g) from generate_series(0, 120, 30) g order by g;
select count(*), sum(r.id) from source s join ranged r on r.a = s.id and r.tag = s.tag where s.id < 30;
update ranged set a = a + 50 where a in (3, 23);
delete from ranged where a = 73 and tag = 'w' and id > 200;
select tableoid::regclass::text, count(*) from ranged where a in (3, 23, 53, 73) group by 1 order by 1;
select count(*) from only ranged;
