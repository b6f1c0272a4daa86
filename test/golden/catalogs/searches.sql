-- A statement sees one version of the catalog, and a volatile function the latest.
create function is_there(name) returns bool language sql as $$ select exists (select from pg_class where relname = $1) $$;
create function was_there(name) returns bool language sql stable as $$ select exists (select from pg_class where relname = $1) $$;
create function make(name) returns bool language plpgsql as $$ begin execute format('create table %I (a int, b int)', $1); return true; end $$;
select is_there('one'), make('one'), is_there('one');
select (select count(*) from pg_class where relname = 'two'), make('two'), (select count(*) from pg_type where typname = 'two');
do $$
begin
  for i in 1..2 loop
    raise notice '% % %', is_there('three'), was_there('three'), exists (select from pg_tables where tablename = 'three');
    create table if not exists three ();
  end loop;
end $$;
do $$
declare
  r record;
begin
  for r in select c.relname, (select count(*) from pg_attribute a where a.attrelid = c.oid and a.attnum > 0) as columns
    from pg_class c where c.relname in ('two', 'one') loop
    raise notice '%', r.columns;
    drop table if exists one, two;
  end loop;
end $$;

-- Keys are compared as the query says.
create table item (id int primary key, label text default 'none', parent int references item);
select relname from pg_class where oid = 'item'::regclass;
select relname from pg_class where oid = 'item'::regclass::int;
select relname from pg_class where relname::varchar = 'item';
select relname from pg_class where relname::char(6) = 'item ';
select relname from pg_class where relname::varchar(4) = 'item' order by 1;
select relname from pg_class where relname = any (null::name[]) or relname = any ('{{item,NULL},{item,three}}') order by 1;
select relname from pg_class where relname = 'item' or oid = 'three'::regclass order by 1;
select relname from pg_class where relname in (select 'item' || x from unnest('{"",_pkey,_pkey}'::text[]) x) order by 1;
select conname from pg_constraint where conrelid = 'item'::regclass and confrelid = 0 order by 1;
select conname from pg_constraint where confrelid = 0 and connamespace = 'public'::regnamespace order by 1;
select count(*) from pg_trigger where tgrelid = 'item'::regclass;
select column_name, column_default from information_schema.columns where table_name = 'item' order by ordinal_position;
select attname from pg_attribute a join pg_class c on c.oid = a.attrelid where c.relname = 'item' and attnum > 0;
