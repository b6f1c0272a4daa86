create table t (a int primary key, b int);
insert into t values (1, 1), (2, 1), (3, null);

-- A key that the primary key determines is still a key.
select a, grouping(a, b), grouping(b) from t group by a, b order by a;

-- A constant is null in the sets that leave it out, if it is the key itself.
select 1::int8 as k, count(*) from t group by rollup (k) order by 2, 1;
select 1 + 1 as k, 2 as other, b, count(*) from t group by rollup (k, b) order by grouping(b), 4, 3, 1;
select 2 + 2 as k from t group by rollup (k) order by k nulls first;
select distinct 2 + 2 as k from t group by rollup (k) order by k;
create view totals as select 'all'::text as k, 7 as j, 7 as other, count(*) from t group by cube (k, j);
select * from totals order by k, j;

-- With only a HAVING, no row is read.
select 1 from t where 1 / (a - a) = 1 having 1 < 2;
select 1 from t where false group by grouping sets ((), ());

select (r).f1 from (select row(1, 2) as r union all select row(3, 4)) s;
select (r).f1 from (select row(array[1], 2) as r union all select row(3, 4)) s;

create table by_hash (tags int[], during int4range, span interval) partition by hash (tags, during, span);
create table by_hash_0 partition of by_hash for values with (modulus 2, remainder 0);
create table by_hash_1 partition of by_hash for values with (modulus 2, remainder 1);
insert into by_hash select array[g], int4range(0, g), g * interval '1 day' from generate_series(1, 12) g;
select tableoid::regclass::text, array_agg(tags[1] order by tags) from by_hash group by 1 order by 1;
