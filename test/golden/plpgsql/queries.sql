create table stock (id int primary key, quantity int);
insert into stock values (1, 10), (2, 20);

do $$ declare n int; m int; rows bigint;
begin
  select quantity into n from stock order by id; get diagnostics rows = row_count; raise notice '% % %', n, found, rows;
  select into n, m id, quantity from stock where false; raise notice '% % %', n, m, found;
  update stock set quantity = quantity + 1; get diagnostics rows = row_count; raise notice '% %', found, rows;
  insert into stock values (3, 30) returning quantity into n; raise notice '%', n;
  perform from stock where id > 5; raise notice '%', found;
  execute 'select 1'; raise notice '%', found;
  create temp table copied as select * from stock where id < n; get diagnostics rows = row_count; raise notice '%', rows;
  for n, m in select * from copied order by id loop end loop; raise notice '% % %', n, m, found;
  for n in delete from copied returning id loop exit; end loop; raise notice '%', (select count(*) from copied);
end $$;
do $$ begin select 1; end $$;
do $$ begin delete from stock returning id; end $$;
do $$ declare n int; begin delete from stock into n; end $$;
do $$ declare n int; begin update stock set quantity = 0 returning id into n; end $$;
do $$ #print_strict_params on
declare n int; low int := 0; note text := 'it''s'; begin select id into strict n from stock where id > low and note <> ''; end $$;
do $$ #print_strict_params on
declare n int; begin execute 'select id from stock where id = $1' into strict n using null::int; end $$;
do $$ begin savepoint s; end $$;
do $$ begin copy stock to stdout; end $$;

do $$ declare n int; r record; t text;
begin
  execute 'select $1 + $2' using 1, 2 into n; raise notice '%', n;
  execute 'create temp table made (n int); insert into made values (4); select n from made' into n; raise notice '%', n;
  execute 'show search_path' into t; raise notice '%', t;
  execute '';
  for r in execute format('select %I from stock where id < $1 order by 1', 'id') using 3 loop raise notice '%', r; end loop;
end $$;
do $$ begin execute null; end $$;
do $$ begin execute 'select from where'; end $$;
do $$ begin execute 'select nothing'; end $$;
do $$ begin execute 'select 1 / 0'; end $$;
do $$ begin execute 'select $2' using 1; end $$;
do $$ begin execute 'commit'; end $$;
do $$ begin execute 'select 1 into other'; end $$;
do $$ declare r record; begin for r in execute 'delete from stock' loop end loop; end $$;
do $$ declare r record; begin for r in select 1 / (2 - id) from stock loop raise notice '%', r; end loop; end $$;

-- A STABLE function sees the data as its caller's statement does, and a VOLATILE one as it is.
create function stable_total() returns bigint language plpgsql stable as $$ begin return (select sum(quantity) from stock); end $$;
create function volatile_total() returns bigint language plpgsql as $$ begin return (select sum(quantity) from stock); end $$;
update stock set quantity = quantity + 100 returning stable_total(), volatile_total();
do $$ declare n bigint; begin delete from stock where id = 3; n := stable_total(); raise notice '%', n; end $$;
create function sneaky(n int) returns void language plpgsql stable as $$
begin
  if n = 1 then delete from stock; elsif n = 2 then perform from stock for update; else execute 'create table t ()'; end if;
end $$;
select sneaky(1);
select sneaky(2);
select sneaky(3);

-- Definitions and the search path may change under running code.
create schema one; create schema two;
create function one.which() returns text language sql as $$ select 'one' $$;
create function two.which() returns int language sql as $$ select 2 $$;
set search_path = one;
do $$ declare t text;
begin
  for i in 1..3 loop
    t := which(); raise notice '%', t;
    if i = 1 then create or replace function one.which() returns text language sql as 'select ''new'''; end if;
    if i = 2 then perform set_config('search_path', 'two', true); end if;
  end loop;
end $$;
