create table town (id int, name text);
insert into town values (1, 'Ely'), (2, 'Rye');

create function name_of(id int) returns text language sql as $$ select name from town where id = name_of.id $$;
create function first_name(t town) returns varchar language sql as $$ select t.name $$;
create function towns() returns setof town language sql stable as $$ select id::smallint, name from town order by id desc $$;
create function whole() returns town language sql as $$ select t from town t $$;
create function built() returns town language sql as $$ select row(3, 'Ayr') $$;
create function parts(out a int, out b numeric) language sql as $$ select 1, 2 $$;
create function added(name text) returns int language sql as $$ insert into town values (9, name), (10, name) returning id $$;
create function several() returns bigint language sql as $$ delete from town where id > 5; select count(*) from town $$;
create function empty() returns void language sql as '';
select name_of(2), name_of(3), first_name(t) from town t;
select * from towns();
select whole(), built(), parts(), empty() is null;
select added('Hay'), several();

create function lazy() returns int language sql as $$ select 10 / (2 - id) from town $$;
select lazy();
create function ratio(a int, b int) returns int language sql as $$ select a / b $$;
select ratio(id, 0) from town;
create function failing() returns int language sql as $$ select 1; select id / 0 from town $$;
select failing();

create function bad() returns int language sql as $$ select 'a'::text $$;
create function bad() returns int language sql as $$ select 1, 2 $$;
create function bad() returns int language sql as $$ delete from town $$;
create function bad() returns town language sql as $$ select 1, 'a', 2 $$;
create function bad() returns town language sql as $$ select now(), 'a' $$;
create function bad() returns int language sql as $$ select nothing $$;
create function bad() returns int language sql as $$ begin return 1; end $$;
create function bad() returns trigger language sql as $$ select 1 $$;
create function bad(record) returns int language sql as $$ select 1 $$;
create function writes() returns void language sql stable as $$ delete from town $$;
select writes();
create function commits() returns void language sql as $$ commit $$;
select commits();
create function twice(anyelement) returns anyelement language sql as $$ select $1 + $1 $$;
select twice(2), twice(1.5);
select twice(true);

create function next_to(n int) returns int immutable return n + 1;
create function counted(prefix text) returns bigint begin atomic select 1; select count(*) from town where name like prefix || '%'; end;
alter table town rename to place;
select next_to(1), counted('E');
drop table place;
create function bad(anyelement) returns int return 1;
create procedure bad() begin atomic select 1; drop table place; end;

-- A function that is one expression evaluates its arguments only where it needs them.
create function either(boolean, int, int) returns int language sql as $$ select case when $1 then $2 else $3 end $$;
select either(id = 1, 0, 10 / (id - 1)) from place;
