-- Two output columns are two keys of grouping sets, even if their expressions are equal.
create table t (a int, b int);
insert into t values (1,1),(2,1);
select * from (select a as x, a as y, count(*) from t group by grouping sets (x, y)) s order by 1,2;
select * from (select a as x, a as y, grouping(a), count(*) from t group by grouping sets ((1), (2))) s order by 1,2;
select * from (select a as x, a as y, a + 1, count(*) from t group by rollup (x, y)) s order by 1,2,3;
select * from (select a as x, a as y, a + 1, count(*) from t group by rollup (y, x)) s order by 1,2,3;
select * from (select a as x, a as y, count(*) from t group by grouping sets (y, ())) s order by 1,2;
select * from (select a+b as x, a+b as y, count(*) from t group by cube (x, y)) s order by 1,2;
select * from (select 1 as x, 1 as y, count(*) from t group by grouping sets (x, y)) s order by 1,2;
select * from (select x, y, grouping(x, y) from (select a as x, a as y from t) s group by grouping sets (x, y)) s order by 1,2;
select * from (select a as x, a as y, count(*) from t group by grouping sets (x, y) having a is null) s order by 1,2;
