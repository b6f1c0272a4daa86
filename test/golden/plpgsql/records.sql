create table person (id int, gone text, name text, born date);
alter table person drop column gone;
insert into person values (1, 'Ada', '1815-12-10');
create type label as (id bigint, text text);

do $$ declare r record; p person; l label;
begin
  raise notice '% % %', r, p, p.id;
  select * into r from person; select * into p from person; l := p;
  r.name := 'Augusta'; p.born := '1816-01-01';
  raise notice '% % %', r, p, l;
  select * into r from person where false; select * into p from person where false;
  raise notice '% % %', r, p, r is null;
  p := row(2, 'Bo'); raise notice '%', p;
  p := '(3,Cy,2000-01-01)'; raise notice '%', to_json(p);
  r := p; raise notice '% %', r.name, pg_typeof(r);
  insert into person select p.*;
  insert into person values (r.*);
  p := null; raise notice '%', p;
end $$;
select * from person;
do $$ declare r record; begin raise notice '%', r.id; end $$;
do $$ declare r record; begin r.id := 1; end $$;
do $$ declare r record; begin select 1 into r.id; end $$;
do $$ declare p person; begin raise notice '%', p.age; end $$;
do $$ declare p person; begin p.age := 1; end $$;
do $$ declare p person := 1; begin end $$;
do $$ declare r record; begin r := 1; end $$;

-- A record may change shape, as long as the fields that an expression reads keep their types.
do $$ declare r record; query text;
begin
  foreach query in array array['select 1 as a, 2 as b', 'select 3 as b, 4 as a', 'select 5.5 as a'] loop
    execute query into r;
    raise notice '%', r;
    raise notice '%', r.a;
  end loop;
end $$;

create function as_label(n int) returns label language plpgsql as $$
begin
  if n = 1 then return (1::bigint, 'one'::text); end if;
  if n = 2 then return (2, 'two'::text); end if;
  if n = 3 then return 3; end if;
  return null;
end $$;
select * from as_label(1);
select as_label(2);
select as_label(3);
select as_label(4);

create function anything(n int) returns record language plpgsql as $$ begin return (n, 'x'::text); end $$;
select anything(1);
select * from anything(1) as (a int, b text);
select * from anything(1) as (a text, b text);

-- A definition that changes between calls.
create function blank() returns text language plpgsql as $$ declare l label; begin l.id := 1; return l::text; end $$;
select blank();
alter type label add attribute extra int;
select blank();
