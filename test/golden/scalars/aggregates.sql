create table readings (i int, big int8, n numeric, f float8, t text);
insert into readings values (1, 9223372036854775807, 1.5, 1.5, 'b'), (2, 9223372036854775807, 2.25, 4, null),
  (2, 1, 10, 8.5, 'a'), (7, null, null, 20, 'c');
select count(*), count(n), sum(i), sum(big), sum(n), sum(f), avg(i), avg(big), avg(n), avg(f), min(t), max(n) from readings;
select count(*), sum(i), avg(f), min(t), string_agg(t, ','), bool_and(i > 0), stddev(n) from readings where false;
select var_pop(i), variance(n), stddev(n), stddev_pop(f), var_samp(f) from readings;
select corr(f, i), covar_samp(f, i), regr_slope(f, i), regr_intercept(f, i), regr_r2(f, i), regr_count(f, n) from readings;
select bit_and(i), bit_or(i), bit_xor(i), every(i > 1), any_value(i * 0), string_agg(t, '-' order by t) from readings;
select sum(x), avg(x), var_pop(x) from unnest('{1,Infinity}'::float8[]) x;
select sum(x), avg(x), var_pop(x) from unnest('{1,Infinity}'::numeric[]) x;

select percentile_cont(0.4) within group (order by f), percentile_disc(array[0, 0.5, null]) within group (order by t),
  mode() within group (order by i) from readings;
select percentile_cont(1.5) within group (order by f) from readings;
select rank(3) within group (order by i), dense_rank(3) within group (order by i),
  percent_rank(2, 'b') within group (order by i, t desc), cume_dist(2) within group (order by i) from readings;

create aggregate mean(float8) (sfunc = float8_accum, stype = float8[], finalfunc = float8_avg, initcond = '{0,0,0}');
create aggregate highest(int) (sfunc = int4larger, stype = int);
select mean(f), highest(i) from readings;
