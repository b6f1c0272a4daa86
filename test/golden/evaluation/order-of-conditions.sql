-- Conditions are tested cheapest first, as PostgreSQL prices them.
create table facts(id int, kind text, val text, doc jsonb, total int, parts int, live bool);
insert into facts values (1,'num','7','{"n":7}',8,2,true), (2,'word','seven','{"n":"seven"}',8,0,false);
select id from facts where (doc->>'n')::int > 0 and kind = 'num';
select id from facts where val::int = 7 and val ~ '^\d+$';
select id from facts where total / parts > 1 and parts <> 0;
update facts set total = 9 where val::numeric between 1 and 9 and live;
select kind from facts group by kind having sum(total) / sum(parts) > 0 and sum(parts) > 0;
create function probe_me() returns int language sql as 'select 4711';
select proname from pg_proc where pg_get_functiondef(oid) like '%4711%' and prokind = 'f' and pronamespace = 'public'::regnamespace;
-- Here the guard is the dearer condition, and PostgreSQL fails.
select id from facts where lower(trim(doc->>'n')) ~ '^\d+$' and val::int > 0;
select id from facts where kind in ('num','a','b','c','d','e','f','g') and total / parts > 1;
-- A routine's COST decides too.
create function slow(int) returns bool language plpgsql cost 900 as $$ begin raise notice 'slow %', $1; return true; end $$;
create function quick(int) returns bool language plpgsql cost 5 as $$ begin return $1 = 1; end $$;
select id from facts where slow(id) and quick(id);
create table kind (id int primary key, name text);
insert into kind values (1, 'number'), (2, 'word');
create table attribute (kind int, value text);
insert into attribute values (1, '5'), (2, 'abc');
create function is_number(text) returns boolean language sql immutable as $$ select $1 ~ '^[0-9]+$' $$;
select count(*) from attribute where is_number(value) and value::int > 1;
select count(*) from attribute where kind = (select id from kind where name = 'number') and value::int > 1;
select count(*) from attribute where value::int > 1 and kind = 1;
select (select count(*) from attribute a where a.kind = k.id and a.value::int > 0) from kind k where k.name = 'number';
select count(*) from kind k join attribute a on a.kind = k.id where k.id = 1 and a.value::int > 0;
select sum(value::int) from attribute group by kind having kind = 1;
create view total as select kind, sum(value::int) as amount from attribute group by kind;
select amount from total where kind = (select 1);
select kind from (select kind, value::int as n from attribute union all select 3, 3) q order by 1;
create table sale (price int, quantity int);
insert into sale values (1, 0), (4, 2);
select count(*) from sale where price / quantity > 1 and quantity <> 0;
select (select count(*) from attribute a where a.value::int = k.id + 4 and a.kind = k.id) from kind k where k.id = 1;
-- Among equals, = goes last.
select id from facts where lower(kind) = 'num' and total / parts > 1;
select id from facts where lower(kind) < 'o' and total / parts > 1;
-- A subquery that reads the row is dear, and one that does not is free.
select id from facts f where exists (select from kind where id = f.total / f.parts) is not null and parts + 0 + 0 + 0 > 0;
select id from facts where val::int > 0 and id in (1, 3);
select id from facts where val::int > 0 and id in (1, 3, 4, 5, 6, 7, 8, 9, 10, 11);
-- Plain comparisons go before a policy, and anything else after it.
create role reader_of_facts;
grant select on facts to reader_of_facts;
alter table facts enable row level security;
create policy noisy on facts using (slow(id) and live);
set role reader_of_facts;
select id from facts where id = 1;
select id from facts where val::int = 7;
reset role;
drop owned by reader_of_facts;
drop role reader_of_facts;
