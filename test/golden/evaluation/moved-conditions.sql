-- A condition is tested before grouping, DISTINCT ON, set-returning calls and joins, where it can be.
create table entries(id int, kind text, val text, items jsonb);
insert into entries values (1,'num','7','[1]'), (2,'word','seven','"none"');
create table kinds(kind text primary key);
insert into kinds values ('num'), ('word');
select kind, sum(val::int) from entries group by kind having kind = 'num';
select * from (select distinct on (kind) kind, val::int from entries order by kind) q where kind = 'num';
create view flat as select id, jsonb_array_elements(items) as item from entries;
select * from flat where id = 1;
select q.* from kinds k left join (select kind, sum(val::int) n from entries group by kind) q using (kind) where k.kind = 'num';
select e.id from kinds k join entries e using (kind) where k.kind = 'num' and e.val::int = 7;
select * from (select kind, val::int, row_number() over (partition by kind) from entries) q where kind = 'num';
select * from (select kind, sum(val::int) from entries group by rollup (kind)) q where kind = 'num';
select * from (select kind, val::int from entries limit 5) q where kind = 'num';
select * from (select kind, val::int from entries intersect select 'num', 7) q where kind = 'num';
select * from (select kind, val::int from entries except select 'num', 8) q where kind = 'num';
create view fenced with (security_barrier) as select kind, val::int from entries;
select * from fenced where kind = 'num';
select * from fenced where upper(kind) = 'NUM';
-- A condition keeps the collation of the UNION, whatever its arms have.
create table words (plain text, english text collate "en-x-icu");
insert into words values ('B', 'a'), ('c', 'D');
select * from (select plain from words union all select english from words) q where plain > 'a' order by 1;
-- A volatile condition moves in too, and is tested before the outputs are computed.
select id from (select id, val::int + random() as n from entries) q where id + 0 * random() = 1;
-- What nobody reads is not computed.
select a from (select 1 as a, 1 / 0 as b) q;
select id from (select id, val::int from entries offset 0) q order by 1;
select exists (select 1 / 0 from entries group by kind order by kind::int limit 1);
with unused as (select 1 / 0), used as (select 1) select * from used;
-- A cheap output is computed before sorting, even for rows that LIMIT drops.
select val::int from entries order by id limit 1;
