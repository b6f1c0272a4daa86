-- An aggregate's ORDER BY finds an argument that has been converted implicitly.
create table badge (code char(3), label name);
insert into badge values ('b', 'y'), ('a', 'x'), ('b', 'y');
select string_agg(distinct code, ',' order by code), string_agg(distinct label, ',' order by label) from badge;
select string_agg(distinct code, ',' order by code desc), array_agg(distinct code order by code) from badge;
select sum(distinct x order by x), corr(distinct x, x order by x) from (values (1), (2), (1)) v(x);
select string_agg(distinct code::text, ',' order by code) from badge;
select string_agg(distinct code, ',' order by code::text) from badge;
select string_agg(distinct code::varchar, ',' order by code::varchar) from badge;
select string_agg(distinct code, ',' order by code collate "C") from badge;
create view v1 as select string_agg(distinct code, ',' order by code) a, string_agg(code, ',' order by code) b from badge;
select pg_get_viewdef('v1');
