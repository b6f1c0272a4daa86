-- A plan that is used again gives what a new one would.
create schema north;
create schema south;
create role visitor;
create table item (id int primary key, name text, seen timestamptz);
insert into item values (1, 'lamp', '2020-01-01 12:00');
insert into item values (2, 'desk', '2020-01-02 12:00');
insert into item values (2, 'again', '2020-01-02 12:00');
insert into item values (3, 'chair', 'soon');

-- An overload, a cast, an operator or a temporary table that comes later is seen.
create function kind(x numeric) returns text language sql as $$ select 'numeric' $$;
select kind(1);
create function kind(x int) returns text language sql as $$ select 'integer' $$;
select kind(2);
create or replace function kind(x int) returns text language sql as $$ select 'replaced' $$;
select kind(3);
create function north.kind(x int) returns text language sql as $$ select 'north' $$;
set search_path = south, public;
select kind(4);
set search_path = north, public;
select kind(5);
reset search_path;
create type mood as enum ('calm');
select length('calm'::mood);
create cast (mood as text) with inout as implicit;
select length('calm'::mood);
select 1 + 1.5;
create function odd_sum(int, numeric) returns numeric language sql as 'select 0.0';
create operator + (leftarg = int, rightarg = numeric, function = odd_sum);
select 2 + 1.5;
drop operator + (int, numeric);
select name from item where id = 1;
create temp table item (id int, name text);
select name from item where id = 2;
drop table item;
select name from item where id = 2;

-- So is a privilege that is taken away, from the role or from everyone.
create function open_to_all() returns int language plpgsql as 'begin return 1; end';
create function caller() returns int language plpgsql as 'begin return open_to_all() + north.kind(1)::int; exception when invalid_text_representation then return 0; end';
grant usage on schema north to public;
select caller();
set role visitor;
select caller();
select name from item where id = 1;
reset role;
revoke usage on schema north from public;
do $$ begin execute 'select north.kind(1)'; end $$;
set role visitor;
do $$ begin execute 'select north.kind(2)'; exception when insufficient_privilege then raise notice '%', sqlerrm; end $$;
reset role;
revoke execute on function open_to_all from public;
select open_to_all();
set role visitor;
select open_to_all();
do $$ begin perform caller(); exception when insufficient_privilege then raise notice '%', sqlerrm; end $$;
reset role;

-- Literals are read afresh, and under the settings of the moment.
select id from item where seen = '2020-01-01 12:00';
set timezone = 'Asia/Tokyo';
select id from item where seen = '2020-01-01 12:00';
select id from item where seen = '2020-01-01 21:00';
select '01/02/2020'::date + 0;
set datestyle = 'iso, dmy';
select '01/02/2020'::date + 0;
/* a comment keeps the literals in the plan */ select '01/02/2020'::date;
reset datestyle;
/* a comment keeps the literals in the plan */ select '01/02/2020'::date;
reset timezone;
select 'item'::regclass, 'public'::regnamespace;
select 'gone'::regclass, 'public'::regnamespace;
do $$ begin for i in 1..2 loop execute 'select now()::timestamp(7), ' || i; end loop; end $$;

-- Literals that decide something.
select id, name from item order by 1 desc;
select id, name from item order by 2 desc;
select id, name from item order by 3 desc;
select id % 2 from item group by id % 2 order by 1;
select id % 2 from item group by id % 3 order by 1;
select case when 1 = 1 then 0 else 1 / 0 end;
select case when 1 = 2 then 0 else 1 / 0 end;
select id / 1 from item where 1 / 1 = 1 and false;
select id / 0 from item where 1 / 0 = 1 and false;
select coalesce('{"a": 1}'::jsonb ->> 'a', (1 / 0)::text);
select coalesce('{"a": 1}'::jsonb ->> 'b', (1 / 0)::text);
select 'abc'::varchar(2), 1.25::numeric(3, 1), 1::float(10);
select 'abc'::varchar(1), 1.25::numeric(3, 2), 1::float(30);
select -1, - 2, 3 -4, -2147483647, -0, -0.0, -99999999999;
select -5, - 6, 7 -8, -2147483648, -9, -1.5, -99999999998;
select 'a'
  'b', E'it\'s', 'é', $$x$$, $q$y$q$, 'c';
select 'd'
  'e', E'it\'s', 'üü', $$z$$, $q$'$q$, 'f';
select 'é', '1'::int;
select 'éé', 'x'::int;

-- Each session reads a routine for itself, once.
create table north.t (v int);
create table south.t (v text);
a: set search_path = north, public;
a: create function public.row_type() returns text language plpgsql as $$ declare r t%rowtype; begin return pg_typeof(r.v); end $$;
b: set search_path = south, public;
b: select row_type();
a: select row_type();
a: set search_path = south, public;
a: select row_type();
b: set search_path = north, public;
b: select row_type();
a: create function public.noon() returns float8 language plpgsql as $$ begin return (select extract(epoch from timestamptz '2020-01-02 12:00')); end $$;
a: select noon();
b: set timezone = 'Asia/Tokyo';
b: select noon();
a: set timezone = 'Asia/Tokyo';
a: select noon();
a: discard plans;
a: select noon();
