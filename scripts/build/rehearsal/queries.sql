-- A little of everything that tests do.
begin;
create temp table seen (id serial, name text) on commit drop;
create temp table copied as select * from purchase;
insert into seen (name) values ('a');
truncate seen;
drop table copied;
savepoint before;
set local role clerk;
select set_config('shop.viewer', 'ann', true);
select * from customer;
reset role;
rollback to before;

select total(1), has_stage('new'), either(1, 2), array(select names());
select * from outcome('select total(-1)');
select * from outcome('insert into customer (name) values (''ann'')');
select * from outcome('update purchase set price = -1');
select * from outcome('select $1');
prepare priced(int) as select id from purchase where price > $1;
execute priced(1);
deallocate priced;

insert into customer (name) values ('ann') on conflict (name) do update set active = excluded.active returning *;
update purchase p set stage = 'paid', price = price + 1 from customer c where c.id = p.customer and c.name like 'a%';
delete from customer where name in ('bob', 'cy') returning id;
select * from spending where purchases between 1 and 9 order by name limit 5 offset 0;
with ranked as (select id, tags, row_number() over (partition by stage order by id) as place from purchase)
select json_agg(json_build_object('id', id, 'tags', tags) order by place), string_agg(id::text, ','), array_agg(id)
from ranked having count(distinct place) > 0;
select facts ->> 'a', facts || jsonb_build_object('b', 1), row(name, born)::text, now() - interval '1 day' from customer;
select distinct name from customer except select unnest(string_to_array('a,b', ',')) union all values ('c');
select replace(upper(name), 'A', 'b'), regexp_replace(name, '^(a|b)+', E'\n', 'g'), substring(name from 2),
  length(name), array_to_string(array[name], ', '), pg_typeof(name), (select min(id) from purchase)
from customer where not exists (select from purchase where price > 99);

select c.relname, a.attname, format_type(a.atttypid, a.atttypmod), pg_get_expr(d.adbin, d.adrelid)
from pg_class c
join pg_namespace n on n.oid = c.relnamespace
join pg_attribute a on a.attrelid = c.oid
left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
where n.nspname = 'public' and c.relname = 'purchase' and pg_table_is_visible(c.oid);
select pg_get_constraintdef(oid) from pg_constraint where conrelid = 'purchase'::regclass;
select pg_get_indexdef(indexrelid) from pg_index where indrelid = 'purchase'::regclass;
select proargtypes::regtype[], prorettype::regtype from pg_proc where proname = 'total';
select tgname from pg_trigger union select polname from pg_policy union select typname from pg_type where typname = 'stage';
select column_name, data_type from information_schema.columns where table_name = 'customer';
select has_table_privilege(oid, 'purchase', 'select') from pg_roles where rolname = 'clerk';

select '1..1';
select 'ok 1 - a script that prints TAP is a test';
rollback;
select id from purchase where price > 0 and customer is not null order by customer desc, stage desc limit 1;
select id from purchase where id in (1, 2) or id > 5;

-- The planner takes other paths once a table has a few thousand rows.
begin;
create table visit as select g as id, g % 50 as page, 'v' || g as name, jsonb_build_object('n', g) as facts
from generate_series(1, 2100) g;
alter table visit add primary key (id);
create index on visit (page desc, name) where id > 0;
create index on visit using gin (facts);
create function visits_from(first int) returns setof visit language sql stable as 'select * from visit where id >= first';
prepare page(int) as
select a.id, count(b.id) from visits_from($1 + 1) a left join visit b on b.id = a.page left join visit c on c.id = b.id
where ($1 is null or a.page <> $1) and b.name is not null group by a.id order by a.id limit 2;
execute page(1);
deallocate page;
select sum(u.page) from visit v join (table visit union all table visit) u on u.id = v.page
where v.id = 7 and exists (select from visit w where w.id = v.id and w.facts @> '{"n": 7}');
select (select id from visit where id > 0 order by page desc, name limit 1 for update), max(id) from visit;
select avg(page) over (order by id rows 2 preceding) from visit where page in (select id from visit where id < 2);
rollback;
