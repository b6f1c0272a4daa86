create table job (id int primary key, owner int, due date, state text not null default 'ready', code varchar(9));
create index on job (owner, due);
create index on job (code);
insert into job select g, nullif(g % 7, 0), date '2024-01-01' + g * 11 % 40, 'ready', 'c' || g % 100 from generate_series(1, 2000) g;

-- The arms of an OR overlap, and each row comes once.
select id from job where id = 5 or id = 7 or id = 5 or id between 4 and 6 order by id;
select count(*), sum(id) from job where id = 8 or owner = 1 and due = '2024-01-09' or code = 'c8';
select count(*) from job where id = null or owner = 2;
update job set state = 'seen' where id = 1 or id in (1, 2) returning id;

-- A subquery's repeated values and nulls multiply no rows.
select id from job where id in (select unnest(array[3, 3, null, 9, 99999])) order by id;
select count(*) from job where owner in (select g % 3 from generate_series(1, 10) g);
select count(*) from job where code in (select 'c' || owner from job group by owner, due);
select id from job where id in (select max(id)::bigint from job group by owner) order by id;
select g, count(id) from generate_series(0, 2) g left join job on owner = g and id in (select min(id) from job group by owner) group by g order by g;
with next as (select id from job where state = 'ready' order by id limit 2 for update skip locked)
update job set state = 'done' where id in (select id from next) returning id;

-- A subquery that reads no outer row runs once, though both the search and its filter use it.
create sequence ticket;
select id from job where id = (select nextval('ticket'));
select id from job where id in (select nextval('ticket') from generate_series(1, 2)) order by id;
select currval('ticket');
update job set state = 'done' where id = (select id from job where state = 'ready' order by id limit 1 for update skip locked) returning id;

-- Ranges in both directions, over versions that this transaction has removed.
begin;
select due from job where owner = 3 and due <= '2024-01-20' order by due desc limit 1;
delete from job where owner = 3 and due between '2024-01-15' and '2024-01-20';
update job set due = due + 1 where owner = 3 and due < '2024-01-03';
select due from job where owner = 3 and due <= '2024-01-20' order by due desc limit 1;
select due from job where owner = 3 order by due limit 2 offset 13;
select count(*) from job where owner = 3 and due > '2024-01-02' and due < '2024-01-22';
rollback;
select count(*) from job where owner = 3 and due > '2024-01-02' and due < '2024-01-22';
select owner, due from job order by owner desc, due desc limit 2;

-- Bounds that a pattern or a row comparison implies.
select count(*) filter (where true) from job where code like 'c1%';
select count(*) from job where code like 'c_5' or code like 'c9\9' or code like 'c7';
select count(*) from job where code like 'c1%' and code not like 'c10';
select id from job where (owner, due, id) > (6, '2024-02-09', 1500) order by owner, due, id limit 3;
select count(*) from job where (owner, due) <= (2, '2024-01-05');
