-- Definitions printed back as SQL.
create table items (
  id serial primary key, code varchar(10) default 'x', price numeric(5,2) default -1.5, tags text[] default '{}', body jsonb,
  seen timestamptz(3) default current_timestamp, at_time time default localtime(1), utc timestamp default (now() at time zone 'utc'),
  doubled numeric generated always as (price * 2) stored,
  check (code in ('a', 'b')), check (price between 1 and 2 or not body ? 'a'), check (code is json object), unique nulls not distinct (code) include (price)
);
create table parts (item int references items match full on delete set null (item) deferrable initially deferred, span int4range, exclude using gist (span with &&) where (item > 0));
select adnum, pg_get_expr(adbin, adrelid) from pg_attrdef where adrelid = 'items'::regclass order by 1;
select conname, pg_get_constraintdef(oid), pg_get_constraintdef(oid, true) from pg_constraint where connamespace = 'public'::regnamespace order by 1;
create index mixed on items ((id + 1), lower(code) desc, code collate "C" nulls first) where price > 0;
create index paths on items using gin (body jsonb_path_ops) with (fastupdate = off);
select pg_get_indexdef(indexrelid), pg_get_indexdef(indexrelid, 0, true), pg_get_indexdef(indexrelid, 2, false), pg_get_expr(indexprs, indrelid), indkey, indoption
  from pg_index where indrelid = 'items'::regclass order by 1;
select pg_get_expr(indpred, 0) from pg_index where indexrelid = 'mixed'::regclass;
select pg_index_has_property('paths', 'index_scan'), pg_index_column_has_property('mixed', 2, 'desc'), pg_indexam_has_property(403, 'can_unique');

create function noted() returns trigger language plpgsql as 'begin return new; end';
create trigger noting before update of code or insert on items for each row when (new.price > 1) execute function noted('it''s', 2);
create constraint trigger late after delete on items from parts deferrable for each row execute function noted();
select pg_get_triggerdef(oid), pg_get_triggerdef(oid, true), tgtype, tgattr, tgargs from pg_trigger where not tgisinternal order by 1;

create function spread(a int, variadic b text[] default '{}', out c int) language sql immutable strict cost 5 set search_path = "a b", public as 'select 1 -- $function$';
create function listed(above numeric) returns table (id int) rows 5 begin atomic select id from items where price > above; end;
create procedure priced(inout n int) begin atomic update items set price = n, tags[1] = 'a' where id = $1 returning id; end;
create function halved(n int) returns numeric return n / 2.0;
select pg_get_functiondef(oid), pg_get_function_identity_arguments(oid), pg_get_function_result(oid), pg_get_function_arg_default(oid, 2)
  from pg_proc where pronamespace = 'public'::regnamespace order by proname;

create view joined as
  select i.id, case when count(p.item) filter (where p.item > 1) > 0 then 'some' end as amount, rank() over (order by i.id desc), tag
  from items i left join parts p on p.item = i.id, unnest(i.tags) tag
  where i.id in (select item from parts) group by i.id, tag having max(p.item) is not null order by 1 limit 5;
create view combined as (select id from items union select 1.5) except all select item from parts;
create view documents as select json_object('a': id absent on null returning jsonb), json_array(1, code), (price::numeric(3,1))::numeric(4,2) from items;
select pg_get_viewdef('joined'), pg_get_viewdef('joined', true), pg_get_viewdef('combined'), pg_get_viewdef('documents'::regclass, 70);
alter table items rename column id to item_id;
select pg_get_viewdef('combined');
select pg_get_viewdef('items'), pg_get_indexdef(0), pg_get_constraintdef(0), pg_get_functiondef(0);

create table grid (a int, b text, c int) partition by range (a, (c + 1));
create table grid_low partition of grid for values from (minvalue, minvalue) to (1, 5);
create table grid_one partition of grid for values from (1, 5) to (1, maxvalue) partition by list (b);
create table grid_one_a partition of grid_one for values in ('a', 'b', null);
create table grid_rest partition of grid default;
select relid, parentrelid, isleaf, level, pg_partition_root(relid), pg_get_partkeydef(relid), pg_get_expr(relpartbound, relid), pg_get_partition_constraintdef(relid)
  from pg_partition_tree('grid') join pg_class on oid = relid order by relname;
create statistics pairs (ndistinct) on c, a from grid;
select pg_get_statisticsobjdef(oid), stxkind from pg_statistic_ext;
select * from pg_options_to_table('{a=1,b,c=x=y}');
select * from pg_options_to_table('{a=1,NULL}');
