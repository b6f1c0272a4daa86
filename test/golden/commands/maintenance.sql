-- A relation's own code runs as its owner, with a safe search path, and leaves nothing behind.
create role keeper;
create table shelf (n int);
insert into shelf values (1);
alter table shelf owner to keeper;
create function announce(int) returns int immutable language plpgsql
  as $$ begin raise notice '% with %', current_user, current_setting('search_path'); return $1; end $$;
create index shelf_announced on shelf (announce(n));
drop index shelf_announced;
create function inner_step(int) returns int immutable return $1;
create function outer_step(int) returns int immutable language plpgsql as $$ begin return inner_step($1); end $$;
create index on shelf (outer_step(n));
create schema tools;
create function tools.run(command text) returns int language plpgsql as $$ begin execute command; return 1; end $$;
create materialized view made as select tools.run('create temp table scratch ()');
create materialized view made as select tools.run('set role keeper');
create materialized view made as select tools.run('declare kept cursor with hold for select 1');
create materialized view made as select tools.run('set work_mem = ''9MB''');
show work_mem;

-- Tuning is kept, inherited and copied.
create table tuned (a text storage main compression pglz, b int[][], c text) partition by range (c text_pattern_ops);
create table tuned_early partition of tuned for values from ('a') to ('b');
alter table tuned alter c set storage external, alter b set statistics 200, alter c set (n_distinct = 3);
create table tuned_late partition of tuned default;
create table tuned_like (like tuned including storage);
alter table tuned_like alter a type varchar;
select attrelid::regclass::text, attname, attndims, attstorage, attcompression, attstattarget, attoptions
from pg_attribute where attrelid::regclass::text like 'tuned%' and attnum > 0 order by 1, 2;
select pg_get_partkeydef('tuned'::regclass);
create index on tuned ((tuned is null));

-- Which changes rewrite a table.
create table resized (a varchar(5), b numeric(5, 2), c int);
create index resized_c on resized (c);
create function rewrites(target regclass, command text) returns boolean language plpgsql as $$
declare
  before oid := pg_relation_filenode(target);
begin
  execute command;
  return before <> pg_relation_filenode(target);
end $$;
select action, rewrites('resized', 'alter table resized ' || action) from unnest(array[
  'add d int default 1', 'add e float8 default random()', 'add f text', 'add g serial', 'alter a type varchar(9)',
  'alter a type varchar(3)', 'alter a type text', 'alter b type numeric(7, 2)', 'alter b type numeric(9, 3)',
  'alter c type bigint', 'alter d type int using d + 1', 'drop d']) action;
select rewrites('resized_c', 'reindex table resized');
reindex table concurrently pg_class;
vacuum (index_cleanup sometimes) resized;
vacuum (full, buffer_usage_limit '1MB') resized;
create table pg_toast.intruder ();

-- The triggers behind keys.
create table maker (id int primary key, code int unique deferrable);
create table product (maker int references maker on delete cascade deferrable, rival int references maker not enforced);
create table region (id int primary key) partition by list (id);
create table region_1 partition of region for values in (1);
create table depot (region int references region on update restrict) partition by list (region);
create table depot_1 partition of depot for values in (1);
alter table product disable trigger all;
alter table region_1 disable trigger all;
select tgrelid::regclass::text, regexp_replace(tgname, '\d+', ''), tgfoid::regproc::text, conname, tgtype, tgenabled,
  tgisinternal, tgconstrrelid::regclass, tgconstrindid::regclass, tgdeferrable, tgparentid <> 0 as is_copy
from pg_trigger join pg_constraint c on c.oid = tgconstraint order by 1, 3;
select regexp_replace(pg_get_triggerdef(oid), '\d+', '') from pg_trigger where tgrelid = 'maker'::regclass order by 1;

-- Kinds of object that there are none of.
drop text search configuration if exists house_style;
drop text search parser if exists nowhere.house_style;
drop conversion house_style;
drop operator class if exists house_order using btree;
drop operator class house_order using btree;
drop operator family if exists house_order using nothing;
drop access method if exists nothing;
drop tablespace if exists nowhere;
drop tablespace pg_default;
drop subscription if exists news;
drop user mapping if exists for keeper server remote;
drop user mapping for nobody server remote;
drop transform if exists for text language sql;
drop transform for text language sql;
alter tablespace nowhere rename to somewhere;
grant usage on foreign server remote to keeper;
comment on large object 7 is 'none';

select tools.run(format('alter database %I connection limit 50', current_database()));
select datconnlimit from pg_database where datname = current_database();
alter database nowhere connection limit 5;
alter database nowhere connection limit -5;
alter collation "C" refresh version;
alter collation "default" refresh version;

create table measured (a int, b int, j json);
create statistics measures on a, j from measured;
create statistics measures on a, (j -> 'k') from measured;
create statistics measures (mcv) on (a + b) from measured;
create statistics measures on a, b from measured;
alter statistics measures set statistics 7;
select stxstattarget from pg_statistic_ext;
begin;
reindex table resized;
select mode from pg_locks where relation = 'resized'::regclass;
rollback;
