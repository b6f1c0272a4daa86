select 1 as n union select 2.5 union all select '1' order by n;
select * from (values (1), (1), (1), (2), (null)) a intersect all select * from (values (1), (1), (null)) b order by 1;
select * from (values (1), (1), (2)) a except all select 1 order by 1;
select * from (values (1), (1), (2)) a except select 2;
(select 3 order by 1 limit 1) union all (select distinct 4) order by 1 desc offset 1;
select 1 union select 'x'::text;
select 1, 2 union select 3;
select 1 as a union select 2 order by a + 1;

select distinct on (n % 2) n from generate_series(1, 6) n order by n % 2, n desc;
select n / 2 as half from generate_series(1, 9) n order by 1 fetch first 2 rows with ties;
select n from generate_series(1, 2000) n order by n % 7 desc, n limit 3 offset 2;
select generate_series(1, 3), generate_series(1, 2), generate_series(1, generate_series(1, 2));
select * from unnest('{a,b}'::text[], '{1}'::int[]) with ordinality as u (letter, digit, n);
select 1 limit -1;

with recursive fib (a, b) as (select 0, 1 union all select b, a + b from fib) select a from fib limit 8;
with recursive ring (n) as (select 0 union select (n + 1) % 3 from ring) select * from ring;
create table edge (a int, b int);
insert into edge values (1, 2), (2, 3), (3, 1), (1, 4);
with recursive walk (node) as (select 1 union all select b from edge join walk on a = node) search depth first by node set place cycle node set looped using path
select node, looped, path from walk order by place;
create sequence tick;
with t as (select nextval('tick') as n) select a.n, b.n from t a, t b;
with gone as (delete from edge where a = 1 returning *), back as (insert into edge select b, a from gone) select count(*) from edge;
select * from edge order by 1, 2;
with recursive t (n) as (select n from t union all select 1) select * from t;
with recursive t (n) as (select 1 union all select n + 0.5 from t) select * from t;
with t as (insert into edge values (9, 9)) select * from t;
