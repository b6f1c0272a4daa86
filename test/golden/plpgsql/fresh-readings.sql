-- What a statement or a routine has read once must be read again when PostgreSQL would.
create table kept (a int[]);
create function store(int[]) returns int language plpgsql as $$ begin insert into kept values ($1); return 1; end $$;
create function checked(int[]) returns int language plpgsql stable as $$ begin return store($1); end $$;
do $$ declare a int[]; n int; begin a[1] := 1; n := checked(a); a[1] := 2; end $$;
select * from kept;
create function year_start() returns timestamptz language sql stable as $$ select timestamptz '2024-01-01' $$;
select extract(epoch from year_start());
select extract(epoch from year_start());
set timezone = 'Asia/Tokyo';
select extract(epoch from year_start());
reset timezone;
create function stamp() returns timestamptz language sql as $$ select 'now'::timestamptz $$;
select stamp() = now();
select stamp() = now();
select pg_sleep(0.02);
select stamp() = now();
select 'abc'::bytea::text;
select 'abc'::bytea::text;
set bytea_output = escape;
select 'abc'::bytea::text;
reset bytea_output;
create function kept_in_cursor(a int[]) returns int language plpgsql stable as $$ declare c refcursor := 'held'; begin open c for select a; return 1; end $$;
create function checked_in_sql(int[]) returns bool language sql immutable as $$ select store($1) > 0 $$;
create domain stored as int[] check (store(value) > 0);
begin;
do $$ declare a int[]; n int; b bool; begin
  a[1] := 1; n := kept_in_cursor(a); a[1] := 2; b := checked_in_sql(a); a[1] := 3; perform checked(a); a[1] := 4;
  n := cardinality(a::stored); a[1] := 5; if checked(a) = 1 then a[1] := 6; end if;
end $$;
fetch held;
select * from kept;
commit;
select array['abc'::bytea]::text, row(0.1::float8 + 0.2)::text, (0.1::float8 + 0.2)::text, 'ab'::bytea || ''::text;
select array['abc'::bytea]::text, row(0.1::float8 + 0.2)::text, (0.1::float8 + 0.2)::text, 'ab'::bytea || ''::text;
set bytea_output = escape;
set extra_float_digits = 0;
select array['abc'::bytea]::text, row(0.1::float8 + 0.2)::text, (0.1::float8 + 0.2)::text, 'ab'::bytea || ''::text;
reset all;
create function first_day() returns setof date language sql as $$ select date '01/02/2024' $$;
create function second_day() returns date language sql stable as $$ select date '01/02/2024' from generate_series(1, 1) $$;
select first_day(), second_day();
select first_day(), second_day();
set datestyle = 'ISO, DMY';
select first_day(), second_day();
reset all;
prepare start as select extract(epoch from year_start());
execute start;
set timezone = 'Asia/Tokyo';
execute start;
reset all;
create function ask(query text) returns text language plpgsql as $$ declare answer text; begin execute query into answer; return answer; end $$;
select ask('select extract(epoch from year_start())'), ask('select extract(epoch from year_start())');
set timezone = 'Asia/Tokyo';
select ask('select extract(epoch from year_start())');
reset all;
create function tokyo_midnight() returns numeric language plpgsql as $$
declare t timestamptz;
begin
  set local timezone = 'Asia/Tokyo';
  t := '2024-01-01 00:00';
  return extract(epoch from t);
end $$;
select tokyo_midnight();
do $$
declare d date;
begin
  set local datestyle = 'ISO, DMY';
  d := '01/02/2024';
  raise notice '%', d;
end $$;
create function cutoff(wanted boolean) returns numeric language plpgsql as $$
begin
  if wanted then return extract(epoch from timestamptz '2024-01-01'); end if;
  return 0;
end $$;
select cutoff(false);
set timezone = 'America/New_York';
select cutoff(true);
set timezone = 'Europe/Paris';
select cutoff(true);
reset all;
create function later_now(wanted bool) returns bool language plpgsql as $$ begin if wanted then return 'now'::timestamptz = now(); end if; return null; end $$;
select later_now(false);
select pg_sleep(0.01);
select later_now(true);
do $$ declare days date[]; span interval; t text; begin
  perform set_config('datestyle', 'ISO, DMY', true), set_config('intervalstyle', 'sql_standard', true), set_config('bytea_output', 'escape', true);
  days := '{01/02/2024}'; days[2] := '03/04/2024'; span := '-1 2:00'; t := 'abc'::bytea;
  if date '05/06/2024' > date '2024-06-01' then raise notice '% % %', days, span, t; end if;
  for i in 1 .. extract(month from date '01/02/2024') loop raise notice '%', i; end loop;
end $$;
do $$ declare d date; begin set local datestyle = 'ISO, DMY'; d := '13/02/2024'; raise notice '%', d; end $$;
create function zoned() returns numeric language plpgsql set timezone = 'Asia/Tokyo' as $$ begin return extract(epoch from year_start()); end $$;
select zoned();
create schema north; create sequence north.ticket start 100;
create schema south; create sequence south.ticket start 200;
create function public.next_tickets() returns text language plpgsql as $$
declare tenant text; result text := '';
begin
  foreach tenant in array array['north', 'south'] loop
    perform set_config('search_path', tenant, true);
    result := result || nextval('ticket') || ' ';
  end loop;
  return result;
end $$;
set search_path = north, public;
select next_tickets();
reset search_path;
create sequence counter;
create function remake() returns void language plpgsql as $$ begin drop sequence counter; create sequence counter start 50; end $$;
create function after_remake() returns bigint language plpgsql as $$ begin perform remake(); return nextval('counter'); end $$;
select after_remake();
create schema fake;
create function fake.now() returns timestamptz language sql as $$ select timestamptz '2000-01-01 00:00+00' $$;
do $$ begin perform set_config('search_path', 'fake, pg_catalog', true); raise notice '%', now() < '2001-01-01'; end $$;
create table north.kind (); create table south.kind ();
create function fake.length(text) returns int language sql as 'select -1';
create function fake.minus(int, int) returns int language sql as 'select $1 - $2';
create operator fake.+ (leftarg = int, rightarg = int, function = fake.minus);
create function enter(path text) returns bool language plpgsql as $$ begin execute 'set local search_path = ' || path; return true; end $$;
create function look(n int, t text) returns text language plpgsql as $$
declare seen text := ''; sums int[];
begin
  for i in 1 .. 2 loop
    seen := concat(seen, n + 1, length(t), 'kind'::regclass::oid = 'north.kind'::regclass::oid, ' ');
    sums[i] := n + 2;
    if public.enter('south, fake, pg_catalog') then seen := concat(seen, n + 3, ' '); end if;
  end loop;
  return concat(seen, sums);
end $$;
set search_path = north, public;
select look(5, 'abc');
reset search_path;
create function shadow() returns void language plpgsql as $$ begin create temp sequence counter start 900; end $$;
do $$ begin raise notice '%', nextval('counter'); perform shadow(); raise notice '%', nextval('counter'); end $$;
create procedure switch(path text) language plpgsql as $$ begin perform set_config('search_path', path, true); end $$;
do $$ declare t text := 'abc'; n int; begin call switch('fake, pg_catalog'); n := length(t); raise notice '%', n; end $$;
do $$ declare t text := 'abc'; n int; begin t := set_config('search_path', 'fake, pg_catalog', true); n := length(t); raise notice '%', n; end $$;
do $$ declare t text := 'abc'; r record; begin for r in select set_config('search_path', 'fake, pg_catalog', true) loop raise notice '%', length(t); end loop; end $$;

-- An array that is lent to a routine, in each kind of place.
truncate kept;
create function kept_quietly(int[]) returns int language plpgsql immutable as $$ begin return store($1); end $$;
create function kept_and_failed(int[]) returns int language plpgsql as $$ begin perform store($1); return 1 / 0; end $$;
create function kept_by_cursor(a int[]) returns refcursor language plpgsql stable as $$ declare c refcursor; begin open c for select a; return c; end $$;
do $$ declare a int[]; b int[]; n int; c refcursor; r record; begin
  a[1] := 1; a[1] := kept_quietly(a) + 1; a[1] := checked(a) + 2; a := a || store(a); a[1] := 4;
  select checked(a) into n; a[1] := 5;
  for r in select store(a) from generate_series(1, 12) loop a[1] := 6; end loop;
  begin n := kept_and_failed(a); exception when division_by_zero then a[1] := 7; end;
  c := kept_by_cursor(a); a[1] := 8; fetch c into b; raise notice '%', b;
  while store(a) > 0 and a[1] < 9 loop a[1] := a[1] + 1; end loop;
end $$;
select a, count(*) from kept group by a order by a;
